import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { command as decode } from "../../src/cli/decode.js";
import { command as encode } from "../../src/cli/encode.js";
import { detect } from "../../src/payload/readings.js";
import { parseBase64, parseHex } from "../../src/payload/text-forms.js";
import { UsageError } from "../../src/support/user-error.js";
import { commandLine } from "../support/command-line.js";
import { ended, scratch } from "../support/programs.js";

const files = {
  "radio.proto": `syntax = "proto2"; package radio;
    enum Band { BAND_LOW = 1; }
    message Packet {
      optional uint32 hop_limit = 1;
      optional Note note = 2;
      repeated Band bands = 3;
      extensions 100;
    }
    message Note { optional string text = 1; }
    extend Packet { optional bool urgent = 100; }`,
  "radio.options": "radio.Note.text max_length:4",
};
const payload = Buffer.from("08960112040a02c3a91801a00601", "hex");
const json = { hopLimit: 150, note: { text: "é" }, bands: ["BAND_LOW"], "[radio.urgent]": true };

/** Runs a command in this process, from a file to a file. */
async function run(command, input, ...flags) {
  const dir = scratch(files);
  const [from, to] = [join(dir, "input"), join(dir, "output")];
  writeFileSync(from, input);
  const lines = [];
  const spy = vi.spyOn(console, "error").mockImplementation((text) => lines.push(text.replace(from, "input")));
  try {
    const code = await command.run([dir, "--type", "radio.Packet", from, "--out", to, ...flags]);
    return { code, out: readFileSync(to), err: lines.join("\n") };
  } finally {
    spy.mockRestore();
  }
}

describe("decode", () => {
  test.each([
    ["binary", payload],
    ["hex in UTF-16", Buffer.from(`\ufeff${payload.toString("hex")}\r\n`, "utf16le")],
    ["base64", `${payload.toString("base64")}\n`],
  ])("tells %s by itself", async (_, input) => {
    const { code, out, err } = await run(decode, input);
    expect([code, String(out), err]).toEqual([0, `${JSON.stringify(json, undefined, 2)}\n`, ""]);
  });

  test("has the options of JSON", async () => {
    const flags = ["--proto-names", "--enum-numbers", "--compact", "--defaults"];
    expect(String((await run(decode, "08 01", ...flags)).out)).toBe('{"hop_limit":1,"bands":[]}\n');
    expect(String((await run(decode, "18 01", ...flags)).out)).toBe('{"bands":[1]}\n');
  });

  test("shows what was committed of a bad payload, and where it breaks the side file's bound", async () => {
    const { code, out, err } = await run(decode, "08 01 12 07 0a 05 61 61 61 61 61 18 01", "--compact");
    expect([code, String(out)]).toEqual([1, '{"hopLimit":1}\n']);
    expect(err.split("\n")).toEqual([
      "input: SizeLimit at byte 4, field note.text (read as hex, 13 bytes)",
      "       0  08 01 12 07 0a 05 61 61 61 61 61 18 01",
      "                      ^^",
    ]);
  });

  test("names the fields that JSON leaves out", async () => {
    const { code, err } = await run(decode, "12 02 48 01 18 07 a0 06 01");
    expect([code, err]).toEqual([0, expect.stringMatching(/warning: .*: radio.Packet field 3, radio.Note field 9$/)]);
  });

  test("warns of an empty payload, which is valid but seldom meant", async () => {
    expect(await run(decode, "\n")).toEqual({
      code: 0,
      out: Buffer.from("{}\n"),
      err: "input: warning: the payload is empty",
    });
  });

  test("reads a dump, also where it is called hex", async () => {
    for (const flags of [[], ["--from", "hex"], ["--from", "dump"]]) {
      const { code, out, err } = await run(decode, "0000   08 96 01   ...\n", "--compact", ...flags);
      expect([code, String(out), err]).toEqual([0, '{"hopLimit":150}\n', ""]);
    }
  });

  test("escapes what would steer a terminal, in JSON that means the same", async () => {
    for (const text of ["\x1b\x7f\x9b", "\u202e", "\u2066", "\u061c\x85", "\u2028"]) {
      const note = Buffer.concat([Buffer.of(10, Buffer.byteLength(text)), Buffer.from(text)]);
      const { out } = await run(decode, Buffer.concat([Buffer.of(18, note.length), note]));
      expect(String(out)).toMatch(/^[ -~\n]+$/);
      expect(JSON.parse(String(out))).toEqual({ note: { text } });
    }
    await expect(run(decode, "08 \x9b", "--from", "hex")).rejects.toThrow('"\\u009b" at line 1');
    await expect(run(encode, '{"\u202e\x9b": 1}')).rejects.toThrow(/^[ -~]+\\u202e\\u009b[ -~]+$/);
  });

  test("refuses a wrong form or type", async () => {
    await expect(run(decode, "CAE=", "--from", "hex")).rejects.toThrow('not hex: "=" at line 1, column 4');
    await expect(run(decode, "", "--from", "octal")).rejects.toThrow(UsageError);
    await expect(run(decode, "", "--type", "radio.Pakcet")).rejects.toThrow("Did you mean radio.Packet?");
  });
});

describe("encode", () => {
  const text = JSON.stringify(json);

  test.each([
    ["UTF-8", text, [], payload],
    ["UTF-8 with a byte-order mark", `\ufeff${text}`, ["--to", "hex"], `${payload.toString("hex")}\n`],
    ["UTF-16", Buffer.from(text, "utf16le").swap16(), ["--to", "base64"], `${payload.toString("base64")}\n`],
    ["JSON with unknown fields", `{"x":1,${text.slice(1)}`, ["--ignore-unknown"], payload],
  ])("reads %s", async (_, input, flags, expected) => {
    expect(await run(encode, input, ...flags)).toEqual({ code: 0, out: Buffer.from(expected), err: "" });
  });

  test.each([
    ['{\n"note": {"text": "12345"}}', "SizeLimit: note.text: over the limit of 4 bytes (line 2, column 18)"],
    [Buffer.from(text, "latin1"), "save it again as UTF-8"],
  ])("says what is wrong: %$", async (input, words) => {
    await expect(run(encode, input)).rejects.toThrow(words);
  });
});

test("the two commands make a pipe", async () => {
  const cwd = scratch(files);
  const start = (name) => spawn(process.execPath, [commandLine, name, "radio.proto", "-t", "Packet"], { cwd });
  const [first, second] = [start("encode"), start("decode")];
  first.stdin.end(JSON.stringify(json));
  first.stdout.pipe(second.stdin);
  const { status, stdout, stderr } = await ended(second);
  expect([status, stderr, JSON.parse(stdout)]).toEqual([0, "", json]);
});

describe("pasted text", () => {
  test.each([
    "08960a",
    " 08 96 0A\r\n",
    "08:96:0a",
    "08-96-0A",
    "0x08960A",
    "0X08 0X96\t0X0A",
    "{ 0x8, 0x96, 0xa },",
    '"\\x08\\x96\\x0a"',
    "089\n60a\n",
    "0896\u00a00a",
    "0896 0a",
    "unsigned char rx_bin[] = {\n  0x08, 0x96, 0x0a\n};\nunsigned int rx_bin_len = 3;\n",
    "$1 = {0x8, 0x96, 0xa}",
  ])("%j is hex", (text) => {
    expect([...parseHex(text)]).toEqual([8, 150, 10]);
    expect(detect(Buffer.from(text), () => false).form).toBe("hex");
  });

  test.each([
    ["08 96 0", '"0" has an odd number of digits'],
    ["08960a1", "odd number of digits"],
    ["08 96\n0g", '"g" at line 2, column 2 is not a hex digit'],
    ["08 96 – 0a", '"–" at line 1, column 7'],
    ["0x08 0x", "a prefix without digits"],
    ["[10, 12]", "may be decimal"],
  ])("%j is refused", (text, words) => {
    expect(detect(Buffer.from(text), () => false)).toContain(words);
  });

  test("base64 may be URL-safe, unpadded, wrapped or quoted", () => {
    for (const text of ["+/8=", "-_8", "+/\r\n8=\n", '"+/8="']) expect([...parseBase64(text)]).toEqual([251, 255]);
    expect(["CAE=CAE=", "CAEQA"].map(parseBase64)).toEqual([expect.stringContaining('"="'), expect.any(String)]);
  });

  test("input that can be read in two ways is never settled in silence", () => {
    const input = Buffer.from(`\n ${"ab".repeat(16)}`);
    expect(detect(input, (bytes) => bytes === input)).toMatchObject({ form: "binary", note: expect.any(String) });
    expect(detect(input, () => true)).toMatchObject({ form: "hex", note: expect.stringContaining("also parses") });
  });
});
