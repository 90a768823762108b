import { asBytes, SHORTCUTS } from "../host/host.js";
import { type ByteRange, copyOf, holdsBytes, type Input, isByteRange, lengthOf } from "../protocol/bytes.js";
import { isIndex } from "../protocol/numbers.js";
import { INVALID_ARGUMENT, OK, SIZE_LIMIT, type Status } from "../status.js";
import { empty, occupy } from "./block.js";
import { isChecked, validate } from "./check.js";
import { decode } from "./decoder.js";
import { isStale, memoryOf, wordsOf } from "./handle.js";
import { SIZE } from "./layout.js";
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
      ctx.error.$atByte(start);
    } else if (range ? !isStale(range) : holdsBytes(input as Input, start, end)) {
      at = occupy(message);
    }
  }
  if (at < 0 && read === replaceOrCut) empty(message);
  const status = at < 0 ? (at as Status) : readApart(message, at, input as Input, range, start, end, read);
  ctx.error.status = status;
  return status;
}

/** Input that lies in the message itself would be overwritten while it is read, so it is copied first. */
function readApart(
  message: StructMessage,
  at: number,
  input: Input,
  range: ByteRange | undefined,
  start: number,
  end: number,
  read: Reading,
): Status {
  const block = message.$root.$block!;
  if (!range) {
    const isOurs = block.pinned && (input as Uint8Array).buffer === block.memory!.bytes.buffer;
    return read(message, at, isOurs ? copyOf(input, 0, end) : input, start, end);
  }
  const { $data: bytes, $start: shift } = range;
  if (bytes === block.memory!.bytes && shift >= at * 4 && shift <= (at + message.$shape.$rows[SIZE]!) * 4)
    return read(message, at, copyOf(bytes, shift, end), start, end);
  const status = read(message, at, bytes, start + shift, end + shift);
  if (message.$ctx.error.offset >= 0) message.$ctx.error.offset -= shift;
  return status;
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
  const status = isChecked(shape) ? validate(ctx, wordsOf(message), shape, at) : OK;
  if (status !== OK) ctx.error.$atByte(end);
  return status;
}
