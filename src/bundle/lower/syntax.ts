// Lowers the syntax of the program's own code, with Babel in the mode that follows the language specification. The runtime and
// generated code use only what a simpler lowering gets right, and have that one: see runtime-code.ts.

import ts from "typescript";
import type { Engine } from "../engines.js";
import type { Linked } from "../link.js";
import { namesIn, opening, parse, type Statement } from "../source.js";
import { BundleError } from "../stage.js";
import type { Library } from "./library.js";
import { forSmallEngines, type Settings } from "./plugin.js";

const MARK = "__boundbufMark";

/** A browser that has all of each syntax, and nothing of a later one. */
const targets = { es5: { ie: "9" }, es2016: { chrome: "52" } };

/** Regular expressions are lowered by what each engine has, and no symbol is ever an object here. */
const exclude = [/regex/, "transform-typeof-symbol", "transform-function-name"];

export async function lowerSyntax(linked: Linked, syntax: Engine["syntax"], library: Library): Promise<string> {
  // From ES2020 on there is little to lower, and esbuild does it exactly.
  if (syntax === "es2020") return linked.code;
  const [babel, preset] = await Promise.all([import("@babel/core"), import("@babel/preset-env" as string)]);
  const { text, replacements } = setAside(linked);
  const options = { targets: targets[syntax], modules: false, bugfixes: true, exclude };
  const settings: Settings = { library, isEs5: syntax === "es5", hasBigInts: /\dn\b|bigint/i.test(text) };
  try {
    const { code } = babel.transformSync(text, {
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
      highlightCode: false,
      comments: false,
      compact: false,
      assumptions: { noDocumentAll: true },
      plugins: [[forSmallEngines, settings]],
      presets: [[preset.default, options]],
    })!;
    const marks = new RegExp(`^var ${MARK}(\\d+)\\b[^;]*;$`, "gm");
    return code!.replace(marks, (_, index) => replacements[index]!);
  } catch (error) {
    // Babel shows the place as a marked line with a caret below it.
    const found = /^(?:unknown(?: file)?: )?(.*)\n[\s\S]*?^> *(\d+) \|.*\n *\| ( *)\^/m.exec((error as Error).message);
    if (found === null) throw error;
    const place = linked.origins.describe(Number(found[2]) - 1, found[3]!.length);
    throw new BundleError(
      `${place}: this cannot be lowered to ${syntax.toUpperCase()}, so write it another way: ${found[1]}`,
    );
  }
}

/**
 * Gives the text for Babel, in which each line is where it was. A numbered mark stands for each module's comment, with the
 * module's statements unless they are the user's. It declares their names, so that Babel does not hand those out.
 */
function setAside(linked: Linked): { text: string; replacements: string[] } {
  const runs: Statement[][] = [];
  for (const statement of parse(linked)) {
    const last = runs.at(-1);
    if (last?.[0]?.module === statement.module && last[0].role === statement.role) last.push(statement);
    else runs.push([statement]);
  }
  const replacements: string[] = [];
  const parts = runs.map((run, index) => {
    const [{ node, role }] = run as [Statement];
    const code = linked.code.slice(node.pos, run.at(-1)!.node.end);
    const names = [MARK + index, ...(role === "user" ? [] : run.flatMap((each) => namesOf(each.node)))];
    replacements.push(opening(run[0]!) + (role === "user" ? "" : code));
    return `var ${names.join()};${role === "user" ? code : code.replace(/.+/g, "")}`;
  });
  return { text: parts.join(""), replacements };
}

function namesOf(node: ts.Statement): string[] {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(({ name }) => namesIn(name));
  return ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node) ? [node.name!.text] : [];
}
