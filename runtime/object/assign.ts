import { writeSteps } from "../fields/write.js";
import { SHORTCUTS } from "../host/host.js";
import { ASSIGNS_VALUES, MAY_HAVE_TREES } from "../host/program.js";
import type { Context } from "../memory/context.js";
import { failWith } from "../memory/error.js";
import { classOf, isMessage, type Message } from "../message/message.js";
import type { Step } from "../message/step.js";
import {
  type Failure,
  INVALID_ARGUMENT,
  INVALID_UTF8,
  OK,
  OUT_OF_MEMORY,
  OUT_OF_RANGE,
  SIZE_LIMIT,
  type Status,
} from "../status.js";
import type { TreeMessage } from "../tree/message.js";
import { isTree, quickAssign } from "./quick/index.js";
import { failAt, readSteps } from "./steps.js";
import type { AssignOptions, MessageSource, NullUnder } from "./types.js";

/**
 * Replaces all that a message holds with a plain object's fields. A failure changes nothing, and `describeError` then
 * names the path. The storage is taken in place, so `MAX_FOOTPRINT` is enough even if the message is full.
 */
export function assign<M extends Message, const O extends AssignOptions = Record<never, never>>(
  message: M,
  init: NoInfer<MessageSource<M, NullUnder<O>> | NullUnder<O>>,
  options?: O,
): Status {
  if (!isMessage(message)) return INVALID_ARGUMENT;
  const nulls = options?.nulls;
  if (nulls !== undefined && nulls !== "empty" && nulls !== "absent") {
    return failWith(message.$ctx, INVALID_ARGUMENT, 'nulls: expected "empty" or "absent"');
  }
  if (SHORTCUTS && MAY_HAVE_TREES && isTree(classOf(message)) && quickAssign(message as Message as TreeMessage, init))
    return OK;
  const steps = readSteps(message, init, nulls);
  return typeof steps === "number" ? steps : writeSteps(message, steps, refuseStep);
}

function refuseStep(ctx: Context, step: Step, status: Failure): Failure {
  return failAt(ctx, step, status, `: ${reason(status)}`);
}

/** A number has been checked by now, so that only the budget can refuse it. */
function reason(status: Status): string {
  if (!ASSIGNS_VALUES || status === OUT_OF_MEMORY) return "over the budget";
  if (status === SIZE_LIMIT) return "too long";
  if (status === INVALID_UTF8) return "not valid Unicode";
  return status === OUT_OF_RANGE ? "does not fit" : "expected a safe integer, a bigint or a decimal string";
}
