import { isContainer, type RefuseStep, type Step, UNKNOWN_FIELDS } from "../message/step.js";
import { OK, OUT_OF_MEMORY, type Status } from "../status.js";
import { commitField, ensureChild, keptChild, prepareField } from "./access.js";
import { unknownFieldsOf } from "./codec/unknown.js";
import type { TreeMessage } from "./message.js";
import { withReclaim } from "./reclaim.js";
import { curbSpare } from "./storage.js";
import { type Field, slotsOf } from "./table.js";
import type { EntryList } from "./values/map.js";
import type { ObjectList } from "./values/object-list.js";

/**
 * Replaces all that a message holds with the steps, or changes nothing and tells `refuse` of the step at fault. The
 * storage is taken in place, so `MAX_FOOTPRINT` is enough even if the message is full.
 */
export function writeTreeSteps(message: TreeMessage, steps: readonly Step[], refuse: RefuseStep): Status {
  const ctx = message.$ctx;
  if (ctx.allocator.used > ctx.$trimAt) curbSpare(message);
  const progress = { $index: 0 };
  const status = withReclaim(message, prepareAll, steps, progress);
  if (status !== OK) return refuse(ctx, steps[progress.$index]!, status);
  message.$reset();
  steps.forEach(commit);
  return OK;
}

/** Leaves `progress` at the step that fails. */
function prepareAll(_: TreeMessage, steps: readonly Step[], progress: { $index: number }): Status {
  for (progress.$index = 0; progress.$index < steps.length; progress.$index++) {
    const status = prepare(steps[progress.$index]!);
    if (status !== OK) return status;
  }
  return OK;
}

/** Checks a step and takes its storage. Nothing shows, whether this succeeds or not. */
function prepare(step: Step): Status {
  const { $index: index, $value: value } = step;
  const field = step.$field as Field;
  const owner = step.$parent!.$target;
  if (isContainer(step)) {
    const list = slotsOf(owner as TreeMessage)[field.name] as ObjectList;
    step.$target = list;
    return typeof value === "number" ? list.$room(value) : list.$prepare(value, field, 0);
  }
  if (index === UNKNOWN_FIELDS) {
    return unknownFieldsOf(owner as TreeMessage)?.$room((value as Uint8Array).length) ?? OUT_OF_MEMORY;
  }
  if (index < 0) return prepareMember(step, owner as TreeMessage, field);
  const item = (owner as ObjectList).$items[index]!;
  if (field.isMap) {
    const keyField = field.child!.$table.resolve().fields[0]!;
    return (
      prepareField(item as TreeMessage, keyField, step.$key, 0) ||
      prepareMember(step, item as TreeMessage, field.child!.$table.resolve().fields[1]!)
    );
  }
  step.$target = item;
  return field.child ? OK : item.$prepare(value, field, 0);
}

function prepareMember(step: Step, message: TreeMessage, field: Field): Status {
  if (!field.child) return prepareField(message, field, step.$value, 0);
  step.$target = keptChild(message, field);
  return step.$target ? OK : OUT_OF_MEMORY;
}

/** Every call here finds its storage taken, and so cannot fail. */
function commit(step: Step): void {
  const { $index: index, $value: value } = step;
  const field = step.$field as Field;
  const owner = step.$parent!.$target;
  const target = step.$target as ObjectList;
  if (isContainer(step)) {
    if (typeof value !== "number") target.$commit(value);
    else if (!field.isMap) target.length = value;
  } else if (index === UNKNOWN_FIELDS) {
    (owner as TreeMessage).$unknown!.$commit(value);
  } else if (index < 0) {
    if (field.child) ensureChild(owner as TreeMessage, field);
    else commitField(owner as TreeMessage, field, value);
  } else if (field.isMap) {
    if (field.child!.$table.resolve().fields[1]!.child) (owner as EntryList).ensure(step.$key);
    else (owner as EntryList).set(step.$key, value);
  } else if (field.child) {
    target.$reset();
  } else {
    target.$commit(value);
  }
}
