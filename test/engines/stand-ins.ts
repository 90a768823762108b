// Node's own engine, made to lack what the microcontroller engines lack. CI runs these where it has no such engine.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createContext, runInContext } from "node:vm";
import ts from "typescript";
import { packageRoot } from "../../src/support/package.js";

/** What guarantee 9 asks of an engine, read from its table: for each global, the members that it has. */
export function neededBuiltIns(): Record<string, string[]> {
  const text = readFileSync(join(packageRoot, "docs/guarantees.md"), "utf8");
  const rows = /## 9\..*?\n## /s.exec(text)![0].match(/^\| `.*/gm)!;
  const names = (cell: string) => Array.from(cell.matchAll(/`(\w+)`/g), (match) => match[1]);
  return Object.fromEntries(
    rows.flatMap((row) => names(row.split("|")[1]).map((owner) => [owner, names(row.split("|")[2])])),
  );
}

/** Runs in the VM. Members under a symbol stay, since the syntax needs them. */
function removeAllBut(needed) {
  const { getOwnPropertyNames, getPrototypeOf, hasOwn } = Object;
  const doomed = [];
  const keepOnly = (owner, names) => {
    const kept = [...names, "prototype", "constructor", "length"];
    for (const name of owner ? getOwnPropertyNames(owner) : []) if (!kept.includes(name)) doomed.push([owner, name]);
  };
  for (const name of getOwnPropertyNames(globalThis)) {
    if (!hasOwn(needed, name)) doomed.push([globalThis, name]);
    else if (name !== "Symbol" && !name.endsWith("Error")) {
      for (const owner of [globalThis[name], globalThis[name]?.prototype]) keepOnly(owner, needed[name]);
    }
  }
  for (const owner of [Uint8Array, Uint8Array.prototype]) keepOnly(getPrototypeOf(owner), needed.Uint8Array);
  const { deleteProperty } = Reflect;
  for (const [owner, name] of doomed) deleteProperty(owner, name);
}

/** Runs in the VM. It gives the faults of Espruino that lie in its library, on a board whose strings are bytes. */
function mimicEspruino() {
  const { exp, log } = Math;
  const { fromCharCode } = String;
  const { toPrecision } = Number.prototype;
  const spell = String;
  Math.pow = (base, exponent) => exp(log(base) * exponent);
  globalThis.String = (value) => spell(typeof value === "number" && value % 1 ? +toPrecision.call(value, 7) : value);
  String.prototype = spell.prototype;
  String.fromCharCode = (...codes) => fromCharCode(...codes.map((code) => code & 255));
}

/** Runs in the VM. It throws at a typed array with elements, which XS would make read-only. */
function freezeDeeply(roots) {
  const seen = new Set([globalThis]);
  for (const pending = [...roots]; pending.length > 0; ) {
    const value = pending.pop();
    if (Object(value) !== value || seen.has(value)) continue;
    seen.add(value);
    Object.freeze(value);
    pending.push(Object.getPrototypeOf(value));
    for (const key of Reflect.ownKeys(value))
      pending.push(...Object.values(Object.getOwnPropertyDescriptor(value, key)));
  }
}

function runInVm(script: string, prelude: string): string {
  let printed = "";
  const print = (...values) => {
    printed += `${values.join(" ")}\n`;
  };
  const scope = createContext({}, { codeGeneration: { strings: false } });
  runInContext(prelude, scope);
  scope.print = print;
  runInContext(script, scope);
  return printed;
}

const only = (needed: Record<string, string[]>) => `(${removeAllBut})(${JSON.stringify(needed)});`;

/** The names that a flat script declares at its top level. */
function topLevelNames(script: string): string[] {
  return ts.createSourceFile("script.js", script, ts.ScriptTarget.Latest).statements.flatMap((statement) => {
    const declarations = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement];
    return declarations.flatMap((each) => (each as ts.FunctionDeclaration).name?.text ?? []);
  });
}

/** Each loads a script, calls the `run` that it declares, and gives what that printed. */
export const standIns = {
  /** Has only what guarantee 9 names. */
  bare: (script: string) => runInVm(`${script}\nrun();`, only(neededBuiltIns())),

  /** The same with `Symbol`, which code that is not lowered needs for `for…of`. */
  "bare, with symbols": (script: string) => runInVm(`${script}\nrun();`, only({ ...neededBuiltIns(), Symbol: [] })),

  "bare, with Espruino's faults": (script: string) => {
    const asBytes = Buffer.from(`${script}\nrun();`).toString("latin1");
    const needed = neededBuiltIns();
    // The dialect's helpers use what Espruino has beyond that.
    const prelude = `(${mimicEspruino})();${only({ ...needed, String: [...needed.String, "trim"] })}`;
    return Buffer.from(runInVm(asBytes, prelude), "latin1").toString();
  },

  /** Freezes the built-ins, and all that the script's top-level variables lead to. */
  frozen: (script: string) => {
    const builtIns =
      "Object.getOwnPropertyNames(globalThis).filter((name) => name !== 'print').map((name) => globalThis[name])";
    return runInVm(`"use strict";${script}\n(${freezeDeeply})([${topLevelNames(script)}, ...${builtIns}]);run();`, "");
  },
};

export type StandIn = keyof typeof standIns;
