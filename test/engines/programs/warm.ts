// A message that already has its storage, given typed input, takes other paths on each engine than a new one does.

import { Context, FixedAllocator, Status, statusName } from "boundbuf";
import inputs from "./inputs.json";
import { Kinds } from "./kinds_bb.js";
import { longestSweep } from "./pace.js";
import { fromHex, report, toHex, written } from "./support.js";

const LENGTHS = [2, 3, 4, 5, 8, 9, 12, 13, 16, 17, 21, 24, 25, 29, 32, 33, 37, 48, 49, 64, 65, 70];

function typed(bytes: number[]): number[] | Uint8Array {
  return typeof Uint8Array === "function" ? new Uint8Array(bytes) : bytes;
}

function letters(count: number): string {
  let text = "";
  for (let i = 0; i < count; i++) text += String.fromCharCode(97 + (i % 26));
  return text;
}

/** Puts a character beyond ASCII, then a broken one, at each place of strings of many lengths. */
function sweep(message: Kinds): void {
  const wrong: string[] = [];
  for (const length of LENGTHS) {
    if (length > longestSweep) break;
    const plain = letters(length);
    const wire = [0x72, length];
    for (let i = 0; i < length; i++) wire.push(plain.charCodeAt(i));
    const passes = (bytes: number[], text: string): boolean => {
      if (message.parseFrom(typed(bytes)) !== Status.Ok || message.string.toString() !== text) return false;
      message.clear();
      return message.setString(text) === Status.Ok && written(message) === toHex(bytes);
    };
    if (!passes(wire, plain)) wrong.push(`${length}`);
    for (let at = 0; at < length; at++) {
      const bytes = wire.slice();
      bytes[at + 2] = 0xc3;
      if (message.parseFrom(typed(bytes)) !== Status.InvalidUtf8) wrong.push(`${length}:${at}:broken`);
      bytes[at + 3] = 0xa9;
      const text = `${plain.slice(0, at)}é${plain.slice(at + 2)}`;
      if (at + 1 < length && !passes(bytes, text)) wrong.push(`${length}:${at}`);
    }
  }
  report("warm", "sweep", `wrong: ${wrong.join()}`);
}

function lists(message: Kinds): void {
  const statuses: string[] = [];
  const odd: unknown[] = [-1, 0.5, 4294967296, "1", null, undefined, true, Number.NaN];
  message.mutableUint32s().reserve(4);
  message.mutableSint32s().reserve(4);
  message.clear();
  for (const value of odd) statuses.push(statusName(message.mutableUint32s().assign([1, value as number])));
  statuses.push(statusName(message.mutableSint32s().assign([1, 2147483648])));
  report("warm", "refused", ...statuses, message.uint32s.length + message.sint32s.length);
  message.mutableUint32s().assign([0, 128, 16384, 4294967295]);
  message.mutableSint32s().assign([-1, 64, -2147483648, 2147483647]);
  const bytes = written(message);
  message.parseFrom(typed(fromHex(bytes)));
  report("warm", "lists", bytes, ...message.uint32s, ...message.sint32s);
}

export function warm(): void {
  const message = Kinds.create(new Context(new FixedAllocator(65536)));
  inputs.stream.forEach((hex, index) => {
    report("stream", `${index}`, statusName(message.parseFrom(typed(fromHex(hex)))), written(message));
  });
  const texts = inputs.texts.concat(inputs.texts).map(({ value, hex }) => {
    const read = message.parseFrom(typed(fromHex(hex))) === Status.Ok && message.string.toString() === value;
    message.clear();
    return read && message.setString(value) === Status.Ok && written(message) === hex;
  });
  report("warm", "texts", ...texts);
  message.clear();
  // It is made as the script runs, since a bundle for Espruino can hold no such literal.
  const lone = `${letters(30)}${String.fromCharCode(0xd800 + message.string.byteLength)}a`;
  report("warm", "lone surrogate", statusName(message.setString(lone)), message.string.byteLength);
  sweep(message);
  lists(message);
}
