import { deepStrictEqual } from "node:assert/strict";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { fromJson, toBinary } from "@bufbuild/protobuf";
import { build } from "esbuild";
import { type EngineName, runScript } from "../../../scripts/engines.js";
import type { EngineName as Target } from "../../../src/bundle/engines.js";
import { bundle } from "../../../src/bundle/index.js";
import { lackedBy } from "../../../src/bundle/lower/library.js";
import { packageRoot } from "../../../src/support/package.js";
import { generate, type Output } from "../../support/generate.js";
import { inProject } from "../project.js";
import { lineOf, type Program, sourceOf } from "./program.js";
import { contents, schemaFor } from "./reads.js";

export const codecs = ["optimize=speed", "optimize=size", "optimize=memory"] as const;

/** What to bundle for, and where to run the script. `bare` is V8 without all that `es5` does not promise. */
export type Run = readonly [target: Target, engine: EngineName | "bare"];

export interface Trial extends Program {
  /** The parameter for generating the message. A program without one has no message. */
  readonly codec?: string;
  /** An index into `contents`. */
  readonly content?: number;
}

const outputs = new Map<string, Promise<Output>>();

async function filesFor(trial: Trial): Promise<Record<string, string>> {
  const { codec, content = 0, entry } = trial;
  if (codec === undefined) return { [entry]: sourceOf(trial) };
  const schema = schemaFor(trial.cases.join());
  const key = codec + schema;
  if (!outputs.has(key)) outputs.set(key, generate(schema, `${codec},default_max_bytes=16,default_max_count=4`));
  const { files, schemas } = await outputs.get(key)!;
  const type = schemas.registry.getMessage("Machine")!;
  return {
    ...Object.fromEntries(files),
    [entry]: sourceOf(trial, toBinary(type, fromJson(type, contents[content]!, { ignoreUnknownFields: true }))),
  };
}

/** What the sources print on Node. They are joined and lose their types, and nothing is lowered, renamed or cut. */
async function runOnNode(entry: string): Promise<string[]> {
  const alias = { boundbuf: join(packageRoot, "runtime") };
  const supported = { using: false };
  const options = { bundle: true, write: false, keepNames: true, alias, supported, logLevel: "silent" } as const;
  const { outputFiles } = await build({ entryPoints: [entry], ...options });
  const lines: string[] = [];
  // Node 20 has this symbol in its main context alone.
  const code = `"use strict"; Symbol.dispose ??= Symbol("dispose"); ${outputFiles[0]!.text}`;
  runInNewContext(code, { print: (line: unknown) => lines.push(String(line)) });
  return lines;
}

function runBare(code: string): string[] {
  const removals = [...lackedBy("es5")].flatMap((name) => {
    if (/^[/~]/.test(name) || name === "Function#name") return [];
    const path = name.replace("#", ".prototype.").replace(/^Uint8Array(?=\.)/, "Typed");
    return `try { delete ${path.includes(".") ? "" : "this."}${path}; } catch (error) {}`;
  });
  const lines: string[] = [];
  const strip = `(function (Typed) { ${removals.join("")} }).call(this, Object.getPrototypeOf(Uint8Array));`;
  runInNewContext(strip + code, { print: (line: unknown) => lines.push(String(line)) });
  return lines;
}

export interface Verdict {
  /** Whether unused methods were dropped from the bundles. */
  readonly isTrimmed: boolean;
  /** The cases that were refused for some engine, and so not compared there. */
  readonly refused: string[];
}

/** Throws unless each bundle prints what the sources print on Node. */
export async function compare(trial: Trial, runs: readonly Run[]): Promise<Verdict> {
  const verdicts: Verdict[] = [];
  for (const run of runs) verdicts.push(await compareOn(trial, run));
  return { isTrimmed: verdicts.every((each) => each.isTrimmed), refused: verdicts.flatMap((each) => each.refused) };
}

async function compareOn(trial: Trial, [target, engine]: Run): Promise<Verdict> {
  const files = await filesFor(trial);
  return inProject(files, async (folder) => {
    const entry = join(folder, trial.entry);
    // One program in four is made as small as it can be.
    const maxSize = files[trial.entry]!.length % 4 === 0 ? 0 : undefined;
    const script = await bundle({ entry, engine: target, maxSize }).catch((error: Error) => error);
    // For `es5`, a built-in that some of its engines have gets a warning in place of a refusal.
    if (script instanceof Error || (target === "es5" && script.warnings.length > 0)) {
      const message = script instanceof Error ? script.message : script.warnings.join("\n");
      const lines = files[trial.entry]!.split("\n");
      const named = Array.from(message.matchAll(/main\.[jt]s:(\d+):\d+: /g), ([, line]) => lines[line - 1]);
      const refused = trial.cases.filter((body) => named.includes(lineOf(body, trial.entry)));
      if (refused.length === 0) throw script instanceof Error ? script : new Error(message);
      const rest = await compareOn({ ...trial, cases: trial.cases.filter((body) => !refused.includes(body)) }, [
        target,
        engine,
      ]);
      return { ...rest, refused: [...refused, ...rest.refused] };
    }
    const expected = await runOnNode(entry);
    const labels = trial.codec === undefined ? trial.cases : ["parseFrom", ...trial.cases];
    deepStrictEqual(expected.length, labels.length);
    const lines = engine === "bare" ? runBare(script.code) : (await runScript(engine, script.code)).split("\n");
    const faults = labels.flatMap((label, i) =>
      lines[i] === expected[i] ? [] : `${label}\n  on Node: ${expected[i]}\n  bundled: ${lines[i]}`,
    );
    if (faults.length > 0) throw new Error(`For ${target}, on ${engine}:\n${faults.join("\n")}`);
    return { isTrimmed: script.escape === undefined, refused: [] };
  });
}
