import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { corpusPath } from "../support/corpus.js";
import { codecs, generate } from "../support/generate.js";
import { typeErrors } from "../support/typecheck.js";

// Two of Particle's files define the same name, so it takes two runs.
const runs = [
  ["google-benchmarks"],
  ["gtfs-realtime"],
  ["meshtastic"],
  ["opentelemetry"],
  ["particle", "particle/control/wifi.proto"],
  ["particle/control/wifi.proto"],
  ["protocyte"],
  ["vector-tile"],
];

describe.each(codecs)("with %s", (codec) => {
  test("all of the corpus generates, loads, and compiles under the strictest settings", async () => {
    const paths = [];
    for (const [input, ...excluded] of runs) {
      const options = { exclude: excluded.map((path) => corpusPath(path)) };
      const output = await generate([corpusPath(input)], `${codec},reflection=true,namespace=all`, options);
      expect(Object.keys((await output.load("index_bb.ts")).all), input).not.toEqual([]);
      paths.push(...[...output.files.keys()].map((name) => join(output.dir, name)));
    }
    expect(typeErrors(paths)).toEqual([]);
  });
});
