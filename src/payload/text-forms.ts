// Payloads as people paste them.

/** The bytes that a text spells, or what is wrong with it. */
export type Spelling = Uint8Array | string;

const WORDS = /[^\s,:;|_'"[\]{}()-]+/g;
const PREFIX = /0x|\\x/i;
/** What stands around an array in C, in the output of `xxd -i`, and after gdb's `print/x`. */
const DECLARATION = /^\s*(?:\$\d+|\w[\w ]{0,200}\[\d*\]) *=(?=\s*\{)|(?<=\};)\s*unsigned int \w+ = \d+;\s*$/gi;

/** Takes either case, any grouping, and `0x` or `\x` before bytes or groups. */
export function parseHex(pasted: string): Spelling {
  const text = pasted.replace(DECLARATION, (declaration) => declaration.replace(/\S/g, " "));
  const stray = /(?<![0\\])x|\\(?!x)|[^\da-fx\\\s,:;|_'"[\]{}()-]/iu.exec(text);
  if (stray) return `${JSON.stringify(stray[0])} at ${placeOf(text, stray.index)} is not a hex digit`;
  const hasPrefixes = PREFIX.test(text);
  if (!hasPrefixes && /[[{(]\s*\d+\s*(,[\d\s,]*)?[\]})]/.test(text))
    return "a list in brackets may be decimal: write each byte with 0x";
  // Without prefixes, a long run may have been wrapped in the middle of a byte.
  const isRun = !hasPrefixes && /^[\da-f\r\n]*$/i.test(text.trim());
  const bytes = Buffer.alloc(Math.ceil(text.length / 2));
  let length = 0;
  for (const [word] of (isRun ? text.replace(/\s/g, "") : text).matchAll(WORDS)) {
    for (const [index, group] of word.split(PREFIX).entries()) {
      if (index > 0 && group === "") return `${shortened(word)} has a prefix without digits`;
      const digits = index > 0 ? group.padStart(2, "0") : group;
      if (digits.length % 2 === 1) return `${shortened(word)} has an odd number of digits`;
      length += bytes.write(digits, length, "hex");
    }
  }
  return bytes.subarray(0, length);
}

/** Takes the standard and the URL-safe alphabet, with or without padding, in any number of lines, and in quotes. */
export function parseBase64(text: string): Spelling {
  const body = text.replace(/^(\s*)(["'])(.*)\2(\s*)$/s, "$1 $3$4");
  const stray = /[^\w+/=\s-]|=(?=\s*[^=\s])/u.exec(body);
  if (stray) return `${JSON.stringify(stray[0])} at ${placeOf(body, stray.index)} does not belong there`;
  const digits = body.replace(/[\s=]/g, "");
  return digits.length % 4 === 1 ? "it has one character too many, or is cut short" : Buffer.from(digits, "base64");
}

export function toHex(bytes: Uint8Array, separator: string): string {
  return Buffer.from(bytes)
    .toString("hex")
    .replace(/..(?=.)/g, `$&${separator}`);
}

function placeOf(text: string, index: number): string {
  const lines = text.slice(0, index).split("\n");
  return `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
}

/** In quotes, and cut to a length that suits a message. */
export function shortened(word: string): string {
  return JSON.stringify(word.length > 24 ? `${word.slice(0, 20)}...` : word);
}
