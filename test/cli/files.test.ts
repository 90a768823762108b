import { spawnSync } from "node:child_process";
import { closeSync, linkSync, openSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { command as bundle } from "../../src/cli/bundle.js";
import { command as decode } from "../../src/cli/decode.js";
import { command as encode } from "../../src/cli/encode.js";
import { command as generate } from "../../src/cli/generate.js";
import { readInput } from "../../src/payload/input.js";
import { decodeText } from "../../src/support/text-file.js";
import { commandLine } from "../support/command-line.js";
import { compile } from "../support/generate.js";
import { scratch } from "../support/programs.js";

const files = {
  "a.proto": 'syntax = "proto3"; message A { string text = 1; }',
  "a.options": "A.text max_length:4",
  "x.hex": "0a 01 41",
  "x.json": "{}",
  "main.ts": "export const one = 1;",
};

describe("no command writes over what it reads", () => {
  test.each([
    ["decode", decode, "./a.proto -t A ./x.hex --out ./x.hex", "x.hex"],
    ["decode", decode, "./a.proto -t A --in ./x.hex --out ./link", "x.hex", symlinkSync],
    ["decode", decode, "./ -t A ./x.hex --out ./a.proto", "a.proto"],
    ["encode", encode, "./a.proto -t A ./x.json --out ./link", "x.json", linkSync],
    ["encode", encode, "./a.proto -t A ./x.json --out ./a.options", "a.options"],
    ["bundle", bundle, "./main.ts --engine quickjs --out ./link", "main.ts", linkSync],
    ["generate", generate, "./a.proto --out ./", "a.proto", symlinkSync, "a_bb.ts"],
  ])("%s: %$", async (_, command, line, input, link, linkName = "link") => {
    const dir = scratch(files);
    link?.(join(dir, input), join(dir, linkName));
    const args = line.split(" ").map((word) => (word.startsWith("./") ? join(dir, word) : word));
    await expect(command.run(args)).rejects.toThrow("not written: this is an input of the command");
    expect(readFileSync(join(dir, input), "utf8")).toBe(files[input]);
  });

  test.each([
    ["input", "r", ["--out", "x.hex"]],
    ["output", "a", ["x.hex"]],
  ])("nor where the file is on standard %s", (stream, mode, more) => {
    const cwd = scratch(files);
    const file = openSync(join(cwd, "x.hex"), mode);
    const args = [commandLine, "decode", "a.proto", "-t", "A", ...more];
    const stdio = stream === "input" ? [file] : ["ignore", file];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd, stdio, encoding: "utf8" });
    closeSync(file);
    expect([status, stderr]).toEqual([1, expect.stringContaining(`standard ${stream}`)]);
    expect(readFileSync(join(cwd, "x.hex"), "utf8")).toBe(files["x.hex"]);
  });
});

describe("an input that is too large", () => {
  // Past the start, the file is a hole, which takes no room on disk. Node cannot read 3 GB whole.
  test.each([
    ["binary", "\x08\x01", 2 ** 26 + 1, /maxMessageBytes, is 67108864 bytes \(64 MiB\)$/],
    ["text", "08 01 ".repeat(1000), 3e9, /maxMessageBytes.*or 268435456 bytes of text$/],
  ])("is refused by its size: %s", async (_, start, size, message) => {
    const dir = scratch({ ...files, large: start });
    truncateSync(join(dir, "large"), size);
    await expect(decode.run([dir, "-t", "A", join(dir, "large")])).rejects.toThrow(message);
  });

  test("is refused also if it never ends", async () => {
    await expect(readInput("/dev/zero", "zeros", false)).rejects.toThrow("zeros: too large");
  });
});

describe("text in Windows-1252", () => {
  test("keeps its meaning in a default", () => {
    const path = join(scratch(), "old.proto");
    const text = 'syntax = "proto2"; message Old { optional string mark = 1 [default = "\x99\x80\x9f\xe9"]; }';
    writeFileSync(path, text, "latin1");
    expect(compile([path]).registry.getMessage("Old").fields[0].getDefaultValue()).toBe("™€Ÿé");
  });

  test("is read as the Encoding Standard says, byte for byte", () => {
    const all = Uint8Array.from({ length: 128 }, (_, index) => 128 + index);
    // A stream goes past the shortcut in which some releases of Node read Latin-1.
    expect(decodeText(all)).toBe(new TextDecoder("windows-1252").decode(all, { stream: true }));
  });

  test.each(["", "\ufeff"])("in one line leaves the UTF-8 of the others alone, after %j", (mark) => {
    const bytes = Buffer.concat([Buffer.from(`${mark}"™"\r\n`), Buffer.from("// \xa9", "latin1")]);
    expect(decodeText(bytes)).toBe('"™"\r\n// ©');
  });
});
