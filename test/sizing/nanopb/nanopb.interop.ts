import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { create, fromBinary, fromJsonString, toBinary, toJsonString } from "@bufbuild/protobuf";
import { BinaryWriter } from "@bufbuild/protobuf/wire";
import { Context, FixedAllocator, statusName, toBytes, unwrap } from "boundbuf";
import { describe, expect, test } from "vitest";
import { buildNanopbProgram } from "../../../scripts/nanopb.js";
import { codecs, generate } from "../../support/generate.js";
import { Random } from "../../support/random.js";
import { randomMessage } from "../../support/random-message.js";
import { longestInput } from "../worst-input.js";

const program = buildNanopbProgram(join(import.meta.dirname, "echo.c"), ["record.proto", "reading.proto"]);

/** For each input, what nanopb writes after reading it, or the words with which it refuses. */
function throughNanopb(inputs) {
  const input = inputs.reduce((writer, bytes) => writer.bytes(bytes), new BinaryWriter()).finish();
  const lines = execFileSync(program, { input, encoding: "utf8", maxBuffer: 1 << 24 })
    .split("\n")
    .slice(0, -1);
  expect(lines).toHaveLength(inputs.length);
  return lines.map((line) => (line.startsWith("refused") ? line : Buffer.from(line, "hex")));
}

const text = (length) => "x".repeat(length);
const bytes = (length) => new Uint8Array(length).fill(7);
const numbers = (length) => Array(length).fill(-1);
const counters = (length) => Object.fromEntries(numbers(length).map((_, i) => [`k${i}`, i]));

/** What is bounded, the fields for a given figure, the bound, the first figure past it, and boundbuf's answer there. */
const bounds = [
  ["max_size on a string", (n) => ({ name: text(n) }), 7, 8, "SizeLimit"],
  ["a string's bytes, not its characters", (n) => ({ name: `€€${text(n)}` }), 1, 2, "SizeLimit"],
  ["max_length", (n) => ({ note: text(n) }), 130, 131, "SizeLimit"],
  ["max_size on bytes", (n) => ({ blob: bytes(n) }), 128, 129, "SizeLimit"],
  ["fixed_length, from above", (n) => ({ key: bytes(n) }), 4, 5, "WrongFixedSize"],
  ["fixed_length, from below", (n) => ({ key: bytes(n) }), 4, 3, "WrongFixedSize"],
  ["an unsigned int_size", (n) => ({ level: n }), 255, 256, "OutOfRange"],
  ["a signed int_size, from above", (n) => ({ offset: n }), 32767, 32768, "OutOfRange"],
  ["a signed int_size, from below", (n) => ({ offset: n }), -32768, -32769, "OutOfRange"],
  ["a zigzag int_size, from above", (n) => ({ drift: n }), 2n ** 31n - 1n, 2n ** 31n, "OutOfRange"],
  ["a zigzag int_size, from below", (n) => ({ drift: n }), -(2n ** 31n), -(2n ** 31n) - 1n, "OutOfRange"],
  ["a count of strings", (n) => ({ tags: Array(n).fill("") }), 3, 4, "CountLimit"],
  ["a string in a list", (n) => ({ tags: ["", text(n)] }), 4, 5, "SizeLimit"],
  ["fixed_count, from above", (n) => ({ axes: numbers(n) }), 3, 4, "CountLimit"],
  ["fixed_count, from below", (n) => ({ axes: numbers(n) }), 3, 2, "WrongFixedSize"],
  ["a count of unpacked numbers", (n) => ({ stamps: Array(n).fill(1n) }), 1, 2, "CountLimit"],
  ["a count of messages", (n) => ({ readings: Array(n).fill({}) }), 2, 3, "CountLimit"],
  ["a map's count", (n) => ({ counters: counters(n) }), 2, 3, "CountLimit"],
  ["a map's key", (n) => ({ counters: { [text(n)]: 1 } }), 6, 7, "SizeLimit"],
  ["a member of a oneof", (n) => ({ body: { case: "text", value: text(n) } }), 10, 11, "SizeLimit"],
  ["a string in an imported message", (n) => ({ readings: [{ unit: text(n) }] }), 3, 4, "SizeLimit"],
  ["bytes in an imported message", (n) => ({ readings: [{ raw: bytes(n) }] }), 6, 7, "SizeLimit"],
  ["a count of packed numbers", (n) => ({ readings: [{ samples: numbers(n) }] }), 20, 21, "CountLimit"],
];

describe.each(codecs)("against nanopb in C, with %s", async (codec) => {
  const output = await generate([import.meta.dirname], codec);
  const { Record } = await output.load();
  const desc = output.schemas.registry.getMessage("Record");
  const fresh = () => Record.create(new Context(new FixedAllocator(Record.MAX_FOOTPRINT)));
  const parsed = (input) => {
    const record = fresh();
    unwrap(record.parseFrom(input), record.$ctx);
    return record;
  };

  test("random messages go there and back, and stay equal", () => {
    const random = new Random(1);
    const originals = Array.from({ length: 500 }, () => {
      const message = randomMessage(desc, random, { type: Record, density: 0.6 });
      // A C string ends at its first zero, and a C array of a fixed count is never empty.
      if (message.axes.length === 0) message.axes = [0, 1, -1];
      return fromJsonString(desc, toJsonString(desc, message).replaceAll("\\u0000", "0"));
    });
    const sent = originals.map((original) => parsed(toBinary(desc, original)));
    for (const [i, answer] of throughNanopb(sent.map((record) => unwrap(toBytes(record)))).entries()) {
      expect(answer, `message ${i}`).toBeInstanceOf(Buffer);
      expect(toJsonString(desc, fromBinary(desc, answer))).toBe(
        toJsonString(desc, fromBinary(desc, toBinary(desc, originals[i]))),
      );
      expect(parsed(answer).equals(sent[i]), `message ${i}`).toBe(true);
    }
  });

  test("nanopb accepts the longest message", () => {
    const longest = unwrap(toBytes(parsed(longestInput(Record))));
    expect(longest).toHaveLength(Record.MAX_ENCODED_SIZE);
    expect(throughNanopb([longest])[0]).toBeInstanceOf(Buffer);
  });

  test.each(bounds)("%s: both accept at the bound, and refuse one past it", (_, fields, at, past, status) => {
    const wire = (figure) => toBinary(desc, create(desc, { id: 1, axes: [1, 2, 3], ...fields(figure) }));
    const [accepted, refused] = throughNanopb([wire(at), wire(past)]);
    expect(parsed(accepted).equals(parsed(wire(at)))).toBe(true);
    expect(refused).toMatch(/^refused: .*(overflow|too large|fixed|wrong size)/);
    expect(statusName(fresh().parseFrom(wire(past)))).toBe(status);
  });

  test("both read empty bytes of a fixed length as zeros", () => {
    const wire = toBinary(desc, create(desc, { id: 1, key: bytes(0) }));
    expect([...fromBinary(desc, throughNanopb([wire])[0]).key]).toEqual([0, 0, 0, 0]);
    expect([...parsed(wire).key.view()]).toEqual([0, 0, 0, 0]);
  });
});
