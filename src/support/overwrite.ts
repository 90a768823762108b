import { fstatSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { displayPath } from "./paths.js";
import { UserError } from "./user-error.js";

/** In place of a path: the file that the shell has put on a standard stream, if it is one. */
export const STANDARD_INPUT = 0;
export const STANDARD_OUTPUT = 1;

type Place = string | typeof STANDARD_INPUT | typeof STANDARD_OUTPUT;

/** Throws a `UserError` if an output is one of the inputs, under any name: by another path, or through a link. */
export function refuseToOverwrite(outputs: Iterable<Place>, inputs: readonly Place[]): void {
  const byIdentity = new Map(inputs.map((input) => [identityOf(input), input]));
  byIdentity.delete(undefined);
  for (const output of outputs) {
    const input = byIdentity.get(identityOf(output));
    if (input === undefined) continue;
    const alias = nameOf(input) === nameOf(output) ? "" : `, as ${nameOf(input)}`;
    throw new UserError(
      `${nameOf(output)}: not written: this is an input of the command${alias}. Write to another file.`,
    );
  }
}

function nameOf(place: Place): string {
  if (typeof place === "string") return displayPath(resolve(place));
  return place === STANDARD_INPUT ? "standard input" : "standard output";
}

/** Undefined for all but a regular file: a terminal or a pipe may be read and written at once. */
function identityOf(place: Place): string | undefined {
  try {
    const stats = typeof place === "string" ? statSync(place, { bigint: true }) : fstatSync(place, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}
