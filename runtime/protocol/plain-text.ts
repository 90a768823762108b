import { BYTE_CHARACTERS, UTF16_STRINGS } from "../host/host.js";
import type { Input } from "./bytes.js";
import { decodeUtf8 } from "./to-text.js";
import { wellFormedEnd } from "./unicode.js";

/** UTF-8 as a string, in the least code. Each byte that is not part of a well-formed sequence becomes U+FFFD. */
export function decodePlainly(bytes: Input, pos: number, end: number): string {
  if (BYTE_CHARACTERS) return decodeUtf8(bytes, pos, end);
  let text = "";
  while (pos < end) {
    // Some engines copy a string to append to it, so the characters are gathered in short pieces.
    let piece = "";
    while (pos < end && piece.length < 64) {
      let point = bytes[pos]!;
      const size = point < 0xc0 ? 1 : point < 0xe0 ? 2 : point < 0xf0 ? 3 : 4;
      const stop = pos + size;
      if (point < 0x80 || stop > end || wellFormedEnd(bytes, pos, stop) < stop) {
        if (point > 0x7f) point = 0xfffd;
        pos++;
      } else {
        for (point &= 0x7f >> size; ++pos < stop; ) point = (point << 6) | (bytes[pos]! & 63);
      }
      const isPair = UTF16_STRINGS && point > 0xffff;
      piece += isPair
        ? String.fromCharCode(0xd7c0 + (point >> 10), 0xdc00 | (point & 0x3ff))
        : String.fromCharCode(point);
    }
    text += piece;
  }
  return text;
}
