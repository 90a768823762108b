import { ARRAYS_AS_VALUES, asBytes, isBytes, SHORTCUTS, WORDWISE } from "../../host/host.js";
import { MAY_HAVE_STRUCTS } from "../../host/program.js";
import { copyOf, holdsBytes, type Input, isByteRange, lengthOf } from "../../protocol/bytes.js";
import { isIndex } from "../../protocol/numbers.js";
import { INVALID_ARGUMENT, OK, OUT_OF_MEMORY, SIZE_LIMIT, type Status } from "../../status.js";
import type { TreeMessage } from "../message.js";
import { contains, type Part } from "../part.js";
import { withReclaim } from "../reclaim.js";
import { isWorthStaging } from "../stage.js";
import { curbSpare, reclaim, touch } from "../storage.js";
import { tableOf } from "../table.js";
import { validate } from "../validate.js";
import { ByteString } from "../values/byte-string.js";
import { detached, isOwnView } from "../views.js";
import { planMessage } from "./plan.js";

export const REPLACE = 0;
export const MERGE = 1;
export const MERGE_ATOMICALLY = 2;

/** A trim costs time in proportion to the budget, so one call makes only this many, and stays linear. */
const MAX_TRIMS = 8;

/** Reads input into a message in one of the three modes, and reports to `ctx.error`. */
export function parse(
  message: TreeMessage,
  input: unknown,
  start: number | undefined,
  end: number | undefined,
  mode: number,
): Status {
  const ctx = message.$ctx;
  if (MAY_HAVE_STRUCTS && !isBytes(input) && isByteRange(input) && !(input instanceof ByteString)) {
    return parse(message, copyOf(input.$data, input.$start, input.$length), start, end, mode);
  }
  if (SHORTCUTS && ctx.$calm > 0) touch(message);
  const typed = isBytes(input);
  if (!typed) {
    const viewed = asBytes(input);
    if (isBytes(viewed)) return parse(message, viewed, start, end, mode);
  }
  const length = typed ? input.length : input instanceof ByteString ? input.$length : lengthOf(input);
  const whole = start === undefined && end === undefined && length >= 0;
  if (start === undefined) start = 0;
  if (end === undefined) end = length;
  let status: Status = OK;
  if (!(whole || (isIndex(start) && isIndex(end) && start <= end && end <= length))) status = INVALID_ARGUMENT;
  else if (end - start > ctx.maxMessageBytes) status = SIZE_LIMIT;
  else if (!(typed || input instanceof ByteString || holdsBytes(input as Input, start, end))) status = INVALID_ARGUMENT;

  if (status !== OK) {
    if (mode === REPLACE) message.$reset();
    ctx.error.$begin(undefined);
    if (status === SIZE_LIMIT) ctx.error.$atByte(start);
  } else if (!typed && input instanceof ByteString) {
    status = parseStored(message, input, start, end, mode);
  } else {
    // The input may be a view of one of this context's own blocks.
    const ours = ctx.$viewed !== undefined && typed && isOwnView(ctx, input);
    const bytes = ours && (ARRAYS_AS_VALUES || !isSafeView(message, input)) ? copyOf(input, 0, end) : (input as Input);
    ctx.$borrowing = ctx.borrowInput && !ours && typed;
    // Shortcut: see stage.ts.
    if (SHORTCUTS) ctx.$mayStage = WORDWISE && typed && !ours && (whole || isWorthStaging(length, start, end));
    status = attempt(message, bytes, start, end, mode);
    if (status === OUT_OF_MEMORY) status = retry(message, bytes, start, end, mode);
    if (SHORTCUTS) {
      ctx.$mayStage = false;
      ctx.$stage = undefined;
    }
  }
  ctx.error.status = status;
  return status;
}

/** Whether a view of the context's own memory lies in a block that the parse will neither overwrite nor move. */
function isSafeView(message: TreeMessage, view: Uint8Array): boolean {
  // While a stand-in has the place of the root, a block does not say which field it belongs to. This ends that.
  if (SHORTCUTS) touch(message);
  const block = message.$ctx.$viewed!;
  const bytes = block.memory!.bytes;
  const offset = view.byteOffset - bytes.byteOffset - block.offset;
  const isInside = view.buffer === bytes.buffer && offset >= 0 && offset + view.length <= block.size;
  return block.pinned && isInside && !contains(message, block.$tenant as unknown as Part);
}

/**
 * Parses the value of a bytes field where it lies, with its block pinned. It parses a copy if the field is part of the
 * message that is overwritten, or if memory runs out, since the pinned block may be what is in the way.
 */
function parseStored(message: TreeMessage, input: ByteString, start: number, end: number, mode: number): Status {
  const ctx = message.$ctx;
  ctx.$borrowing = false;
  if (!contains(message, input)) {
    const { $block: block, $start: shift } = input;
    const pinned = block?.pinned === true;
    if (block) block.pinned = true;
    const status = attempt(message, input.$data, start + shift, end + shift, mode);
    if (block) block.pinned = pinned;
    if (status !== OK && ctx.error.offset >= 0) ctx.error.offset -= shift;
    if (status !== OUT_OF_MEMORY) return status;
    if (mode !== REPLACE) start = ctx.$stoppedAt - shift;
  }
  const copy = copyOf(input.$data, input.$start, end);
  const status = attempt(message, copy, start, end, mode);
  return status === OUT_OF_MEMORY ? retry(message, copy, start, end, mode) : status;
}

/**
 * Goes on after running out of memory, for as long as giving back spare storage helps. Unlike the writes that use
 * `withReclaim`, a merge keeps what it has done, and goes on from there. A replacing parse first starts over, exactly
 * as in a fresh context; then it turns to merging, to find the occurrence that does not fit.
 */
function retry(message: TreeMessage, bytes: Input, start: number, end: number, mode: number): Status {
  const ctx = message.$ctx;
  let status: Status = OUT_OF_MEMORY;
  for (let trims = 0; status === OUT_OF_MEMORY && trims < MAX_TRIMS; trims++) {
    if (mode === REPLACE) {
      message.$reset();
      if (trims > 0) mode = MERGE;
    } else {
      if (trims > 0 && ctx.$stoppedAt === start) break;
      start = ctx.$stoppedAt;
    }
    bytes = detached(ctx, bytes);
    reclaim(message);
    status = attempt(message, bytes, start, end, mode);
  }
  return status;
}

/** One try, within the storage that can be had without a trim. A merge that fails stopped at `ctx.$stoppedAt`. */
function attempt(message: TreeMessage, bytes: Input, start: number, end: number, mode: number): Status {
  const ctx = message.$ctx;
  ctx.$unplanned = mode === REPLACE;
  if (mode === REPLACE) {
    // There is nothing to roll back to, so the decoder runs unplanned. If it fails, the plan finds out why.
    ctx.$starved = ctx.$suspect = false;
    if (message.$decode(bytes, start, end, ctx.maxDepth, true) === 0) {
      if (ctx.allocator.used > ctx.$trimAt) curbSpare(message);
      return ctx.$suspect ? validateAt(message, end, false) : OK;
    }
    message.$reset();
    if (ctx.$starved) return OUT_OF_MEMORY;
    ctx.$unplanned = false;
  }
  ctx.error.$begin(tableOf(message));
  ctx.$plan++;
  const planned = planMessage(message, bytes, start, end, ctx.maxDepth, false, 0);
  let status = planned < 0 ? (planned as Status) : OK;
  if (mode === MERGE_ATOMICALLY) {
    if (status === OK) status = validateAt(message, end, true);
    ctx.$stoppedAt = start;
  }
  const stop = status === OK ? end : ctx.$stoppedAt;
  // Only input that changes while it is read can fail here.
  if (message.$decode(bytes, start, stop, ctx.maxDepth, false) !== 0) return INVALID_ARGUMENT;
  ctx.$stoppedAt = stop;
  if (ctx.allocator.used > ctx.$trimAt) curbSpare(message);
  return status === OK && mode !== MERGE_ATOMICALLY ? validateAt(message, end, false) : status;
}

/** Replaces all that a message holds with the input, or changes nothing. The storage is taken first, in place. */
export function replace(message: TreeMessage, bytes: Input, start: number, end: number): Status {
  const ctx = message.$ctx;
  ctx.$borrowing = false;
  if (ctx.allocator.used > ctx.$trimAt) curbSpare(message);
  const status = withReclaim(message, planReplacement, { bytes, start, end });
  if (status === OK) message.$decode(bytes, start, end, ctx.maxDepth, true);
  return status;
}

function planReplacement(message: TreeMessage, input: { bytes: Input; start: number; end: number }): Status {
  const ctx = message.$ctx;
  ctx.error.$begin(tableOf(message));
  ctx.$plan++;
  return Math.min(planMessage(message, input.bytes, input.start, input.end, ctx.maxDepth, true, 0), OK) as Status;
}

function validateAt(message: TreeMessage, end: number, planned: boolean): Status {
  const status = tableOf(message).checked ? validate(message, planned) : OK;
  if (status !== OK) message.$ctx.error.$atByte(end);
  return status;
}
