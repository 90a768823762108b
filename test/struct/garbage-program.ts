// Runs on Node or Hermes, and prints what each warm operation on a struct allocates on the engine's heap.

import { printAllocations } from "../runtime/allocations.js";

const TEXTS = ["short", "né€😀 and a tail that takes it past the length of a short string"];
const DATA = [new Uint8Array(256), new Uint8Array(3)];
const INTEGERS = [[1, 300, 70_000], [-5]];
const REALS = [[2, 4], [-8]];

/** Each sets some fields of a Frame, in one of two ways. */
const shapes = {
  numbers: (m, i) => m.setId(70_000 + i) | m.setOn(true) | m.setTime(3 + i) | m.ensureLeaf().setA(-7 - i),
  "strings and bytes": (m, i) => m.setText(TEXTS[i]) | m.setNote(m.text) | m.setPayload(DATA[i]),
  oneofs: (m, i) => (i === 0 ? m.ensureFirst().setText("a") : m.setNote("b")),
  lists: (m, i) =>
    m.ensureLeaf().mutableNumbers().assign(INTEGERS[i]) |
    m.mutableValues().assign(REALS[i]) |
    m.mutableLeaves().add().setA(i),
  maps: (m, i) =>
    m.mutableCounts().set(TEXTS[i], 1) | m.mutableCounts().set("other", i) | m.mutableById().ensure(i).setA(1),
};

function readAll(m) {
  const sum = m.id + m.text.byteLength + m.payload.length + m.values.length + (m.counts.get("other") | 0);
  return m.text.equals(TEXTS[0]) || m.byId.has(0) || m.time.isZero() || m.pickCase || sum > 0 ? 0 : 1;
}

export function run({ Frame }, { tries }) {
  for (const shape of Object.keys(shapes)) printAllocations(Frame, shape, shapes[shape], readAll, tries);
}
