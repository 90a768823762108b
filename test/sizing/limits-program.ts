// Runs in a process with a small heap: parses inputs far past each limit, with no budget to stop them.

import { Context, HeapAllocator, statusName } from "boundbuf";
import { varint } from "../support/wire.js";

const MIB = 1 << 20;

/** `head`, then `unit` over and over, to fill `length` more bytes. */
function repeated(head, unit, length) {
  const bytes = Buffer.alloc(head.length + length).fill(Buffer.from(unit), head.length);
  bytes.set(head);
  return bytes;
}

/** Each of the tags holds the next, round and round, 100,000 levels deep. */
function nested(...tags) {
  const bytes = new Uint8Array(MIB);
  let start = bytes.length;
  for (let level = 100_000 * tags.length - 1; level >= 0; level--) {
    const head = [tags[level % tags.length], ...varint(bytes.length - start)];
    start -= head.length;
    bytes.set(head, start);
  }
  return bytes.subarray(start);
}

function distinctKeys() {
  const bytes = repeated([], [0x32, 5, 0x0d, 0, 0, 0, 0], 7 * MIB);
  for (let i = 0; i < MIB; i++) bytes.writeUInt32LE(i, 7 * i + 3);
  return bytes;
}

const run16 = (tag, extra, unit) => repeated([tag, ...varint(16 * MIB + extra)], unit, 16 * MIB + extra);

const inputs = {
  "an input of 64 MiB and a byte": () => new Uint8Array(64 * MIB + 1),
  "a string of 16 MiB and a byte": () => run16(0x0a, 1, [97]),
  "bytes of 16 MiB and a byte": () => run16(0x12, 1, [0]),
  "a length of 2 GiB, with nothing behind it": () => Uint8Array.from([0x12, ...varint(2 ** 31 - 1)]),
  "nested children": () => nested(0x1a),
  "nested elements": () => nested(0x22),
  "nested map values": () => nested(0x32, 0x12),
  "nested unknown groups": () => repeated([], [0x7b], 16 * MIB),
  "empty messages": () => repeated([], [0x22, 0], 16 * MIB),
  "empty strings": () => repeated([], [0x2a, 0], 16 * MIB),
  "map entries": distinctKeys,
  "unpacked numbers": () => repeated([], [0x38, 0], 16 * MIB),
  "packed varints": () => run16(0x3a, 0, [0]),
  "packed floats": () => run16(0x42, 0, [0]),
  "packed 64-bit varints": () => run16(0x4a, 0, [0]),
};

/** The same bytes, counting those that are read. */
function watched(bytes, tally) {
  return new Proxy(bytes, {
    get(target, key) {
      if (typeof key === "string" && key[0] <= "9") tally.read++;
      if (key !== "subarray") return target[key];
      return (start, end) => {
        tally.read += end - start;
        return target.subarray(start, end);
      };
    },
  });
}

export function run({ Node }, options) {
  for (const [input, make] of Object.entries(inputs)) {
    const bytes = make();
    for (const method of ["parseFrom", "mergeFrom", "mergeAtomically"]) {
      const allocator = new HeapAllocator();
      const tally = { read: 0 };
      const status = statusName(Node.create(new Context(allocator, options))[method](watched(bytes, tally)));
      print(JSON.stringify({ input, method, status, read: tally.read, peak: allocator.peak }));
    }
  }
}
