import { asBytes, SHORTCUTS } from "../host/host.js";
import { copyOf, holdsBytes, type Input, isByteRange, lengthOf } from "../protocol/bytes.js";
import { isIndex } from "../protocol/numbers.js";
import { INVALID_ARGUMENT, OK, SIZE_LIMIT, type Status } from "../status.js";
import { empty, occupy } from "./block.js";
import { validate } from "./check.js";
import { decode } from "./decoder.js";
import { isStale, memoryOf, wordsOf } from "./handle.js";
import { CHECKED, SIZE } from "./layout.js";
import type { StructMessage } from "./message.js";
import { decodeQuickly } from "./quick-decoder.js";
import { unmarkAll } from "./words.js";

/** Reads checked input into the message that lies at `at`. Returns a status, and leaves its offset and path in `ctx.error`. */
export type Reading = (message: StructMessage, at: number, input: Input, start: number, end: number) => Status;

/** Checks the arguments of a parse or a merge, has `read` do the work, and reports to `ctx.error`. */
export function parse(
  message: StructMessage,
  input: unknown,
  start: number | undefined,
  end: number | undefined,
  read: Reading,
): Status {
  const { $ctx: ctx, $shape: shape } = message;
  const range = isByteRange(input) ? input : undefined;
  input = asBytes(input);
  const length = range ? range.$length : lengthOf(input);
  if (start === undefined) start = 0;
  if (end === undefined) end = length;
  ctx.error.$begin(shape);
  let at: number = INVALID_ARGUMENT;
  if (ctx.unknownFields === "keep") {
    ctx.error.detail = 'optimize=memory has no room for unknownFields: "keep"';
  } else if (isIndex(start) && isIndex(end) && start <= end && end <= length) {
    if (end - start > ctx.maxMessageBytes) {
      at = SIZE_LIMIT;
      ctx.error.offset = start;
    } else if (range ? !isStale(range) : holdsBytes(input as Input, start, end)) {
      at = occupy(message);
    }
  }
  if (at < 0) {
    if (read === replaceOrCut) empty(message);
    ctx.error.status = at as Status;
    return ctx.error.status;
  }

  let bytes = range ? range.$data : (input as Uint8Array);
  let shift = range ? range.$start : 0;
  const block = message.$root.$block!;
  const ours = block.memory!.bytes;
  // Input that lies in the message itself would be overwritten while it is read.
  if (
    range
      ? bytes === ours && shift >= at * 4 && shift <= (at + shape.$rows[SIZE]!) * 4
      : block.pinned && bytes.buffer === ours.buffer
  ) {
    bytes = copyOf(bytes, shift, end);
    shift = 0;
  }
  ctx.error.status = read(message, at, bytes, start + shift, end + shift);
  if (ctx.error.offset >= 0) ctx.error.offset -= shift;
  return ctx.error.status;
}

/** `parseFrom` has nothing to roll back to, so it decodes at once. After a failure it starts again on the good prefix. */
export function replaceOrCut(message: StructMessage, at: number, input: Input, start: number, end: number): Status {
  if (SHORTCUTS) {
    const { $ctx: ctx, $shape: shape } = message;
    const memory = memoryOf(message);
    unmarkAll(memory.$words, shape, at);
    if (decodeQuickly(ctx, memory, shape, at, input, start, end, ctx.maxDepth)) return validateAt(message, at, end);
    ctx.error.$begin(shape);
  }
  empty(message);
  const status = decodeAt(message, at, input, start, end);
  if (status === OK) return validateAt(message, at, end);
  empty(message);
  decodeAt(message, at, input, start, message.$ctx.$stoppedAt);
  return status;
}

/** Merges the input into a struct of the message's type, in its block. */
export function decodeAt(message: StructMessage, at: number, input: Input, start: number, end: number): Status {
  const ctx = message.$ctx;
  const pos = decode(ctx, memoryOf(message), message.$shape, at, input, start, end, ctx.maxDepth, 0);
  return pos < 0 ? (pos as Status) : OK;
}

/** The check at the end of a call. A failure's offset is that of the end of the input. */
export function validateAt(message: StructMessage, at: number, end: number): Status {
  const { $ctx: ctx, $shape: shape } = message;
  const status = shape.$rows[CHECKED] ? validate(ctx, wordsOf(message), shape, at) : OK;
  if (status !== OK) ctx.error.offset = end;
  return status;
}
