// How reading and writing say what went wrong, and where.

import type { Context } from "../memory/context.js";
import { failWith } from "../memory/error.js";
import { type Failure, INVALID_ARGUMENT, NEEDS_REFLECTION } from "../status.js";
import type { Registry } from "./options.js";

/** What went wrong, in words. The status travels as the return value. */
export class Problem {
  $words: string = "";

  $fail(status: Failure, words: string): Failure {
    this.$words = words;
    return status;
  }
}

/** An open object or array, and the member of it that is being read or written. */
export interface Place {
  /** A field's name, a map's key or a list's index; undefined between members. */
  $member: string | number | undefined;
  /** The field's number, or 0 if the member is not a field. */
  $fieldNumber: number;
}

const LONGEST_QUOTE = 80;

/** Quotes input in an error, which stays short and printable whatever the input is. */
export function excerpt(text: string): string {
  let end = Math.min(text.length, LONGEST_QUOTE);
  if (text.charCodeAt(end - 1) >> 10 === 0x36) end--;
  return JSON.stringify(end < text.length ? `${text.slice(0, end)}...` : text);
}

function stepOf({ $member: member, $fieldNumber: number }: Place): string {
  if (typeof member !== "string") return member === undefined ? "" : `[${member}]`;
  return number > 0 ? `.${member}` : `[${excerpt(member)}]`;
}

/** Reports to `ctx.error`, with a path such as `items[2].counters["a"]` before the words. */
export function report(ctx: Context, status: Failure, places: readonly Place[], words: string): Failure {
  const path = places.map(stepOf).join("").replace(/^\./, "");
  failWith(ctx, status, path === "" ? words : `${path}: ${words}`);
  for (let i = places.length - 1; i >= 0; i--) {
    if (places[i]!.$member !== undefined && places[i]!.$fieldNumber > 0) ctx.error.$inField(places[i]!.$fieldNumber);
  }
  return status;
}

export function unknownType(problem: Problem, registry: Registry, url: string): Failure {
  if (url.indexOf("/") < 0) return problem.$fail(INVALID_ARGUMENT, `the type URL ${excerpt(url)} has no slash`);
  const words = `${excerpt(url)} is not in the option "types"`;
  if (!registry.$hasNameless()) return problem.$fail(INVALID_ARGUMENT, words);
  return problem.$fail(NEEDS_REFLECTION, `${words}, or its file was generated without reflection=true`);
}
