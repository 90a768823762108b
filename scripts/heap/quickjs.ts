// Measures on the QuickJS from npm, which is built for WebAssembly and so has 32-bit pointers.

import { getQuickJS, type QuickJSContext } from "quickjs-emscripten";

/** Calls `use` with a new engine, and a function that runs a script in it and gives what that printed. */
async function inQuickJs<T>(use: (run: (script: string) => string, vm: QuickJSContext) => T): Promise<T> {
  const vm = (await getQuickJS()).newContext();
  let printed = "";
  const print = vm.newFunction("print", (...values) => {
    printed += `${values.map((value) => vm.getString(value)).join(" ")}\n`;
  });
  print.consume((handle) => vm.setProp(vm.global, "print", handle));
  const run = (script: string): string => {
    printed = "";
    vm.unwrapResult(vm.evalCode(script, "script.js", { type: "global" })).dispose();
    return printed;
  };
  try {
    return use(run, vm);
  } finally {
    vm.dispose();
  }
}

/** The engine's own count of the bytes that are in use once a script has run, and what the script printed. */
export function quickJsHeap(script: string): Promise<{ bytes: number; printed: string }> {
  return inQuickJs((run, vm) => {
    const used = (): number => Number(/^memory used +\d+ +(\d+)/m.exec(vm.runtime.dumpMemoryUsage())![1]);
    run("");
    const empty = used();
    const printed = run(script);
    return { bytes: used() - empty, printed };
  });
}

/** The milliseconds that a new engine takes for `timed`, after it has run `before`. */
export function quickJsTime(before: string, timed: string): Promise<number> {
  return inQuickJs((run) => {
    run(before);
    const start = performance.now();
    run(timed);
    return performance.now() - start;
  });
}
