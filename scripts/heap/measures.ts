// The rows of the table.

import type { EngineName } from "../../src/bundle/engines.js";
import { findSupplied, programNames, runScript } from "../engines.js";
import * as least from "./least.js";
import { quickJsHeap, quickJsTime } from "./quickjs.js";
import type { Subject } from "./subjects.js";

export interface Measure {
  readonly title: string;
  /** The program that it needs in the folder that `BOUNDBUF_ENGINES` names. */
  readonly program?: string;
  /** Digits after the point. */
  readonly digits: number;
  /** A time is taken this often, from the libraries in turn, and the least counts. */
  readonly samples?: number;
  /** Undefined where it does not apply. */
  take(subject: Subject): Promise<number | undefined>;
}

/** Enough for garbage to have been collected several times. */
const ROUNDS = 100;
const WARM_CALLS = 200;

/** What a run has to print. Where that is not known, it is what the script prints on Node. */
async function expectedOf(subject: Subject): Promise<string> {
  return subject.expected ?? runScript("node", (await subject.script("es5")) + subject.driver(1));
}

function leastOn(title: string, target: EngineName, program: string, setup: least.Setup): Measure {
  // Espruino counts variables, frees them as it goes, and is slow.
  const [unit, rounds, digits] = target === "espruino" ? [1, 2, 0] : [1024, ROUNDS, 1];
  const take = async (subject: Subject): Promise<number> => {
    const script = (await subject.script(target)) + subject.driver(rounds);
    return (await least.leastHeap(findSupplied(program)!, setup, script, await expectedOf(subject))) / unit;
  };
  return { title, program, digits, take };
}

function warm(title: string, call: string): Measure {
  const take = async ({ script, input }: Subject): Promise<number | undefined> => {
    if (input === undefined) return undefined;
    const before = `${await script("quickjs")};var input = new Uint8Array([${input}]); decode(input); encode();`;
    return ((await quickJsTime(before, `for (var i = 0; i < ${WARM_CALLS}; i++) ${call};`)) * 1000) / WARM_CALLS;
  };
  return { title, digits: 1, samples: 9, take };
}

export const measures = {
  footprint: { title: "`MAX_FOOTPRINT`, bytes", digits: 0, take: async (subject) => subject.footprint?.() },
  script: {
    title: "`es5` script, bytes",
    digits: 0,
    take: async ({ script }) => Buffer.byteLength(await script("es5")),
  },
  quickjs: {
    title: "QuickJS, KiB",
    digits: 1,
    async take(subject) {
      const { bytes, printed } = await quickJsHeap((await subject.script("es5")) + subject.driver(ROUNDS));
      if (printed !== (await expectedOf(subject))) throw new Error(`it printed ${JSON.stringify(printed)}`);
      return bytes / 1024;
    },
  },
  jerryscript: leastOn("JerryScript, KiB", "jerryscript", programNames.jerryscript, least.jerryscript),
  mquickjs: leastOn("MicroQuickJS from source, KiB", "mquickjs", programNames.mquickjs, least.mquickjsFromSource),
  bytecode: leastOn("MicroQuickJS from bytecode, KiB", "mquickjs", programNames.mquickjs, least.mquickjsFromBytecode),
  espruino: leastOn("Espruino from RAM, variables", "espruino", "espruino-puck", least.espruinoFromRam),
  storage: leastOn("Espruino from Storage, variables", "espruino", "espruino-puck", least.espruinoFromStorage),
  cold: {
    title: "Cold start on QuickJS, ms",
    digits: 2,
    samples: 41,
    take: async ({ script, input }) =>
      quickJsTime("", (await script("es5")) + (input ? `decode(new Uint8Array([${input}]));` : "")),
  },
  decode: warm("Warm decode on QuickJS, µs", "decode(input)"),
  encode: warm("Warm encode on QuickJS, µs", "encode()"),
} as const satisfies Record<string, Measure>;

export type MeasureName = keyof typeof measures;
