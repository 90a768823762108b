// From bytes to a plain object and back, by way of a message that lasts only for the call.

import { isBytes, SHORTCUTS } from "../host/host.js";
import { MAY_HAVE_TREES } from "../host/program.js";
import type { Context } from "../memory/context.js";
import { failWith } from "../memory/error.js";
import { isMessageClass, type Message, type MessageClass, toBytes } from "../message/message.js";
import type { BytesSource } from "../message/strings.js";
import { INVALID_ARGUMENT, type Result } from "../status.js";
import type { TreeClass } from "../tree/message.js";
import { assign } from "./assign.js";
import { isTree, quickDecode, quickEncode } from "./quick/index.js";
import { toObject } from "./to-object.js";
import type { AssignOptions, CheckedOptions, MessageSource, NullUnder, ObjectOptions, PlainObject } from "./types.js";

/** Parses bytes, within every bound and the budget, and gives what `toObject` would. Nothing is left to release. */
export function decodeObject<M extends Message, const O extends ObjectOptions = Record<never, never>>(
  ctx: Context,
  type: MessageClass<M>,
  bytes: BytesSource,
  options?: O & CheckedOptions<M, O>,
): Result<PlainObject<M, O>> {
  if (SHORTCUTS && MAY_HAVE_TREES && isQuick(ctx, type) && isBytes(bytes)) {
    const plain = quickDecode(ctx, type, bytes, options);
    if (plain) return plain as PlainObject<M, O>;
  }
  return withMessage(ctx, type, (message) => message.parseFrom(bytes) || toObject<M, O>(message, options));
}

/** Serializes what `assign` takes into a new array, within every bound and the budget. Nothing is left to release. */
export function encodeObject<M extends Message, const O extends AssignOptions = Record<never, never>>(
  ctx: Context,
  type: MessageClass<M>,
  init: NoInfer<MessageSource<M, NullUnder<O>> | NullUnder<O>>,
  options?: O,
): Result<Uint8Array> {
  if (SHORTCUTS && MAY_HAVE_TREES && options === undefined && isQuick(ctx, type)) {
    const bytes = quickEncode(ctx, type, init);
    if (bytes) return bytes;
  }
  return withMessage(ctx, type, (message) => assign<M, O>(message, init, options) || toBytes(message));
}

function isQuick(ctx: Context, type: MessageClass): type is TreeClass {
  return ctx?.allocator !== undefined && isMessageClass(type) && isTree(type);
}

function withMessage<M extends Message, T>(
  ctx: Context,
  type: MessageClass<M>,
  use: (message: M) => Result<T>,
): Result<T> {
  if (!ctx?.allocator) return INVALID_ARGUMENT;
  if (!isMessageClass(type)) return failWith(ctx, INVALID_ARGUMENT, "expected a message class");
  const message = type.create(ctx) as M;
  const result = use(message);
  message.release();
  return result;
}
