// Reads a plain object into a flat list of writes. The object is read once, before any storage moves, so it may have
// getters, and may hold the target's own strings and views.

import { factsOf } from "../fields/facts-of.js";
import { Context } from "../memory/context.js";
import { failWith } from "../memory/error.js";
import { elementOf } from "../message/collections.js";
import type { FieldFacts, MessageFacts } from "../message/facts.js";
import { classOf, type MessageAsFields } from "../message/message.js";
import { checkNumber } from "../message/scalars.js";
import { isContainer, type Step } from "../message/step.js";
import type { Utf8 } from "../message/strings.js";
import { copyOf, holdsBytes, isByteRange, lengthOf } from "../protocol/bytes.js";
import { Integer64 } from "../protocol/int64.js";
import { BOOL, BYTES, ENUM, STRING } from "../protocol/types.js";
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
import { enumOf, fieldNamed, NAMES_NEED_REFLECTION, type Plain, tableWithin, translate, valueField } from "./fields.js";

/** Reports a failure with its path, such as `items[2].counters["a"]`. `detail` goes on from there. */
export function failAt(ctx: Context, step: Step, status: Failure, detail: string): Failure {
  let path = "";
  for (let at = step; at.$parent; at = at.$parent) {
    path = (at.$index < 0 ? `.${at.$field.name}` : `[${JSON.stringify(at.$key)}]`) + path;
  }
  return failWith(ctx, status, (path + detail).replace(/^(\.|: )/, ""));
}

export function readSteps(message: MessageAsFields, init: unknown): Step[] | Failure {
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

  function add(field: FieldFacts, index: number, key: unknown, value: unknown): void {
    const opens = index < 0 ? field.child && !field.isRepeated : valueField(field).child;
    const depth = step.$depth - (opens ? 1 : 0) - (index >= 0 && field.isMap ? 1 : 0);
    steps.push({ $parent: step, $field: field, $index: index, $key: key, $depth: depth, $value: value, $target: 0 });
  }

  function readMessage(table: MessageFacts, value: unknown): Status {
    if (!isPlain(value)) return expected("a plain object");
    for (let outer = step.$parent; outer; outer = outer.$parent) {
      if (outer.$value === value) return fail(DEPTH_LIMIT, ": the object contains itself");
    }
    const chosen: FieldFacts[] = [];
    const names = Object.keys(value);
    for (let i = 0; i < names.length; i++) {
      const name = names[i]!;
      const field = fieldNamed(table, name);
      if (!field) return fail(INVALID_ARGUMENT, `.${name}: no such field`);
      const given = value[name];
      if (given === undefined) continue;
      if (field.oneof) {
        const rival = chosen.filter((member) => member.oneof === field.oneof)[0];
        if (rival) return fail(INVALID_ARGUMENT, `.${name}: ${rival.name} is in the same oneof`);
        chosen.push(field);
      }
      add(field, -1, undefined, given);
    }
    if (step !== root) leastCost += table.cost;
    return OK;
  }

  function readContainer(field: FieldFacts, value: unknown): Status {
    if (field.isMap && !isPlain(value)) return expected("a plain object");
    const keys = field.isMap ? Object.keys(value as Plain) : undefined;
    const count = keys ? keys.length : isByteRange(value) ? -1 : lengthOf(value);
    if (count < 0) return expected("an array");
    const limit = Math.min(field.maxCount, ctx.maxElements);
    if (count > limit) return fail(COUNT_LIMIT, `: ${count} elements, over the limit of ${limit}`);
    leastCost += count * field.leastCost;
    if (leastCost > ctx.allocator.capacity) return OK;
    step.$value = count;
    if (!field.child && !field.isByteString && !field.isWide) return readNumbers(field, value, count);
    for (let i = 0; i < count; i++) {
      const key = keys ? keyOf(factsOf(field.child!).fields[0]!, keys[i]!) : i;
      if (key === undefined) return fail(INVALID_ARGUMENT, `[${JSON.stringify(keys![i])}]: not a key of this map`);
      add(field, i, key, keys ? (value as Plain)[keys[i]!] : elementOf(value, i));
    }
    return OK;
  }

  /** A list of numbers or bools is one step, however long. */
  function readNumbers(field: FieldFacts, values: unknown, count: number): Status {
    const numbers: unknown[] = [];
    for (let i = 0; i < count; i++) {
      const status = readNumber(field, elementOf(values, i), i);
      if (status !== OK) return status;
      numbers.push(step.$value);
    }
    step.$value = numbers;
    return OK;
  }

  function readNumber(field: FieldFacts, value: unknown, index: number): Status {
    const place = (): string => (index < 0 ? "" : `[${index}]`);
    if (field.type === ENUM && typeof value === "string") {
      const owner = step.$parent!;
      const names = enumOf(owner === root ? factsOf(classOf(message)) : tableWithin(owner.$field), step.$field);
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

  function readBytes(field: FieldFacts, value: unknown): Status {
    const held = isByteRange(value) ? value : undefined;
    const length = held ? held.$length : lengthOf(value);
    if (length < 0) return expected("a Uint8Array or an array of bytes");
    if (field.fixedBytes && length !== field.maxBytes)
      return fail(WRONG_FIXED_SIZE, `: expected ${field.maxBytes} bytes`);
    if (length > Math.min(field.maxBytes, ctx.maxStringBytes)) return fail(SIZE_LIMIT, ": too long");
    leastCost += length;
    if (leastCost > ctx.allocator.capacity) return OK;
    if (!held && !holdsBytes(value as number[], 0, length)) return fail(OUT_OF_RANGE, ": expected bytes from 0 to 255");
    step.$value = held ? copyOf(held.$data, held.$start, length) : copyOf(value as number[], 0, length);
    return OK;
  }

  function readValue(field: FieldFacts, value: unknown): Status {
    if (step.$depth < 0) return fail(DEPTH_LIMIT, ": nested too deeply");
    if (field.child) return readMessage(factsOf(field.child), value);
    if (!field.isByteString && !field.isWide) return readNumber(field, value, -1);
    if (field.type === BYTES) return readBytes(field, value);
    if (field.type !== STRING) {
      if (value instanceof Integer64) step.$value = value.toJSON();
    } else if (isByteRange(value) && value.$isText()) {
      step.$value = (value as Utf8).toJSON();
      if (!(value as Utf8).equals(step.$value as string)) return fail(INVALID_UTF8, ": not valid Unicode");
    } else if (typeof value !== "string") {
      return expected("a string");
    }
    return OK;
  }

  try {
    let status = readMessage(factsOf(classOf(message)), init);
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
function isPlain(value: unknown): value is Plain {
  return (
    Object.prototype.toString.call(value) === "[object Object]" &&
    !((value as { $ctx?: unknown }).$ctx instanceof Context || value instanceof Integer64)
  );
}

/** A key has one spelling, the one that `toObject` gives, so two properties are never the same entry. */
function keyOf(field: FieldFacts, text: string): unknown {
  if (field.type === STRING) return text;
  if (field.type === BOOL) return text === "true" ? true : text === "false" ? false : undefined;
  if (!/^(0|-?[1-9]\d*)$/.test(text)) return undefined;
  // On MuJS, `Number` takes no negative integer.
  return field.isWide ? text : parseInt(text, 10);
}
