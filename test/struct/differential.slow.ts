import { statusName } from "boundbuf";
import { expect, test } from "vitest";
import { randomSchemas } from "../sizing/random-schema.js";
import { forSeeds, Random } from "../support/random.js";
import { compareCalls, generatePair } from "./differential.js";

test("random calls on random schemas give what optimize=speed gives", async () => {
  const pair = await generatePair(randomSchemas(new Random(Number(process.env.BOUNDBUF_SEED ?? 12)), 14));
  const seen = new Set<string>();
  forSeeds(120, (random) => {
    for (const status of compareCalls(pair, random, 20)) seen.add(statusName(status));
  });
  expect([...seen].sort()).toEqual(
    expect.arrayContaining(
      "Ok CountLimit DepthLimit InvalidArgument InvalidTag InvalidUtf8 MissingRequired OutOfRange OutputFull SizeLimit Truncated WrongFixedSize".split(
        " ",
      ),
    ),
  );
});

test("so do defaults, groups and names that clash", async () => {
  const { descs, codecs } = await generatePair("test/struct/kinds.proto", ",default_max_bytes=9,default_max_count=5");
  // Under optimize=speed the well-known types take no bounds, so those two differ by design.
  const pair = { codecs, descs: descs.filter(({ name }) => !["Known", "Parcel"].includes(name)) };
  expect(pair.descs).toHaveLength(4);
  forSeeds(50, (random) => void compareCalls(pair, random, 25));
});
