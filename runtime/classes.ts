// The three names that are both a class, for `instanceof` and `extends`, and the type of a value in either storage.

import { MAY_HAVE_STRUCTS } from "./host/program.js";
import { type Message as AnyMessage, isMessage } from "./message/message.js";
import type { Bytes as AnyBytes, Utf8 as AnyUtf8 } from "./message/strings.js";
import { isByteRange } from "./protocol/bytes.js";
import { TreeMessage } from "./tree/message.js";
import { TreeBytes } from "./tree/values/bytes.js";
import { TreeUtf8 } from "./tree/values/utf8.js";

/** What every message can do. */
export type Message = AnyMessage;
export const Message: typeof TreeMessage = /*@__PURE__*/ recognizing(TreeMessage, isMessage);

/** A string field's value, held as UTF-8. */
export type Utf8 = AnyUtf8;
export const Utf8: typeof TreeUtf8 = /*@__PURE__*/ recognizing(
  TreeUtf8,
  (value) => isByteRange(value) && value.$isText(),
);

/** A bytes field's value. */
export type Bytes = AnyBytes;
export const Bytes: typeof TreeBytes = /*@__PURE__*/ recognizing(
  TreeBytes,
  (value) => isByteRange(value) && !value.$isText(),
);

/** Makes `instanceof` hold for the values of struct storage too, which share no code with the class. */
function recognizing<C extends object>(type: C, test: (value: unknown) => boolean): C {
  if (!MAY_HAVE_STRUCTS || typeof Symbol !== "function" || !Symbol.hasInstance) return type;
  return Object.defineProperty(type, Symbol.hasInstance, {
    value(this: C, value: unknown): boolean {
      return this === type ? test(value) : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
