import type { List } from "./collections.js";
import type { Message, MessageClass } from "./message.js";

/** What a repeated extension is set to. A string has the shape of a list, but is none. */
export type ListInput<T> = (ArrayLike<T> | List<T>) & object;

/** An extension of the message `M`. Reading it gives a `Value`, and writing it takes an `In`. */
export interface Extension<M extends Message = Message, Value = unknown, In = unknown> {
  readonly extendee: MessageClass<M>;
  readonly number: number;
  /** A message whose only field is the extension, so that the ordinary codec reads, checks and writes its values. */
  readonly $holder: MessageClass;
  /** The extendee has the option `message_set_wire_format`. */
  readonly $inMessageSet: boolean;
  /** Never there: it only carries the types. */
  readonly $types?: readonly [Value, In];
}

/** What `getExtension` gives. Like a message, it holds storage of its context until it is released. */
export interface ExtensionValue<Value> {
  readonly value: Value;
  release(): void;
}

export const NEEDS_KEEP = 'extensions need a context with unknownFields: "keep"';

/** The word that generated code makes an extension with. */
export function $extension<M extends Message, Value, In>(
  extendee: MessageClass<M>,
  number: number,
  holder: MessageClass,
  inMessageSet: boolean = false,
): Extension<M, Value, In> {
  return { extendee, number, $holder: holder, $inMessageSet: inMessageSet };
}
