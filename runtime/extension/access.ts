import { type UnknownFields, unknownFieldsOf } from "../codec/unknown.js";
import { failWith } from "../error.js";
import { copyBytes, dataViewOf, moveBytes, newBytes } from "../host.js";
import { Part } from "../memory/part.js";
import { reclaim } from "../memory/storage.js";
import type { Message } from "../message/message.js";
import { writeField } from "../message/write-field.js";
import { type Failure, INVALID_ARGUMENT, OK, OUT_OF_MEMORY, type Result, type Status } from "../status.js";
import { type Extension, type ExtensionValue, NEEDS_KEEP } from "./descriptor.js";
import { decodeExtension, extensionSize, fieldOf, found, isPresent, putExtension, visit } from "./occurrences.js";

/** Whether the message has a value for the extension; for a repeated one, any element. */
export function hasExtension<M extends Message>(message: NoInfer<M>, extension: Extension<M>): boolean {
  return isExtendee(message, extension) && isPresent(message, extension);
}

/**
 * Parses an extension's value, or gives its default. The result is a copy, which holds storage until it is released.
 * Given an earlier result for the same extension, it fills that one again.
 */
export function getExtension<M extends Message, Value>(
  message: NoInfer<M>,
  extension: Extension<M, Value>,
  reuse?: ExtensionValue<NoInfer<Value>>,
): Result<ExtensionValue<Value>> {
  const refusal = check(message, extension);
  if (refusal !== OK) return refusal;
  const holder = reuse ?? new extension.$holder(message.$ctx);
  if (!(holder instanceof extension.$holder))
    return failWith(message.$ctx, INVALID_ARGUMENT, "the value to reuse is not one of this extension");
  const status = decodeExtension(message, extension, holder);
  if (status === OK) return holder as unknown as ExtensionValue<Value>;
  holder.release();
  return status;
}

/** Replaces an extension's value with a copy of this one. A failure changes nothing. */
export function setExtension<M extends Message, In>(
  message: NoInfer<M>,
  extension: Extension<M, unknown, In>,
  value: NoInfer<In>,
): Status {
  const encoded = check(message, extension) || encode(message, extension, value);
  if (typeof encoded === "number") return encoded;
  if (encoded.length === 0) return clearExtension(message, extension);
  const length = lengthOfOthers(message.$unknown, extension) + encoded.length;
  if (!makeRoom(message, length)) {
    reclaim(message);
    if (!makeRoom(message, length)) return OUT_OF_MEMORY;
  }
  const unknown = message.$unknown!;
  unknown.$own();
  const at = unknown.$start + remove(unknown, extension);
  moveBytes(unknown.$data, at + encoded.length, at, unknown.$start + unknown.$length - at);
  copyBytes(unknown.$data, at, encoded, 0, encoded.length);
  unknown.$length = length;
  return OK;
}

/** Removes all that the message has under the extension's number. */
export function clearExtension<M extends Message>(message: NoInfer<M>, extension: Extension<M>): Status {
  if (!isExtendee(message, extension)) return INVALID_ARGUMENT;
  if (message.$unknown) remove(message.$unknown, extension);
  return OK;
}

function isExtendee(message: Message, extension: Extension): boolean {
  return message instanceof Part && message.constructor === extension?.extendee;
}

function check(message: Message, extension: Extension): Status {
  if (!(message instanceof Part)) return INVALID_ARGUMENT;
  const ctx = message.$ctx;
  if (!isExtendee(message, extension)) return failWith(ctx, INVALID_ARGUMENT, "not an extension of this message");
  return ctx.unknownFields === "keep" ? OK : failWith(ctx, INVALID_ARGUMENT, NEEDS_KEEP);
}

/** The occurrences for a value, in a new array, so that the budget never has to hold both them and the holder. */
function encode(message: Message, extension: Extension, value: unknown): Uint8Array | Failure {
  const holder = new extension.$holder(message.$ctx);
  const size = writeField(holder, fieldOf(extension), value) || extensionSize(extension, holder);
  const bytes = size < 0 ? undefined : newBytes(size);
  if (bytes) putExtension(extension, holder, bytes, dataViewOf(bytes), size, 0);
  holder.release();
  return bytes ?? (size as Failure);
}

function makeRoom(message: Message, length: number): boolean {
  return unknownFieldsOf(message)?.$room(length) === OK;
}

function lengthOfOthers(unknown: UnknownFields | undefined, extension: Extension): number {
  let length = 0;
  for (let pos = 0; unknown && pos < unknown.$length; ) {
    const next = visit(unknown, pos, extension.$inMessageSet);
    if (found.$number !== extension.number) length += next - pos;
    pos = next;
  }
  return length;
}

/**
 * Removes an extension's occurrences, and returns where new ones belong: before the first of a higher number. So the
 * order in which extensions are set shows neither on the wire nor to `equals`.
 */
function remove(unknown: UnknownFields, extension: Extension): number {
  const start = unknown.$start;
  let length = 0;
  let place = -1;
  for (let pos = 0; pos < unknown.$length; ) {
    const next = visit(unknown, pos, extension.$inMessageSet);
    if (found.$number > extension.number && place < 0) place = length;
    if (found.$number !== extension.number) {
      if (length < pos) moveBytes(unknown.$data, start + length, start + pos, next - pos);
      length += next - pos;
    }
    pos = next;
  }
  unknown.$length = length;
  return place < 0 ? length : place;
}
