// Works out whether input is a payload itself, or spells one in hex or base64. Some inputs can be read in several ways.

import { decodeText } from "../support/text-file.js";
import { parseBase64, parseHex } from "./text-forms.js";

export const forms = ["binary", "hex", "base64"] as const;
export type Form = (typeof forms)[number];

export interface Reading {
  readonly form: Form;
  readonly bytes: Uint8Array;
  /** What the user should know of how the form was picked. */
  readonly note?: string;
}

/** Input in a form that the user named, or what is wrong with it. */
export function readAs(input: Uint8Array, form: Form): Reading | string {
  const bytes = form === "binary" ? input : (form === "hex" ? parseHex : parseBase64)(decodeText(input));
  return typeof bytes === "string" ? `not ${form}: ${bytes}` : { form, bytes };
}

/**
 * Input in the likeliest form, or what is wrong with it. `fits` says whether bytes parse as the message with nothing
 * unknown. The first form that fits wins, of hex, base64 and binary; if none does, the first that the input looks like.
 */
export function detect(input: Uint8Array, fits: (bytes: Uint8Array) => boolean): Reading | string {
  const binary: Reading = { form: "binary", bytes: input };
  const text = decodeText(input);
  if (input.length === 0 || /[^\s -~]/.test(text) || /[\v\f]/.test(text)) {
    // Hex with a typographic slip, such as a dash from a word processor, is still meant as hex.
    const isText = !/(?![\t\n\r])\p{Cc}/u.test(text) && /^\s*((0x)?[\da-f]{2}[\s:,]+){2}/i.test(text);
    const hex = isText && !fits(input) && readAs(input, "hex");
    return typeof hex === "string" ? hex : binary;
  }

  const hex = readAs(input, "hex");
  // Text with blanks inside a line, or with prefixes, is faulty hex sooner than base64.
  const looksLikeHex = /\S[^\S\r\n]+\S|^\s*0x/.test(text) || /^[\da-f\s]*$/i.test(text);
  const base64 = readAs(input, "base64");
  const possible = [hex, base64, binary].filter((reading) => typeof reading !== "string");
  const fitting = possible.filter(({ bytes }) => bytes.length > 0 && fits(bytes));
  const likeliest = typeof hex !== "string" || looksLikeHex ? hex : base64;
  const [chosen, rival] = fitting;
  if (chosen === undefined) {
    if (typeof likeliest !== "string") return likeliest;
    return `${likeliest === base64 ? `${hex}\n` : ""}${likeliest}\nIf the input is binary, pass --from binary.`;
  }
  if (rival) return { ...chosen, note: `read as ${chosen.form}, but it also parses as ${rival.form}: see --from` };
  const isPlain = chosen === likeliest || (chosen === binary && possible.length === 1);
  return isPlain ? chosen : { ...chosen, note: `read as ${chosen.form}, the only form in which it parses: see --from` };
}
