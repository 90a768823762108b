import { BinaryWriter } from "@bufbuild/protobuf/wire";
import { Context, HeapAllocator, Int64, Status, Writer } from "boundbuf";
import * as wire from "boundbuf/wire";
import { prefixLength, Reader, WireType, writeBytes, writeRaw, writeString, writeTag } from "boundbuf/wire";
import { Any } from "boundbuf/wkt";
import fc from "fast-check";
import { describe, expect, it } from "vitest";

const writers = { ...wire };

const hex = (text) => new Uint8Array(Buffer.from(text.replaceAll(" ", ""), "hex"));
const writerOf = (room) => new Writer(new Uint8Array(room + 3).subarray(3));
const stateOf = (reader) => JSON.stringify({ ...reader, $registers: 0, $floats: 0 });

/** Values of every length on the wire. */
const integers = (narrow, bits) =>
  fc
    .tuple(fc.noBias(fc.bigInt(0n, 2n ** 64n)), fc.nat(64), fc.boolean())
    .map(([value, shift, invert]) => narrow(bits, invert ? ~(value >> BigInt(shift)) : value >> BigInt(shift)));
const [int64, uint64] = [BigInt.asIntN, BigInt.asUintN].map((narrow) => integers(narrow, 64));
const [int32, uint32] = [BigInt.asIntN, BigInt.asUintN].map((narrow) => integers(narrow, 32).map(Number));
const number = (reader) => reader.value;
const signed = (reader) => reader.int64.toBigInt();
const unsigned = (reader) => reader.uint64.toBigInt();

describe.each([
  ["Int32", int32, number],
  ["Uint32", uint32, number],
  ["Sint32", int32, number],
  ["Fixed32", uint32, number],
  ["Sfixed32", int32, number],
  ["Float", fc.float(), number],
  ["Double", fc.double(), number],
  ["Bool", fc.boolean(), (reader) => reader.bool],
  ["Int64", int64, signed],
  ["Uint64", uint64, unsigned],
  ["Sint64", int64, signed],
  ["Fixed64", uint64, unsigned],
  ["Sfixed64", int64, signed],
  ["String", fc.string({ unit: "binary", maxLength: 60, size: "max" }), (reader) => reader.text()],
  [
    "Bytes",
    fc.uint8Array({ maxLength: 300, size: "max" }),
    (reader) => reader.bytes.slice(reader.valueStart, reader.valueEnd),
  ],
])("%s", (type, values, lastValue) => {
  const forValues = (check) =>
    fc.assert(
      fc.property(values, (value) => void check(value, new BinaryWriter()[type.toLowerCase()](value).finish())),
      { seed: 1 },
    );

  it("is written as protobuf-es writes it, into exactly its room and no less", () => {
    forValues((value, bytes) => {
      const writer = writerOf(bytes.length + 1);
      writer.length = 2;
      expect([writers[`write${type}`](writer, value), writer.length]).toEqual([Status.OutputFull, 2]);
      writer.length = 1;
      expect(writers[`write${type}`](writer, value)).toBe(Status.Ok);
      expect(writer.view().join()).toBe([0, ...bytes].join());
    });
  });

  it("is read back, and changes nothing when cut short", () => {
    forValues((value, bytes) => {
      const reader = new Reader(bytes, 0, bytes.length - 1);
      const before = stateOf(reader);
      expect([reader[`read${type}`](), stateOf(reader)]).toEqual([Status.Truncated, before]);
      reader.reset(Uint8Array.of(9, ...bytes), 1);
      expect([reader[`read${type}`](), lastValue(reader), reader.atEnd()]).toEqual([Status.Ok, value, true]);
    });
  });

  it("is refused as a value of another type, or without a writer", () => {
    const writer = writerOf(16);
    for (const value of [undefined, null, {}, Symbol()]) {
      expect([writers[`write${type}`](writer, value), writer.length]).toEqual([Status.InvalidArgument, 0]);
    }
    expect(writers[`write${type}`](undefined, fc.sample(values, { seed: 1, numRuns: 1 })[0])).toBe(
      Status.InvalidArgument,
    );
  });
});

describe("writing", () => {
  it.each([
    ["writeInt32", [2 ** 31], "OutOfRange"],
    ["writeSint32", [1.5], "OutOfRange"],
    ["writeUint32", [-1], "OutOfRange"],
    ["writeFixed32", [2 ** 32], "OutOfRange"],
    ["writeSfixed32", [Number.NaN], "OutOfRange"],
    ["writeInt64", [2n ** 63n], "OutOfRange"],
    ["writeSint64", [2 ** 53], "OutOfRange"],
    ["writeUint64", ["-1"], "OutOfRange"],
    ["writeFixed64", [new Int64(0, -1)], "OutOfRange"],
    ["writeFloat", [1e39], "OutOfRange"],
    ["writeString", ["a\ud800"], "InvalidUtf8"],
    ["writeBytes", [[1, 256]], "OutOfRange"],
    ["writeRaw", [[1], 0, 2], "InvalidArgument"],
    ["writeTag", [0, 0], "OutOfRange"],
    ["writeTag", [2 ** 29, 0], "OutOfRange"],
    ["writeTag", [1, 6], "OutOfRange"],
    ["prefixLength", [1], "InvalidArgument"],
  ])("%s refuses %o with %s", (name, args, status) => {
    const writer = writerOf(16);
    expect([writers[name](writer, ...args), writer.length]).toEqual([Status[status], 0]);
  });

  it("takes a message's own strings and bytes, and ranges of them", () => {
    const any = Any.create(new Context(new HeapAllocator()));
    any.setTypeUrl("é");
    any.setValue([1, 2, 3]);
    const writer = writerOf(16);
    expect(writeString(writer, any.value)).toBe(Status.InvalidArgument);
    writeString(writer, any.typeUrl);
    writeBytes(writer, any.value);
    writeRaw(writer, any.value, 1);
    writeRaw(writer, [7, 8, 9], 1, 2);
    expect(writer.view()).toEqual(hex("02 c3a9 03 010203 0203 08"));
  });

  it.each([0, 127, 128, 20_000])("puts a length before %i bytes, or leaves them if there is no room", (length) => {
    const body = Uint8Array.from({ length }, (_, i) => i);
    const expected = new BinaryWriter().tag(1, 2).bytes(body).finish();
    const [roomy, tight] = [0, 1].map((lack) => writerOf(expected.length - lack));
    for (const writer of [roomy, tight]) {
      writeTag(writer, 1, WireType.LengthDelimited);
      writeRaw(writer, body);
    }
    expect([prefixLength(roomy, 1), roomy.view().join()]).toEqual([Status.Ok, expected.join()]);
    expect([prefixLength(tight, 1), tight.view().join()]).toEqual([Status.OutputFull, [10, ...body].join()]);
  });
});

describe("Reader", () => {
  function skipAll(reader) {
    let status = Status.Ok;
    while (status === Status.Ok && !reader.atEnd()) status = reader.readTag() || reader.skip();
    return status;
  }

  it("reads the largest tag that can be written", () => {
    const writer = writerOf(5);
    writeTag(writer, 2 ** 29 - 1, WireType.Fixed32);
    const reader = new Reader(writer.view());
    expect(writer.view()).toEqual(hex("fd ff ff ff 0f"));
    expect([reader.readTag(), reader.fieldNumber, reader.wireType]).toEqual([Status.Ok, 2 ** 29 - 1, 5]);
  });

  it.each([
    ["08 9601  11 0000000000000000  1a 01 ff  23 2b 0801 2c 24  35 00000000", "Ok", 26],
    ["08 01 00", "InvalidTag", 2],
    ["0e", "InvalidTag", 0],
    ["0c", "InvalidTag", 1],
    ["0b 14", "InvalidTag", 1],
    ["0b 0801", "Truncated", 1],
    ["0a ffffffff0f", "Truncated", 1],
    ["08 ffffffffffffffffffff01", "MalformedVarint", 1],
    ["0b".repeat(100) + "0c".repeat(100), "Ok", 200],
    ["0b".repeat(100_000), "DepthLimit", 1],
  ])("skips all that is well formed, and stops at what is not: %$", (input, status, position) => {
    const reader = new Reader([...hex(input)]);
    expect([skipAll(reader), reader.position]).toEqual([Status[status], position]);
  });

  it("has nothing to skip before the first tag of its input", () => {
    const reader = new Reader([8, 1]);
    reader.readTag();
    reader.reset([1]);
    expect(reader.skip()).toBe(Status.InvalidArgument);
  });

  it("refuses a string that is not UTF-8, which can still be read as bytes", () => {
    const reader = new Reader(hex("02 c0 80"));
    expect([reader.readString(), reader.readBytes(), reader.valueEnd]).toEqual([Status.InvalidUtf8, Status.Ok, 3]);
  });

  it("keeps a nested reader within its value", () => {
    const [outer, inner] = [new Reader(hex("02 07 80 01")), new Reader()];
    expect(outer.readNested(undefined)).toBe(Status.InvalidArgument);
    expect([outer.readNested(inner), outer.position]).toEqual([Status.Ok, 3]);
    expect([inner.readInt32(), inner.readInt32(), inner.value]).toEqual([Status.Ok, Status.Truncated, 7]);
  });

  it("keeps the low bits of a long varint, and all of them for a bool", () => {
    const reader = new Reader(hex("85 80 80 80 10  80 80 80 80 10"));
    expect([reader.readUint32(), reader.value, reader.readBool(), reader.bool]).toEqual([0, 5, 0, true]);
  });

  it.each([[null], ["0801"], [[8, 256]], [[8, 1], 3], [[8, 1], 0, 3], [[8, 1], 0.5]])(
    "does not take %j for empty input",
    (...args) => {
      const reader = new Reader(...args);
      expect([skipAll(reader), reader.readString()]).toEqual([Status.InvalidArgument, Status.InvalidArgument]);
      expect([reader.reset([8, 1]), skipAll(reader)]).toEqual([Status.Ok, Status.Ok]);
      expect(reader.reset(...args)).toBe(Status.InvalidArgument);
    },
  );
});
