import { relative, sep } from "node:path";
import { pathWithin } from "../cli/proto-source.js";

/**
 * Who wrote a module, and so what the bundler may assume of it. `core` is the part of the runtime that the rules in
 * internals.ts hold for, and `runtime` is the rest.
 */
export type Role = "core" | "runtime" | "generated" | "user";

const coreFolders = ["codec", "codegenv1", "memory", "message", "object", "values"];

/** `runtimeFolders` are the package's runtime and any that `runtime=emit` wrote. */
export function roleOf(path: string, runtimeFolders: Iterable<string>): Role {
  if (/_bb(\.d)?\.[cm]?[jt]s$/.test(path)) return "generated";
  for (const folder of runtimeFolders) {
    if (pathWithin(folder, path) === undefined) continue;
    const [first, second] = relative(folder, path).split(sep);
    return second === undefined || coreFolders.includes(first!) ? "core" : "runtime";
  }
  return "user";
}
