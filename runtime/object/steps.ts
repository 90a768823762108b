// Reads a plain object into a flat list of writes. The object is read once, before any storage moves, so it may have
// getters, and may hold the target's own strings and views.

import type { Context } from "../context.js";
import { failWith } from "../error.js";
import { copyBytes, newBytes } from "../host.js";
import { Part } from "../memory/part.js";
import type { Message } from "../message/message.js";
import { BOOL, BYTES, ENUM, type Field, type Slots, STRING, type Table, tableOf } from "../message/table.js";
import {
  COUNT_LIMIT,
  DEPTH_LIMIT,
  type Failure,
  INVALID_ARGUMENT,
  INVALID_UTF8,
  NEEDS_REFLECTION,
  OK,
  OUT_OF_MEMORY,
  OUT_OF_RANGE,
  SIZE_LIMIT,
  type Status,
  WRONG_FIXED_SIZE,
} from "../status.js";
import { ByteString, holdsBytes, lengthOf } from "../values/byte-string.js";
import { Integer64 } from "../values/int64.js";
import { elementOf } from "../values/list.js";
import { checkNumber } from "../values/number.js";
import type { Utf8 } from "../values/utf8.js";
import { enumOf, fieldNamed, NAMES_NEED_REFLECTION, tableWithin, translate, valueField } from "./fields.js";

/** One write: of a field, an element of a list, or an entry of a map. A step comes after its parent. */
export interface Step {
  /** The step of the message, list or map that this one writes into. The root has none, and no field. */
  readonly $parent: Step | undefined;
  readonly $field: Field;
  /** The place in a list or map, or -1 for a field. */
  readonly $index: number;
  readonly $key: unknown;
  /** How many more levels may open. */
  readonly $depth: number;
  /** What the program gave. Once read: a private copy of it, or the length of a list or map that has steps of its own. */
  $value: unknown;
  /** The message, list, map or element that is written, once its storage is taken. */
  $target: unknown;
}

/** Reports a failure with its path, such as `items[2].counters["a"]`. `detail` goes on from there. */
export function failAt(ctx: Context, step: Step, status: Failure, detail: string): Failure {
  let path = "";
  for (let at = step; at.$parent; at = at.$parent) {
    path = (at.$index < 0 ? `.${at.$field.name}` : `[${JSON.stringify(at.$key)}]`) + path;
  }
  return failWith(ctx, status, (path + detail).replace(/^(\.|: )/, ""));
}

/** Whether a step is that of a whole list or map. */
export function isContainer(step: Step): boolean {
  return step.$index < 0 && step.$field.container !== undefined;
}

export function readSteps(message: Message, init: unknown): Step[] | Failure {
  const ctx = message.$ctx;
  const root = { $index: -1, $depth: ctx.maxDepth, $value: init, $target: message } as Step;
  const steps: Step[] = [];
  const pending: Step[] = [];
  /** No more than the allocator would be charged, so that an object that repeats its parts cannot fill the heap. */
  let leastCost = 0;
  let step = root;

  function fail(status: Failure, detail: string): Failure {
    return failAt(ctx, step, status, detail);
  }

  function expected(what: string): Failure {
    return fail(INVALID_ARGUMENT, `: expected ${what}`);
  }

  function add(field: Field, index: number, key: unknown, value: unknown): void {
    const opens = index < 0 ? field.child && !field.container : valueField(field).child;
    const depth = step.$depth - (opens ? 1 : 0) - (index >= 0 && field.isMap ? 1 : 0);
    steps.push({ $parent: step, $field: field, $index: index, $key: key, $depth: depth, $value: value, $target: 0 });
  }

  function readMessage(table: Table, value: unknown): Status {
    if (!isPlain(value)) return expected("a plain object");
    for (let outer = step.$parent; outer; outer = outer.$parent) {
      if (outer.$value === value) return fail(DEPTH_LIMIT, ": the object contains itself");
    }
    const cases: Slots = Object.create(null);
    const names = Object.keys(value);
    for (let i = 0; i < names.length; i++) {
      const name = names[i]!;
      const field = fieldNamed(table, name);
      if (!field) return fail(INVALID_ARGUMENT, `.${name}: no such field`);
      const given = value[name];
      if (given === undefined) continue;
      if (field.oneof) {
        const rival = cases[field.oneof.name];
        if (rival) return fail(INVALID_ARGUMENT, `.${name}: ${rival} is in the same oneof`);
        cases[field.oneof.name] = name;
      }
      add(field, -1, undefined, given);
    }
    if (step !== root) leastCost += table.cost;
    return OK;
  }

  function readContainer(field: Field, value: unknown): Status {
    if (field.isMap && !isPlain(value)) return expected("a plain object");
    const keys = field.isMap ? Object.keys(value as Slots) : undefined;
    const count = keys ? keys.length : value instanceof ByteString ? -1 : lengthOf(value);
    if (count < 0) return expected("an array");
    const limit = Math.min(field.maxCount, ctx.maxElements);
    if (count > limit) return fail(COUNT_LIMIT, `: ${count} elements, over the limit of ${limit}`);
    leastCost += count * (field.cell ? field.cell.cost : 1);
    if (leastCost > ctx.allocator.capacity) return OK;
    step.$value = count;
    if (!field.child && !field.cell) return readNumbers(field, value, count);
    for (let i = 0; i < count; i++) {
      const key = keys ? keyOf(field.child!.$table.resolve().fields[0]!, keys[i]!) : i;
      if (key === undefined) return fail(INVALID_ARGUMENT, `[${JSON.stringify(keys![i])}]: not a key of this map`);
      add(field, i, key, keys ? (value as Slots)[keys[i]!] : elementOf(value, i));
    }
    return OK;
  }

  /** A list of numbers or bools is one step, however long. */
  function readNumbers(field: Field, values: unknown, count: number): Status {
    const numbers: unknown[] = [];
    for (let i = 0; i < count; i++) {
      const status = readNumber(field, elementOf(values, i), i);
      if (status !== OK) return status;
      numbers.push(step.$value);
    }
    step.$value = numbers;
    return OK;
  }

  function readNumber(field: Field, value: unknown, index: number): Status {
    const place = (): string => (index < 0 ? "" : `[${index}]`);
    if (field.type === ENUM && typeof value === "string") {
      const owner = step.$parent!;
      const names = enumOf(owner === root ? tableOf(message) : tableWithin(owner.$field), step.$field);
      if (!names) return fail(NEEDS_REFLECTION, `${place()}: ${NAMES_NEED_REFLECTION}`);
      value = translate(names, value);
      if (typeof value === "string") return fail(OUT_OF_RANGE, `${place()}: ${names.typeName} has no value ${value}`);
    }
    const status = checkNumber(field, value);
    step.$value = value;
    if (status === OK) return OK;
    if (status === OUT_OF_RANGE) return fail(status, `${place()}: ${value} does not fit`);
    return fail(status, `${place()}: expected a ${field.type === BOOL ? "boolean" : "number"}`);
  }

  function readBytes(field: Field, value: unknown): Status {
    const held = value instanceof ByteString ? value : undefined;
    const length = held ? held.$length : lengthOf(value);
    if (length < 0) return expected("a Uint8Array or an array of bytes");
    if (field.fixedBytes && length !== field.maxBytes)
      return fail(WRONG_FIXED_SIZE, `: expected ${field.maxBytes} bytes`);
    if (length > Math.min(field.maxBytes, ctx.maxStringBytes)) return fail(SIZE_LIMIT, ": too long");
    leastCost += length;
    if (leastCost > ctx.allocator.capacity) return OK;
    if (!held && !holdsBytes(value as number[], 0, length)) return fail(OUT_OF_RANGE, ": expected bytes from 0 to 255");
    const copy = newBytes(length);
    copyBytes(copy, 0, held ? held.$data : (value as number[]), held ? held.$start : 0, length);
    step.$value = copy;
    return OK;
  }

  function readValue(field: Field, value: unknown): Status {
    if (step.$depth < 0) return fail(DEPTH_LIMIT, ": nested too deeply");
    if (field.child) return readMessage(field.child.$table.resolve(), value);
    if (!field.cell) return readNumber(field, value, -1);
    if (field.type === BYTES) return readBytes(field, value);
    if (field.type !== STRING) {
      if (value instanceof Integer64) step.$value = value.toJSON();
    } else if (value instanceof ByteString && value.$field.type === STRING) {
      step.$value = value.toJSON();
      if (!(value as Utf8).equals(step.$value as string)) return fail(INVALID_UTF8, ": not valid Unicode");
    } else if (typeof value !== "string") {
      return expected("a string");
    }
    return OK;
  }

  try {
    let status = readMessage(tableOf(message), init);
    for (let queued = 0; status === OK; ) {
      // Depth first and in order, so that the first fault is the one reported.
      for (let i = steps.length - 1; i >= queued; i--) pending.push(steps[i]!);
      queued = steps.length;
      if (pending.length === 0) break;
      step = pending.pop()!;
      const { $field: field, $value: value } = step;
      status = isContainer(step) ? readContainer(field, value) : readValue(valueField(field), value);
      if (status === OK && leastCost > ctx.allocator.capacity) status = fail(OUT_OF_MEMORY, ": over the budget");
    }
    return status || steps;
  } catch {
    return fail(INVALID_ARGUMENT, ": reading the object threw");
  }
}

/** A `Map`, a `Date` or a message is refused, since its own keys are not its contents. */
function isPlain(value: unknown): value is Slots {
  return (
    Object.prototype.toString.call(value) === "[object Object]" &&
    !(value instanceof Part || value instanceof Integer64)
  );
}

/** A key has one spelling, the one that `toObject` gives, so two properties are never the same entry. */
function keyOf(field: Field, text: string): unknown {
  if (field.type === STRING) return text;
  if (field.type === BOOL) return text === "true" ? true : text === "false" ? false : undefined;
  if (!/^(0|-?[1-9]\d*)$/.test(text)) return undefined;
  // On MuJS, `Number` takes no negative integer.
  return field.cell ? text : parseInt(text, 10);
}
