import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { detect, readAs } from "../../src/payload/readings.js";

const read = (text, fits = () => false) => detect(Buffer.from(text), fits);
const payload = Buffer.from("\n\x11buoy 7 | north ab\x10\x02", "latin1");

describe.each([
  ["xxd", "00000000: 0a11 6275 6f79 2037 207c 206e 6f72 7468  ..buoy 7 | north\n00000010: 2061 6210 02   ab.."],
  ["xxd -g4 -u", "00000000: 0A116275 6F792037 207C206E 6F727468  ..buoy 7 | north\n00000010: 20616210 02   ab.."],
  [
    "hexdump -C",
    `00000000  0a 11 62 75 6f 79 20 37  20 7c 20 6e 6f 72 74 68  |..buoy 7 | north|
     00000010  20 61 62 10 02                                    | ab..|
     00000015`,
  ],
  ["od -t x1", "0000000 0a 11 62 75 6f 79 20 37 20 7c 20 6e 6f 72 74 68\n0000020 20 61 62 10 02\n0000025"],
  ["Wireshark", "0000   0a 11 62 75 6f 79 20 37 20 7c 20 6e 6f 72 74 68\n0010   20 61 62 10 02"],
  ["Wireshark, from the middle", "0100   0a 11 62 75 6f 79 20 37 20 7c 20 6e 6f 72 74 68\n0110   20 61 62 10 02"],
  [
    "Wireshark, with text",
    "0000  0a 11 62 75 6f 79 20 37  20 7c 20 6e 6f 72 74 68   ··buoy 7  | north\n0010  20 61 62 10 02     ab··",
  ],
  [
    "gdb",
    `(gdb) x/21xb rx
     0x20001005 <rx>:\t0x0a\t0x11\t0x62\t0x75\t0x6f\t0x79\t0x20\t0x37
     0x2000100d <Ring<char, 8>::rx+8>:\t0x20\t0x7c\t0x20\t0x6e\t0x6f\t0x72\t0x74\t0x68
     0x20001015:\t0x20\t0x61\t0x62\t0x10\t0x02
     (gdb) `,
  ],
  [
    "J-Link",
    `J-Link>mem8 20001000 15
     20001000 = 0A 11 62 75 6F 79 20 37  20 7C 20 6E 6F 72 74 68  ..buoy 7 | north
     20001010 = 20 61 62 10 02`,
  ],
])("a dump from %s", (_, dump) => {
  test("gives its bytes, however it was pasted", () => {
    const pastes = [dump, `\n${dump}\n\n`, dump.replaceAll("\n", "\r\n"), dump.replace(/[ \t]+/g, " ")];
    for (const text of [...pastes, Buffer.from(`\ufeff${dump}`, "utf16le")])
      expect(read(text)).toEqual({ form: "dump", bytes: payload });
  });
});

test.each([
  ["0000   0a 01 41", "0a0141"],
  ["0x20001005 <rx>:  0x0a 0x01 0x41", "0a0141"],
  ["0x7fffffffe3c0:  0x0a 0x01 0x41", "0a0141"],
  ["20001000 = 0A 01 41", "0a0141"],
  ["20001000 = 10 01", "1001"],
  ["00000000: 6162  ab", "6162"],
  ["pi@gate:~/rx$ xxd frame\n00000000: 0801  ..\npi@gate:~/rx$", "0801"],
  ["0000   31 32 20 33 34   12 34", "3132203334"],
  ["00000000  08 01  |..|\n*\n00000006  10  |.|\n00000007", "08010801080110"],
])("%j holds %s", (text, hex) => {
  expect(read(text)).toEqual({ form: "dump", bytes: Buffer.from(hex, "hex") });
});

test.each([
  ["0000   08 01\n0004   10 01", "line 2 starts at 0004, but the rows before it end at 0002"],
  ["0000   08 01\n0000   10 01", "paste one whole dump"],
  ["0000   08 01\n10 01", "line 2 does not start with an offset"],
  ["00000000: 0a01 42  ..A", '"..A" is neither bytes in hex, nor the row\'s bytes as text'],
  ["0000   0a 01 4", '"4" is neither'],
  ["0000 61 62 ab", '"ab" may be data, or the bytes before it as text'],
  ["0000000 010a 0041\n0000003", "order is ambiguous"],
  ["00000000: 02100108  ....", "order is ambiguous"],
  ["00000000:     0108   ..", "order is ambiguous"],
  ["00000000:   41010a   ..A", "neither"],
  ["0x20001000 <rx>:\t0x0041010a", "order is ambiguous"],
  ["20001000 = 010A 0041", "order is ambiguous"],
  ["0x20001000 <rx>:\t10", "may be decimal"],
  ["0x20001000:\t10\t11\t65", "may be decimal"],
  ["00000000  08 01  |..|\n*", 'no offset follows the "*"'],
  ["00000000  08 01  |..|\n*\nfffffff0", "maxMessageBytes"],
])("%j is refused", (text, words) => {
  expect(read(text)).toContain(words);
});

test("a first column that could be an offset or data is never settled in silence", () => {
  const text = "0810   10 01";
  const note = expect.stringContaining("--from");
  expect(read(text)).toMatchObject({ bytes: Buffer.of(8, 16, 16, 1), note });
  expect(read(text, (bytes) => bytes.length <= 4)).toMatchObject({ bytes: Buffer.of(8, 16, 16, 1), note });
  expect(read(text, (bytes) => bytes.length === 2)).toMatchObject({ bytes: Buffer.of(16, 1), note });
  expect(readAs(Buffer.from(text), "hex")).toMatchObject({ bytes: Buffer.of(8, 16, 16, 1), note });
  expect(readAs(Buffer.from(text), "dump")).toEqual({ form: "dump", bytes: Buffer.of(16, 1) });
});

test("a column of text is never taken for data, whatever it spells", () => {
  const byte = fc.oneof(fc.constantFrom(...Buffer.from("0123abcdx |.*<>:=")), fc.nat(255));
  const layouts = [
    (offset, hex, text) => `${offset.padStart(8, "0")}: ${hex.replace(/..../g, "$& ").padEnd(40)} ${text}`,
    (offset, hex, text) => `${offset.padStart(8, "0")}  ${hex.replace(/../g, "$& ").padEnd(49)} |${text}|`,
    (offset, hex, text) => `${offset.padStart(4, "0")}   ${hex.replace(/../g, "$& ").padEnd(49)} ${text}`,
  ];
  const property = fc.property(fc.array(byte, { minLength: 1, maxLength: 40 }), (values) => {
    const bytes = Buffer.from(values);
    for (const layout of layouts) {
      const rows = [];
      for (let start = 0; start < bytes.length; start += 16) {
        const row = bytes.subarray(start, start + 16);
        rows.push(layout(start.toString(16), row.toString("hex"), row.toString("latin1").replace(/[^ -~]/g, ".")));
      }
      expect(read(rows.join("\n"))).toEqual({ form: "dump", bytes });
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
