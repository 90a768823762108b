import { DEPTH_LIMIT, INVALID_ARGUMENT, MISSING_REQUIRED, OK, type Status, WRONG_FIXED_SIZE } from "../status.js";
import type { TreeMessage } from "./message.js";
import { isStray } from "./overwritten.js";
import { ABSENT, type Field, plannedBit, slotsOf, tableOf } from "./table.js";
import type { ObjectList } from "./values/object-list.js";

/**
 * Checks required fields, the counts of fixed lists, the depth and that no field was assigned to, and reports to
 * `ctx.error`. With `planned`, it checks the message as it will be once the current plan is carried out.
 */
export function validate(message: TreeMessage, planned: boolean): Status {
  const ctx = message.$ctx;
  ctx.error.$begin(tableOf(message));
  ctx.error.status = checkMessage(message, ctx.maxDepth, planned);
  return ctx.error.status;
}

function checkMessage(message: TreeMessage, depth: number, planned: boolean): Status {
  if (depth < 0) return DEPTH_LIMIT;
  const fields = tableOf(message).fields;
  // What the plan did not visit stays as it is.
  planned &&= message.$stamp === message.$ctx.$plan;
  for (let i = 0; i < fields.length; i++) {
    const status = checkField(message, fields[i]!, depth, planned);
    if (status !== OK) {
      message.$ctx.error.$inField(fields[i]!.number);
      return status;
    }
  }
  return OK;
}

function checkField(message: TreeMessage, field: Field, depth: number, planned: boolean): Status {
  const slots = slotsOf(message);
  if (message.$ctx.$guarded && isStray(message, field, slots[field.name])) return INVALID_ARGUMENT;
  if (field.isRepeated) {
    const list = slots[field.name] as ObjectList<TreeMessage>;
    const count = planned ? list.$planned : list.length;
    let status: Status = field.fixedCount && count > 0 && count !== field.maxCount ? WRONG_FIXED_SIZE : OK;
    for (let i = 0; field.child && i < count && status === OK; i++)
      status = checkMessage(list.$items[i]!, depth - 1, planned);
    return status;
  }
  if (field.child) {
    const child = slots[planned ? field.keeper : field.name] as TreeMessage | undefined;
    if (child && !(planned && child.$stamp === ABSENT)) return checkMessage(child, depth - 1, planned);
    return field.required ? MISSING_REQUIRED : OK;
  }
  return field.required && ((slots[field.word] as number) & (planned ? plannedBit(field) : field.bit)) === 0
    ? MISSING_REQUIRED
    : OK;
}
