// Runs on Node or Hermes, and prints what each warm operation allocates on the engine's heap.

import { Context, FixedAllocator, toBytes, unwrap, Writer } from "boundbuf";

const CALLS = 2000;

function allocated() {
  if (typeof HermesInternal !== "undefined") return HermesInternal.getInstrumentedStats().js_totalAllocatedBytes;
  return process.memoryUsage().heapUsed;
}

/** The least of several counts, since V8 also allocates while it compiles. */
function bytesPerCall(operation, tries) {
  const count = (calls) => {
    const before = allocated();
    for (let i = 0; i < calls; i++) unwrap(operation(i & 1));
    return allocated() - before;
  };
  let least = Infinity;
  for (let i = 0; i < tries && least >= 0.5; i++) least = Math.min(least, Math.max(0, count(CALLS) - count(0)) / CALLS);
  return least;
}

const TEXTS = ["short", "né€😀 and a tail that takes it past the length of a short string"];
const DATA = [new Uint8Array(256), new Uint8Array(3)];
const INTEGERS = [[1, 300, 0x7fffffff], [-5]];
const REALS = [[0.1, 1e30], [-2.5]];

/** Each sets some fields of an All, in one of two ways. */
const shapes = {
  "small numbers": (m, i) => m.setInt32(-7 - i) | m.setUint32(70_000 + i) | m.setBool(true) | m.setSint64(3 + i),
  "strings and bytes": (m, i) => m.setText(TEXTS[i]) | m.setMaybeText(m.text) | m.setData(DATA[i]),
  "children and oneofs": (m, i) =>
    m.ensureNext().ensureLeaf().setA(i) | (i === 0 ? m.ensurePickLeaf().setText("a") : m.setPickText("b")),
  lists: (m, i) =>
    m.mutableInt32s().assign(INTEGERS[i]) |
    m.mutableDoubles().assign(REALS[i]) |
    m.mutableFloats().assign(REALS[i]) |
    m.mutableTexts().push(TEXTS[i]) |
    m.mutableLeaves().add().setB(i),
  maps: (m, i) =>
    m.mutableCounts().set(TEXTS[i], 1) |
    m.mutableCounts().set("other", i) |
    m.mutableNames().set(-1 - i, "name") |
    m.mutableLeafById().ensure(i).setA(1),
  "four large numbers": (m) => m.setFloat(0.1) | m.setDouble(0.2) | m.setUint32(0x70000000) | m.setUint64(1.7e12),
};

function readAll(m) {
  const sum = m.int32 + m.text.byteLength + m.data.length + m.int32s.length + (m.counts.get("other") | 0);
  return m.text.equals(TEXTS[0]) || m.names.has(0) || m.uint64.isZero() || sum > 0 ? 0 : 1;
}

export function run({ All }, { tries }) {
  for (const shape of Object.keys(shapes)) {
    const message = All.create(new Context(new FixedAllocator(1 << 16)));
    const writer = new Writer(new Uint8Array(1024));
    const set = (i) => {
      message.clear();
      return shapes[shape](message, i);
    };
    const inputs = [0, 1].map((i) => unwrap(set(i) || toBytes(message)));
    const operations = {
      set,
      parse: (i) => message.parseFrom(inputs[i]),
      read: () => readAll(message),
      serialize: () => {
        writer.reset();
        return message.serialize(writer);
      },
    };
    for (const name of Object.keys(operations)) {
      print(JSON.stringify({ shape, operation: name, bytes: bytesPerCall(operations[name], tries) }));
    }
  }
}
