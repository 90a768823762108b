// The three names that are both a class, for `instanceof` and `extends`, and the type of a value in either storage.

import type { Message as AnyMessage } from "./message/message.js";
import type { Bytes as AnyBytes, Utf8 as AnyUtf8 } from "./message/strings.js";
import { TreeMessage } from "./tree/message.js";
import { TreeBytes } from "./tree/values/bytes.js";
import { TreeUtf8 } from "./tree/values/utf8.js";

/** What every message can do. */
export type Message = AnyMessage;
export const Message: typeof TreeMessage = TreeMessage;

/** A string field's value, held as UTF-8. */
export type Utf8 = AnyUtf8;
export const Utf8: typeof TreeUtf8 = TreeUtf8;

/** A bytes field's value. */
export type Bytes = AnyBytes;
export const Bytes: typeof TreeBytes = TreeBytes;
