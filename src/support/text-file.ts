import { isUtf8 } from "node:buffer";

/**
 * Decodes a text file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark, or UTF-32
 * with one. A line that is none of these is read as Windows-1252, in which every byte is a character. Line ends are
 * left alone.
 */
export function decodeText(bytes: Uint8Array): string {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xff, 0xfe, 0, 0)) return decodeUtf32(bytes, true);
  if (startsWith(0, 0, 0xfe, 0xff)) return decodeUtf32(bytes, false);
  if (startsWith(0xff, 0xfe)) return new TextDecoder("utf-16le").decode(bytes);
  if (startsWith(0xfe, 0xff)) return new TextDecoder("utf-16be").decode(bytes);
  if (startsWith(0xef, 0xbb, 0xbf)) return decodeByLine(bytes.subarray(3));
  try {
    return new TextDecoder(unmarkedUtf16(bytes) ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decodeByLine(bytes);
  }
}

/** Where Windows-1252 differs from Latin-1: the bytes from 0x80 to 0x9f. Some releases of Node confuse the two. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** One old comment in a UTF-8 file must not change what the other lines say. */
function decodeByLine(bytes: Uint8Array): string {
  const latin1 = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  return latin1.replace(/[^\r\n]+/g, (line) => {
    const raw = Buffer.from(line, "latin1");
    return isUtf8(raw) ? raw.toString() : line.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]!);
  });
}

/** Text has no NUL, but in UTF-16 every ASCII character has a zero byte, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  let balance = 0;
  for (let index = 0; index < bytes.length; index++) {
    if (bytes[index] === 0) balance += index % 2 === 1 ? 1 : -1;
  }
  // One character in eight is enough: the rest may be comments in another script.
  if (bytes.length % 2 === 1 || Math.abs(balance) * 16 <= bytes.length) return undefined;
  return balance > 0 ? "utf-16le" : "utf-16be";
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let offset = 4; offset < bytes.length; offset += 4) {
    const codePoint = offset + 4 <= bytes.length ? view.getUint32(offset, littleEndian) : Infinity;
    text += codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : "\ufffd";
  }
  return text;
}
