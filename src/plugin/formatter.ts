import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, delimiter, resolve } from "node:path";
import { text } from "node:stream/consumers";
import type { Problems } from "../support/problems.js";

/** Sends each file through the formatter, from standard input to standard output. Stops at the first failure. */
export async function formatFiles(
  files: Map<string, string>,
  command: string,
  config: string | undefined,
  problems: Problems,
): Promise<void> {
  const words = commandLine(command, config);
  const queue = [...files];
  const failures = new Map<string, string>();

  async function work(): Promise<void> {
    while (queue.length > 0 && failures.size === 0) {
      const [name, content] = queue.shift()!;
      // A leading dot keeps a file's name from being read as a flag.
      const fill = (word: string): string =>
        word.replace(/\{file\}|\{config\}/g, (slot) => (slot === "{file}" ? `./${name}` : (config ?? slot)));
      try {
        files.set(name, await filter(words.map(fill), content));
      } catch (error) {
        failures.set(name, (error as Error).message);
      }
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work));

  const first = [...files.keys()].find((name) => failures.has(name));
  if (first !== undefined)
    problems.error(undefined, `formatter "${command}" failed on ${first}: ${failures.get(first)}`);
}

/** Splits the command into words, and adds the flags that make a known formatter act as a filter. */
function commandLine(command: string, config: string | undefined): string[] {
  const words = existsSync(command)
    ? [command]
    : (command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  const tool = words.map((word) => /^(prettier|biome)($|[.@])/.exec(basename(word))?.[1]).find(Boolean);
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));

  if (tool === "biome" && !has(/^(format|check|lint)$/)) words.push("format");
  if (tool !== undefined && !has(/^--stdin-file/)) {
    words.push(tool === "biome" ? "--stdin-file-path" : "--stdin-filepath", "{file}");
  }
  if (config !== undefined && !has(/\{config\}/))
    words.push(tool === "biome" ? "--config-path" : "--config", "{config}");
  return words;
}

async function filter([program = "", ...args]: readonly string[], input: string): Promise<string> {
  const PATH = `${process.env.PATH ?? ""}${delimiter}${resolve("node_modules/.bin")}`;
  const child = spawn(program, args, { env: { ...process.env, PATH } });
  const ended = new Promise<number | string | null>((done, fail) => {
    child.on("close", (code, signal) => done(code ?? signal));
    child.on("error", (error: NodeJS.ErrnoException) => {
      fail(new Error(`cannot start "${program}" (${error.code}): install it, or give its path`));
    });
  });
  // A formatter that ends without reading its input is judged by its exit code and output.
  child.stdin.on("error", () => {});
  child.stdin.end(input);

  const [status, output, errors] = await Promise.all([ended, text(child.stdout), text(child.stderr)]);
  if (status !== 0) throw new Error(`it ended with ${status}\n${errors || output}`.trimEnd());
  if (output.trim() === "") throw new Error("it printed nothing: it must copy standard input to standard output");
  return output;
}
