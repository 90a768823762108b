// Runs on each engine: writes one of everything, and reads it back.

import { Writer } from "boundbuf";
import * as wire from "boundbuf/wire";

const room: number[] = [];
while (room.length < 80) room.push(0);
const writer = new Writer(typeof Uint8Array === "function" ? new Uint8Array(room) : (room as never));
const reader = new wire.Reader();
const inner = new wire.Reader();

/** Without `large`, every number is one that Hermes keeps without a box. */
function write(large: boolean): number {
  writer.reset();
  return (
    wire.writeTag(writer, 300, wire.WireType.LengthDelimited) ||
    wire.writeInt32(writer, -2) ||
    wire.writeFixed32(writer, large ? 4000000000 : 4000000) ||
    wire.writeFloat(writer, large ? 1.5 : 0) ||
    wire.writeDouble(writer, large ? -0.25 : 0) ||
    wire.writeSint64(writer, large ? "-9223372036854775807" : "4294967297") ||
    wire.writeFixed64(writer, large ? "18446744073709551615" : 7) ||
    wire.writeString(writer, "é🌍") ||
    wire.prefixLength(writer, 2)
  );
}

function read(see: (value: unknown) => number): number {
  return (
    reader.reset(writer.bytes, 0, writer.length) ||
    reader.readTag() ||
    see(reader.fieldNumber) ||
    reader.readNested(inner) ||
    inner.readInt32() ||
    see(inner.value) ||
    inner.readFixed32() ||
    see(inner.value) ||
    inner.readFloat() ||
    see(inner.value) ||
    inner.readDouble() ||
    see(inner.value) ||
    inner.readSint64() ||
    see(inner.int64) ||
    inner.readFixed64() ||
    see(inner.uint64) ||
    inner.readString()
  );
}

export function exercise(): string {
  const seen: string[] = [];
  const status = write(true) || read((value) => seen.push(String(value)) * 0);
  return [status, seen.join(" "), inner.text() === "é🌍", inner.atEnd()].join("; ");
}

/** The bytes that a thousand warm rounds allocate. */
export function garbage(allocated: () => number): number {
  const ignore = (): number => 0;
  const count = (rounds: number): number => {
    const before = allocated();
    for (let i = 0; i < rounds; i++) if (write(false) || read(ignore)) return NaN;
    return allocated() - before;
  };
  // The first round warms up, and asking for the count has a cost of its own.
  count(1);
  return count(1000) - count(0);
}
