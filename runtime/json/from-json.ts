import { replaceQuickly } from "../fields/write.js";
import { newBytes, SHORTCUTS } from "../host/host.js";
import type { Context } from "../memory/context.js";
import { failWith } from "../memory/error.js";
import { classOf, isMessage, type Message } from "../message/message.js";
import { type Failure, INVALID_ARGUMENT, OK, SIZE_LIMIT, type Status } from "../status.js";
import type { JsonOptions } from "./options.js";
import { report } from "./problems.js";
import { readQuickly } from "./quick-reader.js";
import { JsonReader } from "./reader.js";

/** A draft's buffer of up to this size is kept for the next call, since making one takes longer than a short text does. */
const LARGEST_KEPT = 4096;
let kept: Uint8Array | undefined;

/**
 * Replaces all that a message holds with ProtoJSON text. A failure changes nothing, and `describeError` then names the
 * path, line and column.
 */
export function fromJsonString(message: Message, text: string, options?: JsonOptions): Status {
  if (!isMessage(message)) return INVALID_ARGUMENT;
  const ctx = message.$ctx;
  if (typeof text !== "string") return failWith(ctx, INVALID_ARGUMENT, "expected JSON in a string");
  if (text.length > ctx.maxMessageBytes)
    return failWith(ctx, SIZE_LIMIT, `the text is over the limit of ${ctx.maxMessageBytes} characters`);
  if (!SHORTCUTS) return readPlainly(message, text, options ?? {});
  // Shortcut: the quick reader has the first try.
  const reader = new JsonReader(ctx, text, options ?? {}, kept ?? newBytes(256));
  kept = undefined;
  const draft = reader.$draft;
  const status = readQuickly(reader, classOf(message))
    ? settle(ctx, replaceQuickly(message, draft.$bytes, draft.$length) ? OK : draft.$storeIn(message, 0))
    : undefined;
  if (draft.$capacity <= LARGEST_KEPT) kept = draft.$bytes;
  return status ?? readPlainly(message, text, options ?? {});
}

export function readPlainly(message: Message, text: string, options: JsonOptions): Status {
  const ctx = message.$ctx;
  const reader = new JsonReader(ctx, text, options, newBytes(64));
  const scanner = reader.$scanner;
  const status = reader.$readText(classOf(message));
  if (status === OK) return settle(ctx, reader.$draft.$storeIn(message, 0));
  report(ctx, status as Failure, reader.$frames, `${scanner.$words} (${scanner.$lineAndColumn()})`);
  ctx.error.offset = scanner.$tokenAt;
  return status;
}

/** Reports how storing the draft went. A failure has left its path, but its offset is into the draft. */
function settle(ctx: Context, status: Status): Status {
  ctx.error.status = status;
  ctx.error.offset = -1;
  return status;
}
