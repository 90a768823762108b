// A process that runs each script it is sent in a new QuickJS VM. It lives on so that WebAssembly is compiled once.

import { getQuickJS, type QuickJSHandle } from "quickjs-emscripten";

export interface Reply {
  printed: string;
  /** From making the VM to the end of the script. */
  milliseconds: number;
  error?: string;
}

const quickJs = getQuickJS();

function cpuTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

process.on("message", async (script: string) => {
  const engine = await quickJs;
  const reply: Reply = { printed: "", milliseconds: 0 };
  const start = cpuTime();
  const vm = engine.newContext();
  const provide = (name: string, body: (argument: QuickJSHandle) => QuickJSHandle | undefined): void =>
    vm.newFunction(name, body).consume((handle) => vm.setProp(vm.global, name, handle));
  provide("cpuTime", () => vm.newNumber(cpuTime()));
  provide("wallTime", () => vm.newNumber(performance.now()));
  provide("print", (text) => {
    reply.printed += vm.getString(text);
    return undefined;
  });
  const result = vm.evalCode(script, "script.js", { type: "global" });
  reply.milliseconds = cpuTime() - start;
  if (result.error) reply.error = JSON.stringify(vm.dump(result.error));
  result.dispose();
  vm.dispose();
  process.send!(reply);
});
