// Reads the input of `decode` and `encode`, but no more of it than a message could take.

import { createReadStream, fstatSync, statSync } from "node:fs";
import { decodeText } from "../support/text-file.js";
import { UserError } from "../support/user-error.js";

/** The default of the runtime's `maxMessageBytes`. */
export const MAX_PAYLOAD_BYTES = 64 * 2 ** 20;

/** Text spells a byte with several: three in hex with blanks, and four with prefixes. */
const MAX_TEXT_BYTES = 4 * MAX_PAYLOAD_BYTES;

/** So much of an input's start tells binary from text. */
const HEAD_BYTES = 4096;

export const tooLarge: string = `too large: the limit for one message, maxMessageBytes, is ${MAX_PAYLOAD_BYTES} bytes (64 MiB)`;

/** Reads a file, or standard input for "-". Throws a `UserError` as soon as the input is known to be too large. */
export async function readInput(path: string, name: string, isBinary: boolean): Promise<Uint8Array> {
  const stats = path === "-" ? fstatSync(0) : statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) throw new UserError(`${name}: no such file. Name a file, or pipe the input in.`);
  if (path === "-" && process.stdin.isTTY)
    console.error("Paste the input, then press Enter and Ctrl-D (Ctrl-Z on Windows).");

  const chunks: Buffer[] = [];
  let length = 0;
  let limit: number | undefined;
  for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
    chunks.push(chunk);
    length += chunk.length;
    // A pipe has no size, so there the bytes are counted as they come.
    const size = Math.max(length, stats.size);
    if (size <= MAX_PAYLOAD_BYTES) continue;
    limit ??= isBinary || looksBinary(chunks[0]!) ? MAX_PAYLOAD_BYTES : MAX_TEXT_BYTES;
    if (size <= limit) continue;
    const asText = limit === MAX_TEXT_BYTES ? `, or ${MAX_TEXT_BYTES} bytes of text` : "";
    throw new UserError(`${name}: ${tooLarge}${asText}`);
  }
  return Buffer.concat(chunks);
}

/** Whether the start of an input has a control character that no text has. */
export function looksBinary(input: Uint8Array): boolean {
  return /(?![\t\n\r])\p{Cc}/u.test(decodeText(input.subarray(0, HEAD_BYTES)));
}
