// Reads a plain object into a flat list of writes. The object is read once, before any storage moves, so it may have
// getters, and may hold the target's own strings and views.

import { factsOf } from "../fields/facts-of.js";
import { isGone } from "../fields/storage.js";
import { asBytes } from "../host/host.js";
import {
  ASSIGNS_BYTES,
  ASSIGNS_CHILDREN,
  ASSIGNS_ENUMS,
  ASSIGNS_LISTS,
  ASSIGNS_MAPS,
  ASSIGNS_ONEOFS,
  ASSIGNS_STORED,
  ASSIGNS_VALUES,
} from "../host/program.js";
import type { Context } from "../memory/context.js";
import { failWith } from "../memory/error.js";
import { elementOf } from "../message/collections.js";
import type { FieldFacts, MessageFacts } from "../message/facts.js";
import { isBuiltIn } from "../message/given.js";
import {
  classOf,
  isMessage,
  isSameType,
  type MessageAsFields,
  type MessageClass,
  typeNameOf,
} from "../message/message.js";
import type { Plain } from "../message/plain-form.js";
import { checkNumber } from "../message/scalars.js";
import { isContainer, type Step, UNKNOWN_FIELDS } from "../message/step.js";
import { timestampAt } from "../message/time.js";
import { copyOf, holdsBytes, isByteRange, lengthOf } from "../protocol/bytes.js";
import { Integer64 } from "../protocol/int64.js";
import { BOOL, BYTES, ENUM, STRING } from "../protocol/types.js";
import {
  COUNT_LIMIT,
  DEPTH_LIMIT,
  type Failure,
  INVALID_ARGUMENT,
  NEEDS_REFLECTION,
  OK,
  OUT_OF_MEMORY,
  OUT_OF_RANGE,
  SIZE_LIMIT,
  type Status,
  WRONG_FIXED_SIZE,
} from "../status.js";
import { enumOf, fieldNamed, NAMES_NEED_REFLECTION, tableWithin, translate, valueField } from "./fields.js";
import { type Entries, entriesOf, isMapField, isPlain, keyOf, propertiesOf } from "./sources.js";
import type { AssignOptions } from "./types.js";

const GONE = ": the value is no longer in its message";

/** Reports a failure with its path, such as `items[2].counters["a"]`. `detail` goes on from there. */
export function failAt(ctx: Context, step: Step, status: Failure, detail: string): Failure {
  let path = "";
  for (let at = step; at.$parent; at = at.$parent) {
    if (ASSIGNS_STORED && at.$index === UNKNOWN_FIELDS) continue;
    path = (!ASSIGNS_LISTS || at.$index < 0 ? `.${at.$field.name}` : `[${JSON.stringify(at.$key)}]`) + path;
  }
  return failWith(ctx, status, (path + detail).replace(/^[.:] */, ""));
}

function containsItself(step: Step): boolean {
  let outer = step.$parent;
  while (outer && outer.$value !== step.$value) outer = outer.$parent;
  return outer !== undefined;
}

/** `elementOf` reads a list field as well as an array. */
function elementAt(list: unknown, index: number): unknown {
  return ASSIGNS_STORED ? elementOf(list, index) : (list as unknown[])[index];
}

export function readSteps(message: MessageAsFields, init: unknown, nulls?: AssignOptions["nulls"]): Step[] | Failure {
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
    const opens = ASSIGNS_CHILDREN && (index < 0 ? field.child && !field.isRepeated : valueField(field).child);
    const depth = step.$depth - (opens ? 1 : 0) - (ASSIGNS_MAPS && index >= 0 && field.isMap ? 1 : 0);
    steps.push({ $parent: step, $field: field, $index: index, $key: key, $depth: depth, $value: value, $target: 0 });
  }

  function readMessage(type: MessageClass, value: unknown): Status {
    const table = factsOf(type);
    if (ASSIGNS_CHILDREN && step !== root) leastCost += table.cost;
    if (value === null && nulls === "empty") return OK;
    if (isPlain(value)) return readProperties(table, value);
    if (ASSIGNS_STORED && isMessage(value))
      return isSameType(classOf(value), type) ? readFields(table, value) : expected("a message of this type");
    if (!(ASSIGNS_VALUES && isBuiltIn(value, "Date") && typeNameOf(type) === "google.protobuf.Timestamp"))
      return expected("a plain object");
    const time = timestampAt((value as Date).getTime());
    if (!time) return fail(OUT_OF_RANGE, ": expected a valid date from the year 1 to 9999");
    add(table.fields[0]!, -1, undefined, time.$seconds);
    add(table.fields[1]!, -1, undefined, time.$nanos);
    return OK;
  }

  function readProperties(table: MessageFacts, value: Plain): Status {
    if (ASSIGNS_CHILDREN && containsItself(step)) return fail(DEPTH_LIMIT, ": the object contains itself");
    const chosen: FieldFacts[] = [];
    const names = propertiesOf(table, value);
    for (let i = 0; i < names.length; i++) {
      const name = names[i]!;
      const field = fieldNamed(table, name);
      if (!field) return fail(INVALID_ARGUMENT, `.${name}: no such field`);
      const given = value[name];
      if (given === undefined) continue;
      if (given === null && nulls && (!ASSIGNS_CHILDREN || nulls === "absent" || !field.child || field.isRepeated))
        continue;
      if (ASSIGNS_ONEOFS && field.oneof) {
        const rival = chosen.filter((member) => member.oneof === field.oneof)[0];
        if (rival) return fail(INVALID_ARGUMENT, `.${name}: ${rival.name} is in the same oneof`);
        chosen.push(field);
      }
      add(field, -1, undefined, given);
    }
    return OK;
  }

  function readFields(table: MessageFacts, source: MessageAsFields): Status {
    factsOf(classOf(source)).fields.forEach((field, index) => {
      if (source.$isSet(field)) add(table.fields[index]!, -1, undefined, source.$read(field));
    });
    const unknown = source.$unknown;
    if (unknown?.$length) {
      leastCost += unknown.$length;
      const bytes = copyOf(unknown.$data, unknown.$start, unknown.$length);
      steps.push({ $parent: step, $index: UNKNOWN_FIELDS, $value: bytes } as Step);
    }
    return OK;
  }

  function readContainer(field: FieldFacts, value: unknown): Status {
    const entries = ASSIGNS_MAPS && field.isMap ? entriesOf(value) : undefined;
    if (ASSIGNS_MAPS && field.isMap && !entries) return expected("a plain object or a Map");
    const isOtherField = ASSIGNS_STORED && (isByteRange(value) || isMapField(value));
    const count = entries ? entries.$keys.length : isOtherField ? -1 : lengthOf(value);
    if (count < 0) return expected("an array");
    const limit = Math.min(field.maxCount, ctx.maxElements);
    if (count > limit) return fail(COUNT_LIMIT, `: ${count} elements, over the limit of ${limit}`);
    leastCost += count * field.leastCost;
    if (leastCost > ctx.allocator.capacity) return OK;
    step.$value = count;
    if (entries) return readEntries(field, entries);
    if (!ASSIGNS_VALUES || (!field.child && !field.isByteString && !field.isWide))
      return readNumbers(field, value, count);
    for (let i = 0; i < count; i++) add(field, i, i, elementAt(value, i));
    return OK;
  }

  function readEntries(field: FieldFacts, entries: Entries): Status {
    const keyField = factsOf(field.child!).fields[0]!;
    // A `Map` can hold 1, 1n and "1" side by side.
    const seen: Plain = {};
    for (let i = 0; i < entries.$keys.length; i++) {
      const given = entries.$keys[i];
      const key = ASSIGNS_STORED && isGone(given) ? undefined : keyOf(keyField, given);
      if (key === undefined || seen[`:${key}`]) {
        const fault = key === undefined ? "not a key of this map" : "the key is given twice";
        return fail(INVALID_ARGUMENT, `[${JSON.stringify(String(given))}]: ${fault}`);
      }
      seen[`:${key}`] = true;
      add(field, i, key, entries.$valueAt(i));
    }
    return OK;
  }

  /** A list of numbers or bools is one step, however long. */
  function readNumbers(field: FieldFacts, values: unknown, count: number): Status {
    const numbers: unknown[] = [];
    for (let i = 0; i < count; i++) {
      const status = readNumber(field, elementAt(values, i), i);
      if (status !== OK) return status;
      numbers.push(step.$value);
    }
    step.$value = numbers;
    return OK;
  }

  function readNumber(field: FieldFacts, value: unknown, index: number): Status {
    const place = (): string => (ASSIGNS_LISTS && index >= 0 ? `[${index}]` : "");
    if (ASSIGNS_ENUMS && field.type === ENUM && typeof value === "string") {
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
    const held = ASSIGNS_STORED && isByteRange(value) ? value : undefined;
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
    if (ASSIGNS_CHILDREN && step.$depth < 0) return fail(DEPTH_LIMIT, ": nested too deeply");
    if (ASSIGNS_CHILDREN && field.child) return readMessage(field.child, value);
    if (!ASSIGNS_VALUES || (!field.isByteString && !field.isWide)) return readNumber(field, value, -1);
    if (ASSIGNS_BYTES && field.type === BYTES) return readBytes(field, asBytes(value));
    if (field.type !== STRING) {
      if (ASSIGNS_STORED && value instanceof Integer64) step.$value = value.toJSON();
    } else if (ASSIGNS_STORED && isByteRange(value) && value.$isText()) {
      // As bytes, since a proto2 string need not be valid Unicode.
      const { $data: data, $start: start, $length: length } = value;
      leastCost += length;
      step.$value = { $data: copyOf(data, start, length), $start: 0, $length: length, $isText: () => true };
    } else if (typeof value !== "string") {
      return expected("a string");
    }
    return OK;
  }

  try {
    let status = ASSIGNS_STORED && isGone(init) ? fail(INVALID_ARGUMENT, GONE) : readMessage(classOf(message), init);
    for (let queued = 0; status === OK; ) {
      // Depth first and in order, so that the first fault is the one reported.
      for (let i = steps.length - 1; i >= queued; i--) pending.push(steps[i]!);
      queued = steps.length;
      if (pending.length === 0) break;
      step = pending.pop()!;
      if (ASSIGNS_STORED && step.$index === UNKNOWN_FIELDS) continue;
      const { $field: field, $value: value } = step;
      if (ASSIGNS_STORED && isGone(value)) status = fail(INVALID_ARGUMENT, GONE);
      else if (ASSIGNS_LISTS && isContainer(step)) status = readContainer(field, value);
      else status = readValue(ASSIGNS_MAPS ? valueField(field) : field, value);
      if (status === OK && leastCost > ctx.allocator.capacity) status = fail(OUT_OF_MEMORY, ": over the budget");
    }
    return status || steps;
  } catch {
    return fail(INVALID_ARGUMENT, ": reading the object threw");
  }
}
