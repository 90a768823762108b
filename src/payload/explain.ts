// What `boundbuf decode` says of a payload beside its JSON.

import type { Extension } from "../../runtime/extension/index.js";
import { isPresent, visit, visitedNumber } from "../../runtime/extension/occurrences.js";
import { factsOf } from "../../runtime/fields/facts-of.js";
import { classOf, isMessage, type Message } from "../../runtime/message/message.js";
import { toHex } from "./text-forms.js";

const ROW = 16;

/** The rows of a hex dump around an offset, with a mark under that byte. */
export function bytesAround(bytes: Uint8Array, offset: number): string {
  const markedRow = offset - (offset % ROW);
  const lines: string[] = [];
  for (let start = Math.max(0, markedRow - ROW); start <= markedRow + ROW && start < bytes.length; start += ROW) {
    const label = `${String(start).padStart(8)}  `;
    lines.push((label + toHex(bytes.subarray(start, start + ROW), " ")).trimEnd());
    if (start === markedRow) lines.push(`${" ".repeat(label.length + (offset - start) * 3)}^^`);
  }
  return lines.join("\n");
}

/** The fields that a message holds at any depth and JSON has no form for, such as `mesh.Packet field 17`, each once. */
export function unknownFieldsIn(root: Message, extensions: readonly Extension[]): string[] {
  const names = new Set<string>();
  const pending = [root];
  for (const message of pending) {
    const table = factsOf(classOf(message));
    for (const number of unknownNumbers(message, extensions))
      names.add(`${table.reflection!.typeName} field ${number}`);
    for (const field of table.fields) {
      if (!field.child) continue;
      const value = message.$read(field);
      const values = field.isRepeated ? (value as Iterable<unknown>) : [value];
      for (const each of values) {
        const child = field.isMap ? (each as unknown[])[1] : each;
        if (isMessage(child)) pending.push(child);
      }
    }
  }
  return [...names];
}

function unknownNumbers(message: Message, extensions: readonly Extension[]): number[] {
  const unknown = message.$unknown;
  if (!unknown?.$length) return [];
  const known = extensions.filter((each) => each.extendee === message.constructor && isPresent(message, each));
  const inMessageSet = known.some((each) => each.$inMessageSet);
  const numbers: number[] = [];
  for (let pos = 0; pos < unknown.$length; ) {
    pos = visit(message, pos, inMessageSet);
    if (!known.some((each) => each.number === visitedNumber())) numbers.push(visitedNumber());
  }
  return numbers;
}
