// Stand-ins for the two network servers. Each starts a new VM for one call.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { getQuickJS } from "quickjs-emscripten";
import { bundle } from "../../src/bundle/index.js";
import { writeFiles } from "../../src/cli/generate-files.js";
import { packageRoot } from "../../src/support/package.js";
import { generate } from "../support/generate.js";
import { scratch } from "../support/programs.js";

export const entry = join(packageRoot, "examples/lorawan/codec.ts");

const quickJs = await getQuickJS();

/** ChirpStack makes the script part of a module, which is strict and has `Buffer` in scope. */
export function onChirpStack(code: string, name: string, input: unknown) {
  const vm = quickJs.newContext();
  const module = `const Buffer = {};\n${code}\nglobalThis.answer = JSON.stringify(${name}(${JSON.stringify(input)}));`;
  vm.unwrapResult(vm.evalCode(module, "main", { type: "module" })).dispose();
  const answer = vm.getProp(vm.global, "answer").consume(vm.getString);
  vm.dispose();
  return JSON.parse(answer);
}

/** A downlink's data as The Things Stack hands it over, with `null` for each empty object or array. */
export function asThingsStackGives(data: unknown) {
  const isEmpty = (value: unknown) => typeof value === "object" && Object.keys(value ?? {}).length === 0;
  return JSON.parse(JSON.stringify(data, (_, value) => (isEmpty(value) ? null : value)));
}

/** The example's codec.ts, unedited, in a folder beside the code for another valve.proto. */
export async function codecFor(schema: string, parameter: string): Promise<{ dir: string; code: string }> {
  const dir = scratch({ "codec.ts": readFileSync(entry, "utf8") });
  writeFiles(join(dir, "gen"), (await generate({ "valve.proto": schema }, parameter)).files);
  return { dir, code: (await bundle({ entry: join(dir, "codec.ts"), engine: "es5" })).code };
}
