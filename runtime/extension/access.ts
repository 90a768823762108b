import { isStruct } from "../fields/storage.js";
import { writeUnknown } from "../fields/write.js";
import { copyBytes, moveBytes, newBytes } from "../host/host.js";
import { MAY_HAVE_STRUCTS } from "../host/program.js";
import { failWith } from "../memory/error.js";
import { type Extension, type ExtensionValue, NEEDS_KEEP } from "../message/extension.js";
import { isMessage, type Message } from "../message/message.js";
import { copyOf, type Input } from "../protocol/bytes.js";
import { Writer } from "../protocol/writer.js";
import { type Failure, INVALID_ARGUMENT, OK, type Result, type Status } from "../status.js";
import {
  decodeExtension,
  extensionSize,
  fieldOf,
  isPresent,
  putExtension,
  visit,
  visitedNumber,
} from "./occurrences.js";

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
  return splice(message, extension, encoded);
}

/** Removes all that the message has under the extension's number. */
export function clearExtension<M extends Message>(message: NoInfer<M>, extension: Extension<M>): Status {
  if (!isExtendee(message, extension)) return INVALID_ARGUMENT;
  return splice(message, extension, []);
}

function isExtendee(message: Message, extension: Extension): boolean {
  return isMessage(message) && message.constructor === extension?.extendee;
}

function check(message: Message, extension: Extension): Status {
  if (!isMessage(message)) return INVALID_ARGUMENT;
  const ctx = message.$ctx;
  if (!isExtendee(message, extension)) return failWith(ctx, INVALID_ARGUMENT, "not an extension of this message");
  if (MAY_HAVE_STRUCTS && isStruct(extension.$holder))
    return failWith(ctx, INVALID_ARGUMENT, "optimize=memory has no room for extensions");
  return ctx.unknownFields === "keep" ? OK : failWith(ctx, INVALID_ARGUMENT, NEEDS_KEEP);
}

/** The occurrences for a value, in a new array, so that the budget never has to hold both them and the holder. */
function encode(message: Message, extension: Extension, value: unknown): Uint8Array | Failure {
  const holder = new extension.$holder(message.$ctx);
  const size = holder.$write(fieldOf(extension), value) || extensionSize(extension, holder);
  const bytes = size < 0 ? undefined : newBytes(size);
  if (bytes) putExtension(extension, holder, new Writer(bytes));
  holder.release();
  return bytes ?? (size as Failure);
}

/**
 * Puts these bytes in place of an extension's occurrences, before the first of a higher number. So the order in which
 * extensions are set shows neither on the wire nor to `equals`.
 */
function splice(message: Message, extension: Extension, occurrences: Input): Status {
  const unknown = message.$unknown;
  const size = unknown ? unknown.$length : 0;
  if (size + occurrences.length === 0) return OK;
  const bytes = newBytes(size + occurrences.length);
  let length = 0;
  let place = -1;
  for (let pos = 0; pos < size; ) {
    const next = visit(message, pos, extension.$inMessageSet);
    if (visitedNumber() > extension.number && place < 0) place = length;
    if (visitedNumber() !== extension.number) {
      copyBytes(bytes, length, unknown!.$data, unknown!.$start + pos, next - pos);
      length += next - pos;
    }
    pos = next;
  }
  if (place < 0) place = length;
  moveBytes(bytes, place + occurrences.length, place, length - place);
  copyBytes(bytes, place, occurrences, 0, occurrences.length);
  return writeUnknown(message, copyOf(bytes, 0, length + occurrences.length));
}
