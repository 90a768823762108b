// Runs on Node or Hermes, and prints what each warm operation allocates on the engine's heap.

import { printAllocations } from "./allocations.js";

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
  for (const shape of Object.keys(shapes)) printAllocations(All, shape, shapes[shape], readAll, tries);
}
