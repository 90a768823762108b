import { SHORTCUTS } from "../host/host.js";
import { isMessage, type Message } from "../message/message.js";
import { INVALID_ARGUMENT, OK, OUTPUT_FULL, type Result } from "../status.js";
import type { JsonOptions } from "./options.js";
import { report } from "./problems.js";
import { writeQuickly } from "./quick-writer.js";
import { JsonWriter } from "./writer.js";

/** A message as canonical ProtoJSON. After a failure, `describeError` names the path. */
export function toJsonString(message: Message, options?: JsonOptions): Result<string> {
  if (!isMessage(message)) return INVALID_ARGUMENT;
  // Shortcut: the quick writer has the first try.
  return (SHORTCUTS && writeQuickly(message, options ?? {})) || writePlainly(message, options ?? {});
}

export function writePlainly(message: Message, options: JsonOptions): Result<string> {
  const ctx = message.$ctx;
  const writer = new JsonWriter(ctx, options, "\n");
  const status = writer.$write(message, ctx.maxDepth);
  if (status !== OK) return report(ctx, status, writer.$frames, writer.$out.$words);
  return writer.$out.$finish() ?? report(ctx, OUTPUT_FULL, [], "the text is longer than a string can be");
}
