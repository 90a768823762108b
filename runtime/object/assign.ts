import { Part } from "../memory/part.js";
import { curbSpare, reclaim } from "../memory/storage.js";
import { commitField, ensureChild, keptChild, prepareField } from "../message/access.js";
import type { Message } from "../message/message.js";
import { type Field, slotsOf } from "../message/table.js";
import { INVALID_ARGUMENT, INVALID_UTF8, OK, OUT_OF_MEMORY, OUT_OF_RANGE, SIZE_LIMIT, type Status } from "../status.js";
import type { EntryList } from "../values/map.js";
import type { ObjectList } from "../values/object-list.js";
import { valueField } from "./fields.js";
import { failAt, isContainer, readSteps, type Step } from "./steps.js";
import type { MessageInit } from "./types.js";

/**
 * Replaces all that a message holds with a plain object's fields. A failure changes nothing, and `describeError` then
 * names the path. The storage is taken in place, so `MAX_FOOTPRINT` is enough even if the message is full.
 */
export function assign<M extends Message>(message: M, init: NoInfer<MessageInit<M>>): Status {
  if (!(message instanceof Part)) return INVALID_ARGUMENT;
  const ctx = message.$ctx;
  const steps = readSteps(message, init);
  if (typeof steps === "number") return steps;
  if (ctx.allocator.used > ctx.$trimAt) curbSpare(message);
  let reclaimed = false;
  for (let i = 0; i < steps.length; i++) {
    const status = prepare(steps[i]!);
    if (status === OUT_OF_MEMORY && !reclaimed) {
      reclaim(message);
      reclaimed = true;
      i = -1;
    } else if (status !== OK) {
      return failAt(ctx, steps[i]!, status, `: ${reason(status)}`);
    }
  }
  message.$reset();
  steps.forEach(commit);
  return OK;
}

/** Checks a step and takes its storage. Nothing shows, whether this succeeds or not. */
function prepare(step: Step): Status {
  const { $field: field, $index: index, $value: value } = step;
  const owner = step.$parent!.$target;
  if (isContainer(step)) {
    const list = slotsOf(owner as Message)[field.name] as ObjectList;
    step.$target = list;
    return typeof value === "number" ? list.$room(value) : list.$prepare(value, field, 0);
  }
  if (index < 0) return prepareMember(step, owner as Message, field);
  const item = (owner as ObjectList).$items[index]!;
  if (field.isMap) {
    const keyField = field.child!.$table.fields[0]!;
    return (
      prepareField(item as Message, keyField, step.$key, 0) || prepareMember(step, item as Message, valueField(field))
    );
  }
  step.$target = item;
  return field.child ? OK : item.$prepare(value, field, 0);
}

function prepareMember(step: Step, message: Message, field: Field): Status {
  if (!field.child) return prepareField(message, field, step.$value, 0);
  step.$target = keptChild(message, field);
  return step.$target ? OK : OUT_OF_MEMORY;
}

/** Every call here finds its storage taken, and so cannot fail. */
function commit(step: Step): void {
  const { $field: field, $index: index, $value: value } = step;
  const owner = step.$parent!.$target;
  const target = step.$target as ObjectList;
  if (isContainer(step)) {
    if (typeof value !== "number") target.$commit(value);
    else if (!field.isMap) target.length = value;
  } else if (index < 0) {
    if (field.child) ensureChild(owner as Message, field);
    else commitField(owner as Message, field, value);
  } else if (field.isMap) {
    if (valueField(field).child) (owner as EntryList).ensure(step.$key);
    else (owner as EntryList).set(step.$key, value);
  } else if (field.child) {
    target.$reset();
  } else {
    target.$commit(value);
  }
}

function reason(status: Status): string {
  if (status === SIZE_LIMIT) return "too long";
  if (status === INVALID_UTF8) return "not valid Unicode";
  if (status === OUT_OF_RANGE) return "does not fit";
  return status === OUT_OF_MEMORY ? "over the budget" : "expected a safe integer, a bigint or a decimal string";
}
