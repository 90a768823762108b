// The three names that are both a class, for `instanceof` and `extends`, and the type of a value in either storage.

import { HAS_INSTANCE } from "./host/host.js";
import { MAY_HAVE_STRUCTS, MAY_HAVE_TREES } from "./host/program.js";
import { type Message as AnyMessage, isMessage } from "./message/message.js";
import type { Bytes as AnyBytes, Utf8 as AnyUtf8 } from "./message/strings.js";
import { isByteRange } from "./protocol/bytes.js";
import { TreeMessage } from "./tree/message.js";
import { TreeBytes } from "./tree/values/bytes.js";
import { TreeUtf8 } from "./tree/values/utf8.js";

/** What every message can do. */
export type Message = AnyMessage;
export const Message: typeof TreeMessage = MAY_HAVE_STRUCTS
  ? /*@__PURE__*/ recognizing(MAY_HAVE_TREES && TreeMessage, isMessage)
  : TreeMessage;

/** A string field's value, held as UTF-8. */
export type Utf8 = AnyUtf8;
export const Utf8: typeof TreeUtf8 = MAY_HAVE_STRUCTS
  ? /*@__PURE__*/ recognizing(MAY_HAVE_TREES && TreeUtf8, (value) => isByteRange(value) && value.$isText())
  : TreeUtf8;

/** A bytes field's value. */
export type Bytes = AnyBytes;
export const Bytes: typeof TreeBytes = MAY_HAVE_STRUCTS
  ? /*@__PURE__*/ recognizing(MAY_HAVE_TREES && TreeBytes, (value) => isByteRange(value) && !value.$isText())
  : TreeBytes;

/**
 * Makes `instanceof` hold for the values of struct storage too, which share no code with the class. A bundle without
 * object storage has no such class, and any function will do.
 */
function recognizing<C extends { prototype: object }>(treeClass: C | false, test: (value: unknown) => boolean): C {
  const type = treeClass || ((() => {}) as unknown as C);
  return Object.defineProperty(type, HAS_INSTANCE, {
    value(this: C, value: unknown): boolean {
      if (!MAY_HAVE_TREES || this === type) return test(value);
      // A subclass inherits this method, and gets the usual answer.
      while (value && typeof value === "object") {
        value = Object.getPrototypeOf(value);
        if (value === this.prototype) return true;
      }
      return false;
    },
  });
}
