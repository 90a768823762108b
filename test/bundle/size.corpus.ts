import { fromJson, toBinary } from "@bufbuild/protobuf";
import { expect, test } from "vitest";
import { runScript } from "../../scripts/engines.js";
import { corpusPath } from "../support/corpus.js";
import { generate } from "../support/generate.js";
import { bundleFiles } from "./project.js";

const main = `import { Context, describeError, HeapAllocator, isFailure } from "boundbuf";
  import { toObject } from "boundbuf/object";
  import { FromRadio } from "./meshtastic/mesh_bb.js";
  export function decodeUplink(input: { bytes: number[] }) {
    const ctx = new Context(new HeapAllocator(16384));
    const message = FromRadio.parse(ctx, input.bytes);
    const data = isFailure(message) ? message : toObject(message, { bytes: "array" });
    return isFailure(data) ? { errors: [describeError(ctx)] } : { data };
  }`;

test("Meshtastic's FromRadio with toObject takes at most 40,000 bytes of ES5", async () => {
  const { files, schemas } = await generate([corpusPath("meshtastic")], "optimize=size");
  const { code } = await bundleFiles({ ...Object.fromEntries(files), "main.ts": main });

  const type = schemas.registry.getMessage("meshtastic.FromRadio")!;
  const packet = { from: 0xfedcba98, rxSnr: 6.25, decoded: { portnum: 1, payload: "aGk=" } };
  const bytes = toBinary(type, fromJson(type, { id: 41, packet }));
  const calls = `print(JSON.stringify([decodeUplink({ bytes: [${bytes}] }), decodeUplink({ bytes: [18, 9] })]));`;
  expect(JSON.parse(await runScript("quickjs", code + calls))).toMatchObject([
    { data: { id: 41, packet: { ...packet, decoded: { portnum: 1, payload: [104, 105] } } } },
    { errors: ["Truncated at byte 0, field 2"] },
  ]);
  expect(Buffer.byteLength(code)).toBeLessThanOrEqual(40_000);
});
