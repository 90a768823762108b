import { spawnSync } from "node:child_process";
import { basename, join } from "node:path";
import { ROOT } from "./cache.js";

/** The path of a command that one of the project's packages provides. */
export function tool(name: string): string {
  return join(ROOT, "node_modules/.bin", name);
}

/** Runs a command to its end and returns what it printed. A failure throws, with the command's own words. */
export function run(command: string, args: string[], input?: Uint8Array): string {
  const result = spawnSync(command, args, { encoding: "utf8", maxBuffer: 1 << 28, ...(input && { input }) });
  if (result.status === 0) return result.stdout;
  const reason = result.error?.message ?? (result.stderr || result.stdout || result.signal);
  throw new Error(`${basename(command)} failed: ${reason?.slice(0, 2000)}`);
}
