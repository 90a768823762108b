import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { describe, expect, test } from "vitest";
import { ROOT } from "../../bench/cache.js";
import { checksum, verify } from "../../bench/checksum.js";
import { TIMED_OPERATIONS } from "../../bench/guest/contract.js";
import { parseOptions } from "../../bench/options.js";
import { planHeat } from "../../bench/plan.js";
import { fillMarks } from "../../bench/report/publish.js";
import { sections } from "../../bench/report/sections.js";
import { type Results, record } from "../../bench/results.js";
import { loadWorkload } from "../../bench/workloads/index.js";
import { vary } from "../../bench/workloads/vary.js";

describe("the checksum", () => {
  const changes = {
    "a float's sign": (m) => (m.position.altitude *= -1),
    "the last character of a string": (m) => (m.firmware = `${m.firmware.slice(0, -1)}x`),
    "the order of a list": (m) => m.vibration.reverse(),
    "a 64-bit value's lowest bit": (m) => (m.timeMs ^= 1n),
    "a missing element": (m) => m.readings.pop(),
  };

  test.each(Object.entries(changes))("notices %s", async (_, change) => {
    const workload = await loadWorkload("telemetry", "");
    const [{ type, bytes }, ...rest] = workload.samples;
    const message = fromBinary(type, bytes);
    change(message);
    const { digest } = checksum(workload, [{ type, bytes: toBinary(type, message) }, ...rest]);
    expect(() => verify(["decode"], { decode: digest }, checksum(workload))).toThrow("the checksum of decode");
  });

  test.each([
    ["boundbuf", "radio", 12],
    ["boundbuf-size", "maps", 5],
    ["pbf", "radio", 5],
  ])(
    "is what %s's program gives on %s in every operation",
    async (library, name, count) => {
      const options = parseOptions(["--library", library, "--op", TIMED_OPERATIONS.join()]);
      const { trials, expected } = await planHeat("node", await loadWorkload(name, ""), options);
      expect(trials.flatMap((trial) => trial.operations)).toHaveLength(count);
      for (const trial of trials) verify(trial.operations, (await trial.run(true)).digests, expected);
    },
    60_000,
  );
});

test("copies of a payload keep its length and differ in their text", async () => {
  const [{ type, bytes }] = (await loadWorkload("text-unicode", "")).samples;
  const copy = vary(type, bytes, 1);
  expect(copy).toHaveLength(bytes.length);
  expect(copy).not.toEqual(bytes);
  expect(fromBinary(type, copy).posts.map(({ id }) => id)).toEqual(fromBinary(type, bytes).posts.map(({ id }) => id));
});

describe("the report", () => {
  const results: Results = { setup: [], sizes: {}, values: {}, failures: [] };
  const times = {
    telemetry: { boundbuf: 1, pbf: 4, protobufjs: 8, json: 2 },
    maps: { boundbuf: 4, pbf: 8, protobufjs: 2 },
  };
  for (const [workload, byLibrary] of Object.entries(times)) {
    for (const [library, time] of Object.entries(byLibrary)) {
      for (const round of [time, time * 3])
        record(results, { engine: "node", workload, operation: "decode" }, library, round);
    }
  }
  const body = (name) => sections(results).find((section) => section.name === name).body;

  test("takes the geometric mean of the ratios to each workload's fastest protobuf peer", () => {
    expect(body("headline")).toMatch(/decode +\| 1\.41 \|/);
  });

  test("sets a path that only boundbuf has beside the peers' plain decode", () => {
    record(results, { engine: "node", workload: "telemetry", operation: "toObject" }, "boundbuf", 2);
    expect(body("headline")).toMatch(/`toObject` +\| 2\.00 \|/);
  });

  test("names missed targets and the peer that wins", () => {
    expect(body("targets")).toMatch(/decode, worst workload .* 0\.50 \| MISSED/);
    expect(body("losses")).toContain("1: maps 0.50 (protobufjs)");
  });

  test("rewrites only what stands between marks", () => {
    const page = (inside) => `before\n<!-- bench:headline -->\n${inside}\n<!-- /bench -->\nafter`;
    expect(fillMarks(page("old"), sections(results))).toBe(page(body("headline")));
  });

  test("refuses a mark that is not closed, instead of overwriting the text after it", () => {
    const page = "<!-- bench:headline -->\nprose\n<!-- bench:targets -->\n<!-- /bench -->";
    expect(() => fillMarks(page, sections(results))).toThrow("needs a <!-- /bench -->");
  });
});

test("a wrong name in a filter is refused with the valid ones", () => {
  expect(() => parseOptions(["--engine", "node,v8"])).toThrow('--engine has no "v8". Choose from node, quickjs');
});

test("a filtered run cannot rewrite the documents", () => {
  expect(() => parseOptions(["--write", "--op", "decode"])).toThrow("for a full run");
});

test.each(["README.md", "docs/performance.md"])("%s has a row for each path, once it is rewritten", (name) => {
  const results: Results = { setup: ["A machine."], sizes: {}, values: {}, failures: [] };
  for (const operation of TIMED_OPERATIONS) {
    for (const library of ["boundbuf", "boundbuf-size", "boundbuf-memory", "protobuf-es"] as const)
      record(results, { engine: "quickjs", workload: "telemetry", operation }, library, 1);
  }
  const page = fillMarks(readFileSync(join(ROOT, name), "utf8"), sections(results));
  expect(page).not.toContain("Not measured");
  for (const row of ["`decodeObject`", "`encodeObject`", "then `release`", "`toJsonString`", "`optimize=memory`"])
    expect(page).toMatch(new RegExp(`${row} +\\| +1\\.00 \\|`));
});
