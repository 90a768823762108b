// Measures the whole heap that a program needs on small engines. docs/fit.md has the method and the figures.

import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { table } from "../../bench/report/format.js";
import { findSupplied, inFolder, notFound } from "../engines.js";
import { DoesNotFit } from "./least.js";
import { type Measure, type MeasureName, measures } from "./measures.js";
import { type ProgramName, programs } from "./programs.js";
import { entrySubject, libraries, programSubject, type Subject } from "./subjects.js";

const programNames = Object.keys(programs) as ProgramName[];
const measureNames = Object.keys(measures) as MeasureName[];

const HELP = `Usage: npm run measure:heap -- [options]

Each list is separated by commas.

  --program  ${programNames.join(", ")} (default: all)
  --library  ${libraries.join(", ")}: a value of optimize, or pbf (default: memory, size, pbf)
  --measure  ${measureNames.join(", ")} (default: all)
  --entry    a .ts or .js file of your own, in place of the programs. It does its work as it loads.

BOUNDBUF_ENGINES names a folder with 32-bit builds of mqjs, jerry and espruino-puck.
BOUNDBUF_CORPUS names a folder with Meshtastic's schemas in meshtastic/.`;

function choose<Name extends string>(
  option: string,
  given: string | undefined,
  names: readonly Name[],
): Name[] | undefined {
  const unknown = given?.split(",").find((name) => !names.includes(name as Name));
  if (unknown !== undefined) throw new Error(`--${option} has no "${unknown}". Choose from ${names.join(", ")}.`);
  return given?.split(",") as Name[] | undefined;
}

/** The measures whose programs are there. Says which are not. */
function available(names: readonly MeasureName[]): Measure[] {
  return names
    .map((name): Measure => measures[name])
    .filter(({ title, program }) => {
      if (program === undefined || findSupplied(program)) return true;
      console.log(`Not measured: ${title}: ${notFound(program)}.`);
      return false;
    });
}

/** One cell for each subject. A failure is told, and makes the exit code 1, but the rest is still measured. */
async function rowOf(measure: Measure, subjects: ReadonlyMap<string, Subject>): Promise<string[]> {
  const cells = [...subjects].map(([name, subject]) => ({ name, subject, values: [] as number[], text: "" }));
  for (let sample = 0; sample < (measure.samples ?? 1); sample++) {
    for (const cell of cells.filter(({ text }) => text === "")) {
      try {
        const value = await measure.take(cell.subject);
        if (value !== undefined) cell.values.push(value);
      } catch (error) {
        cell.text = error instanceof DoesNotFit ? "does not fit" : "failed";
        if (error instanceof DoesNotFit) continue;
        console.error(`${measure.title}: ${cell.name} failed: ${(error as Error).message}`);
        process.exitCode = 1;
      }
    }
  }
  const digits = { minimumFractionDigits: measure.digits, maximumFractionDigits: measure.digits };
  return [
    measure.title,
    ...cells.map(
      ({ text, values }) => text || (values.length > 0 ? Math.min(...values).toLocaleString("en-US", digits) : ""),
    ),
  ];
}

async function printTable(
  title: string,
  rows: readonly Measure[],
  subjects: ReadonlyMap<string, Subject>,
): Promise<void> {
  const lines: string[][] = [];
  for (const measure of rows) lines.push(await rowOf(measure, subjects));
  console.log(`\n${table([title, ...subjects.keys()], lines)}`);
}

async function main(): Promise<void> {
  const text = { type: "string" } as const;
  const { values } = parseArgs({
    options: { program: text, library: text, measure: text, entry: text, help: { type: "boolean", short: "h" } },
  });
  if (values.help) return console.log(HELP);
  const chosenPrograms = choose("program", values.program, programNames) ?? programNames;
  const chosenLibraries = choose("library", values.library, libraries) ?? ["memory", "size", "pbf"];
  const rows = available(choose("measure", values.measure, measureNames) ?? measureNames);

  if (values.entry !== undefined) {
    if (values.program ?? values.library) throw new Error("--entry takes the place of --program and --library.");
    // npm runs a script in the package's folder, and says where it was called from.
    const subject = entrySubject(resolve(process.env.INIT_CWD ?? ".", values.entry));
    await subject.script("es5");
    return printTable("Measure", rows, new Map([[values.entry, subject]]));
  }
  for (const name of chosenPrograms) {
    if (programs[name].needsCorpus && !process.env.BOUNDBUF_CORPUS) {
      console.log(
        `Not measured: ${programs[name].title}: set BOUNDBUF_CORPUS to a folder with Meshtastic's schemas in meshtastic/.`,
      );
      continue;
    }
    await inFolder({}, async (folder) => {
      const subjects = new Map<string, Subject>();
      for (const library of chosenLibraries) {
        subjects.set(library, await programSubject(programs[name], library, join(folder, library)));
      }
      await printTable(programs[name].title, rows, subjects);
    });
  }
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
