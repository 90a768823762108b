import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import { runScript } from "../scripts/engines.js";
import { ROOT } from "./cache.js";
import type { Reply } from "./quickjs-host.js";

export const ENGINES = ["node", "quickjs", "hermes", "xs", "duktape"] as const;
export type Engine = (typeof ENGINES)[number];

const NODE_CLOCKS = `function cpuTime() { var used = process.cpuUsage(); return (used.user + used.system) / 1000; }
function wallTime() { return performance.now(); }
`;

/** V8 compiles the same code, but on the main thread, so that warming up takes as many calls on a busy machine. */
const NODE_FLAGS = ["--no-concurrent-recompilation"];
const NODE_COUNTING_FLAGS = [...NODE_FLAGS, "--expose-gc", "--min-semi-space-size=128", "--max-semi-space-size=128"];

/** Runs a script in a process that no other library uses, and returns what it printed. */
export async function execute(engine: Engine, library: string, script: string, counts: boolean): Promise<string> {
  if (engine === "quickjs") return (await runOnQuickJs(library, script)).printed;
  if (engine !== "node") return runScript(engine, script);
  return runScript(engine, NODE_CLOCKS + script, { flags: counts ? NODE_COUNTING_FLAGS : NODE_FLAGS });
}

const hosts = new Map<string, ChildProcess>();

export function runOnQuickJs(library: string, script: string): Promise<Reply> {
  // Optimised code from the start: otherwise QuickJS's interpreter would get faster in the middle of a measurement.
  const execArgv = [...process.execArgv, "--no-liftoff", "--wasm-lazy-compilation"];
  const host = hosts.get(library) ?? fork(join(ROOT, "bench/quickjs-host.ts"), { execArgv });
  hosts.set(library, host);
  return new Promise((resolve, reject) => {
    const onExit = (): void => {
      hosts.delete(library);
      reject(new Error("QuickJS's process ended early"));
    };
    host.once("exit", onExit).once("message", (reply: Reply) => {
      host.off("exit", onExit);
      if (reply.error === undefined) resolve(reply);
      else reject(new Error(reply.error));
    });
    host.send(script);
  });
}

export function stopEngines(): void {
  for (const host of hosts.values()) host.kill();
  hosts.clear();
}
