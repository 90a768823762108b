import { describeError, failWith } from "../memory/error.js";
import { classOf, isMessage, type Message, toBytes, typeNameOf } from "../message/message.js";
import type { Bytes, BytesSource, Utf8 } from "../message/strings.js";
import { INVALID_ARGUMENT, NEEDS_REFLECTION, OK, type Result, type Status } from "../status.js";
import { isWellKnown, refuseTarget } from "./target.js";

/** An Any, of this module or as `optimize=memory` generates it. */
interface AnyMessage extends Message {
  readonly typeUrl: Utf8;
  readonly value: Bytes;
  setTypeUrl(value: string | Utf8): Status;
  setValue(value: BytesSource): Status;
}

const NAME_IS_MISSING = "pass the type's name, or generate it with reflection=true";

/** The full name of the type that an Any holds: its URL from the last slash on. */
export function anyTypeName(any: AnyMessage): string {
  const url = any.typeUrl.toString();
  return url.slice(url.lastIndexOf("/") + 1);
}

/**
 * Makes an Any hold a message. A failure changes nothing.
 *
 * @param typeName The message's full name in the schema. It is needed without `reflection=true`.
 */
export function anyPack(any: AnyMessage, message: Message, typeName?: string): Status {
  const name = nameFor(any, message, typeName);
  if (typeof name !== "string") return name;
  const bytes = toBytes(message);
  if (typeof bytes === "number")
    return failWith(any.$ctx, bytes, `the message to pack: ${describeError(message.$ctx)}`);
  const oldUrl = any.typeUrl.toString();
  const status = any.setTypeUrl(`type.googleapis.com/${name}`) || any.setValue(bytes);
  // The old URL fits again, since a refused value has taken no room.
  if (status !== OK) any.setTypeUrl(oldUrl);
  return status;
}

/**
 * Parses what an Any holds into a message, as `parseFrom` does. If it holds another type, the answer is
 * `InvalidArgument`, and the message stays as it is.
 *
 * @param typeName The message's full name in the schema. It is needed without `reflection=true`.
 */
export function anyUnpack(any: AnyMessage, message: Message, typeName?: string): Status {
  const name = nameFor(any, message, typeName);
  if (typeof name !== "string") return name;
  const held = anyTypeName(any);
  if (held === name) return message.parseFrom(any.value);
  return failWith(message.$ctx, INVALID_ARGUMENT, `the Any holds ${held || "nothing"}, not ${name}`);
}

function nameFor(any: AnyMessage, message: Message, given: string | undefined): Result<string> {
  if (!isWellKnown(any, "Any")) return refuseTarget(any, "Any");
  if (!isMessage(message)) return failWith(any.$ctx, INVALID_ARGUMENT, "expected a message");
  const own = typeNameOf(classOf(message));
  const name = given ?? own;
  if (name === undefined) return failWith(any.$ctx, NEEDS_REFLECTION, NAME_IS_MISSING);
  const isRight = typeof name === "string" && name === (own ?? name);
  return isRight ? name : failWith(any.$ctx, INVALID_ARGUMENT, "that is not the name of the message's type");
}
