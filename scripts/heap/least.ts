// Finds the least heap with which a script still prints what it should, on the engines that have a fixed heap.

import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { execute, inFolder, type Outcome, printedByEspruino } from "../engines.js";

/** One engine, readied to run one script. */
interface Trial {
  /** The heap that it has when nothing limits it, and the step in which that is lowered. */
  readonly most: number;
  readonly step: number;
  run(heap: number): Promise<Outcome>;
}

/** Readies an engine's program to run script.js, which lies in `folder`. */
export type Setup = (program: string, folder: string, script: string) => Promise<Trial>;

export const mquickjsFromSource: Setup = async (program, folder) => mquickjs(program, folder, "script.js");

/** The bytecode lies outside the heap, as it would in flash. */
export const mquickjsFromBytecode: Setup = async (program, folder) => {
  const compiled = await execute(program, ["-o", "script.bin", "script.js"], folder);
  const trial = mquickjs(program, folder, "script.bin");
  return compiled.stdout + compiled.stderr === "" ? trial : { ...trial, run: async () => ({ ...compiled, ending: 1 }) };
};

function mquickjs(program: string, folder: string, file: string): Trial {
  return {
    most: 1 << 20,
    step: 64,
    run: (heap) => execute(program, ["-b", "--memory-limit", `${heap}`, file], folder),
  };
}

/** Its heap is fixed when it is built, at 512 KiB unless told otherwise. An array that is made first takes up the rest. */
export const jerryscript: Setup = async (program, folder) => {
  const most = 512 << 10;
  const run = async (heap: number): Promise<Outcome> => {
    await writeFile(
      join(folder, "ballast.js"),
      `var $ballast = new Uint8Array(${most - heap + 512}); $ballast[0] = 1;`,
    );
    return execute(program, ["ballast.js", "script.js"], folder);
  };
  return { most, step: 64, run };
};

/** Espruino counts its heap in variables. These are a Puck.js's. */
const PUCK = { variables: 2630, bytesEach: 13 };

/** The script is read from Storage, so the text of its functions stays in flash. */
export const espruinoFromStorage: Setup = async (program, folder, script) => {
  const bytes = Buffer.from(script);
  const piece = 1024;
  for (let at = 0; at < bytes.length; at += piece) {
    const text = `atob("${bytes.toString("base64", at, at + piece)}")`;
    await execute(program, ["-e", `require("Storage").write("script", ${text}, ${at}, ${bytes.length})`], folder);
  }
  return espruino(program, folder, 'eval(require("Storage").read("script"))');
};

export const espruinoFromRam: Setup = async (program, folder, script) => espruino(program, folder, script);

function espruino(program: string, folder: string, script: string): Trial {
  const run = async (heap: number): Promise<Outcome> => {
    const ballast = `var $ballast = new ArrayBuffer(${(PUCK.variables - heap + 1) * PUCK.bytesEach});`;
    await writeFile(join(folder, "main.js"), ballast + script);
    const outcome = await execute(program, ["main.js"], folder);
    return { ...outcome, stdout: printedByEspruino(outcome) };
  };
  return { most: PUCK.variables, step: 10, run };
}

/** The engine ran out of heap even with all that it has. */
export class DoesNotFit extends Error {}

const END = "<end>\n";

/** The least heap for a script, above that for an empty one. Throws unless, with all the heap, it prints `expected`. */
export async function leastHeap(program: string, setup: Setup, script: string, expected: string): Promise<number> {
  return (await bisect(program, setup, script, expected)) - (await bisect(program, setup, "", ""));
}

function bisect(program: string, setup: Setup, script: string, expected: string): Promise<number> {
  const whole = `${script}\nprint("${END.trim()}");`;
  return inFolder({ "script.js": whole }, async (folder) => {
    const { most, step, run } = await setup(program, folder, whole);
    const passes = ({ ending, stdout }: Outcome): boolean => ending === 0 && stdout === expected + END;
    const roomy = await run(most);
    if (!passes(roomy)) {
      const said = `${roomy.stdout}${roomy.stderr}`.trim().slice(0, 400);
      throw /out.of.memory|MEMORY/i.test(said) ? new DoesNotFit() : new Error(`exit ${roomy.ending}: ${said}`);
    }
    let [fails, works] = [0, Math.floor(most / step)];
    while (works - fails > 1) {
      const middle = (fails + works) >> 1;
      if (passes(await run(middle * step))) works = middle;
      else fails = middle;
    }
    return works * step;
  });
}
