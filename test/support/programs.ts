import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { mkdtempSync, readdirSync, realpathSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { writeFiles } from "../../src/cli/generate-files.js";
import { packageRoot } from "../../src/support/package.js";

/** Node's arguments for running one of the project's programs from its sources, in any folder. */
export function fromSource(path: string): string[] {
  return [
    "--import",
    pathToFileURL(join(packageRoot, "node_modules/tsx/dist/loader.mjs")).href,
    join(packageRoot, path),
  ];
}

/** A folder outside the checkout with these files, removed when the test ends. */
export function scratch(files: Record<string, string> = {}): string {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), "boundbuf-test-")));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  writeFiles(dir, new Map(Object.entries(files)));
  return dir;
}

export function filesBelow(dir: string): string[] {
  const names = readdirSync(dir, { recursive: true, encoding: "utf8" });
  return names.filter((name) => statSync(join(dir, name)).isFile()).sort();
}

export async function ended(child: ChildProcessWithoutNullStreams) {
  const closed = new Promise<number | null>((resolve, reject) => child.on("close", resolve).on("error", reject));
  const [status, stdout, stderr] = await Promise.all([closed, text(child.stdout), text(child.stderr)]);
  return { status, stdout, stderr };
}

/** Runs a program to its end, and gives what it printed. Rejects if it fails. */
export async function succeed(cwd: string, program: string, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await ended(spawn(program, args, { cwd }));
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} ended with ${status}\n${stdout}${stderr}`);
  return stdout;
}
