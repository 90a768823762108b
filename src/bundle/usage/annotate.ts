// Plain JavaScript gives its variables and parameters no types, so one of our objects seems to escape into each. This file
// writes the types in, for the analysis alone. A guess is never trusted more than a type that the user wrote: the whole
// check runs again on the new text.

import { resolve } from "node:path";
import ts from "typescript";
import type { Linked } from "../link.js";
import { isUntyped, type Types } from "./types.js";

type Untyped = ts.VariableDeclaration | ts.ParameterDeclaration;

/** The types that were seen to flow into one name, which stands at `start` in the file's own text. */
interface Guess {
  readonly start: number;
  readonly end: number;
  readonly types: Set<string>;
}

const TYPE_TEXT = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseFullyQualifiedType;

export class Annotations {
  /** By path, in order of position. */
  private guesses = new Map<string, Guess[]>();

  /** Gives a type to each untyped name that one of these values flows into. Says whether any of that is new. */
  learn(types: Types, escaped: readonly ts.Node[]): boolean {
    // Positions in the current text are mapped by the current guesses, so those change only at the end.
    const next = structuredClone(this.guesses);
    let isNew = false;
    for (const node of escaped) {
      const target = ts.isExpression(node) && types.holds(types.of(node)) ? receiverOf(types, node) : undefined;
      if (!target || !ts.isIdentifier(target.name)) continue;
      const path = resolve(target.getSourceFile().fileName);
      const start = this.originalPosition(path, target.name.getStart());
      const inFile = next.get(path) ?? [];
      let guess = inFile.find((each) => each.start === start);
      if (!guess && !isUntyped(types.checker.getTypeOfSymbol(types.checker.getSymbolAtLocation(target.name)!)))
        continue;
      if (!guess && (target.type || ts.getJSDocType(target))) continue;
      if (!guess) {
        guess = { start, end: start + target.name.getWidth(), types: new Set(["undefined", "null"]) };
        next.set(
          path,
          [...inFile, guess].sort((a, b) => a.start - b.start),
        );
      }
      const text = types.checker.typeToString(types.of(node), undefined, TYPE_TEXT);
      isNew ||= !guess.types.has(`(${text})`);
      guess.types.add(`(${text})`);
    }
    if (isNew) this.guesses = next;
    return isNew;
  }

  apply(linked: Linked): Linked {
    if (this.guesses.size === 0) return linked;
    const modules = new Map(linked.modules);
    for (const [path, guesses] of this.guesses) {
      let { text } = modules.get(path)!;
      for (const guess of guesses.toReversed()) {
        const [at, insertion] = insertionFor(path, guess);
        text = text.slice(0, at) + insertion + text.slice(at);
      }
      modules.set(path, { ...modules.get(path)!, text });
    }
    return { ...linked, modules };
  }

  /** Where a position of the annotated text lies in the file's own. */
  originalPosition(path: string, position: number): number {
    for (const guess of this.guesses.get(path) ?? []) {
      const [at, insertion] = insertionFor(path, guess);
      if (position > at) position -= insertion.length;
    }
    return position;
  }
}

function insertionFor(path: string, { start, end, types }: Guess): [at: number, text: string] {
  const union = [...types].join(" | ");
  return /\.[cm]?tsx?$/.test(path) ? [end, `: ${union}`] : [start, `/** @type {${union}} */ `];
}

/** The user's variable or parameter that a value is assigned or passed to. */
function receiverOf(types: Types, node: ts.Node): Untyped | undefined {
  const { parent } = node;
  const operator = ts.isBinaryExpression(parent) ? parent.operatorToken.getText() : "";
  if (ts.isParenthesizedExpression(parent) || ts.isConditionalExpression(parent) || /^(\|\||\?\?)$/.test(operator)) {
    return receiverOf(types, parent);
  }
  let target: ts.Declaration | undefined;
  if (ts.isBinaryExpression(parent) && parent.right === node && /^(\|\||\?\?)?=$/.test(operator)) {
    target = types.checker.getSymbolAtLocation(parent.left)?.valueDeclaration;
  } else if (ts.isCallOrNewExpression(parent) && parent.expression !== node) {
    const index = parent.arguments!.indexOf(node as ts.Expression);
    target = types.checker.getResolvedSignature(parent)?.declaration?.parameters[index];
  }
  if (!target || types.isOurs(target) || target.getSourceFile().isDeclarationFile) return undefined;
  if (ts.isVariableDeclaration(target)) return ts.isVariableStatement(target.parent.parent) ? target : undefined;
  // `m => …` has no place for a type.
  const isPlain = ts.isParameter(target) && !target.dotDotDotToken && !target.questionToken;
  return isPlain && target.getStart() > target.parent.getStart() ? (target as Untyped) : undefined;
}
