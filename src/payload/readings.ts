// Works out whether input is a payload itself, or spells one in hex, base64 or a dump.
// Some inputs can be read in several ways.

import { decodeText } from "../support/text-file.js";
import { isDump, parseDump } from "./dump.js";
import { looksBinary } from "./input.js";
import { parseBase64, parseHex } from "./text-forms.js";

export const forms = ["binary", "hex", "base64", "dump"] as const;
export type Form = (typeof forms)[number];

export interface Reading {
  readonly form: Form;
  readonly bytes: Uint8Array;
  /** What the user should know of how the form was picked. */
  readonly note?: string;
}

const parsers = { hex: parseHex, base64: parseBase64, dump: parseDump };

const OFFSETS_AS_DATA = "the first column may hold offsets, but was read as data: if it does, pass --from dump";

/** Input in a form that the user named, or what is wrong with it. A dump that can be nothing else counts as hex. */
export function readAs(input: Uint8Array, form: Form): Reading | string {
  return form === "binary" ? { form, bytes: input } : readText(decodeText(input), form);
}

function readText(text: string, named: keyof typeof parsers): Reading | string {
  const verdict = named === "hex" ? isDump(text) : "no";
  const form = verdict === "yes" ? "dump" : named;
  const bytes = parsers[form](text);
  if (typeof bytes === "string") return `${form === "dump" ? "cannot read the dump" : `not ${form}`}: ${bytes}`;
  return verdict === "maybe" ? { form, bytes, note: OFFSETS_AS_DATA } : { form, bytes };
}

/**
 * Input in the likeliest form, or what is wrong with it. `fits` says whether bytes parse as the message with nothing
 * unknown. The first form that fits wins, of hex, dump, base64 and binary; if none does, the first that the input
 * looks like.
 */
export function detect(input: Uint8Array, fits: (bytes: Uint8Array) => boolean): Reading | string {
  const binary: Reading = { form: "binary", bytes: input };
  if (input.length === 0 || looksBinary(input)) return binary;
  const text = decodeText(input);
  const dumpVerdict = isDump(text);
  if (dumpVerdict !== "yes" && /[^\s -~]|[\v\f]/.test(text)) {
    // Hex with a typographic slip, such as a dash from a word processor, is still meant as hex.
    const hex = /^\s*((0x)?[\da-f]{2}[\s:,]+){2}/i.test(text) && !fits(input) && readText(text, "hex");
    return typeof hex === "string" ? hex : binary;
  }

  const hex = readText(text, "hex");
  // Text with blanks inside a line, or with prefixes, is faulty hex sooner than base64.
  const looksLikeHex = /\S[^\S\r\n]+\S|^\s*0x/.test(text) || /^[\da-f\s]*$/i.test(text);
  const base64 = readText(text, "base64");
  const candidates = [hex];
  if (dumpVerdict === "maybe") candidates.push(readText(text, "dump"));
  if (dumpVerdict !== "yes") candidates.push(base64);
  const possible = [...candidates, binary].filter((reading) => typeof reading !== "string");
  const fitting = possible.filter(({ bytes }) => bytes.length > 0 && fits(bytes));
  const likeliest = typeof hex !== "string" || looksLikeHex ? hex : base64;
  const [chosen, rival] = fitting;
  if (chosen === undefined) {
    if (typeof likeliest !== "string" || dumpVerdict === "yes") return likeliest;
    return `${likeliest === base64 ? `${hex}\n` : ""}${likeliest}\nIf the input is binary, pass --from binary.`;
  }
  if (rival) return { ...chosen, note: `read as ${chosen.form}, but it also parses as ${rival.form}: see --from` };
  const isPlain = chosen === likeliest || (chosen === binary && possible.length === 1);
  return isPlain ? chosen : { ...chosen, note: `read as ${chosen.form}, the only form in which it parses: see --from` };
}
