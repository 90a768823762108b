import { Fault } from "./fault.js";
import { type Token, tokenize } from "./lexer.js";
import type { Value } from "./types.js";

export type Node =
  | { readonly type: "literal"; readonly value: Value }
  | { readonly type: "name"; readonly name: Token }
  | { readonly type: "call"; readonly name: Token; readonly operands: readonly Node[] }
  | { readonly type: "unary"; readonly operator: Token; readonly operand: Node }
  /** Operators of one precedence, applied from the left. It is a list so that a long sum is not a deep tree. */
  | { readonly type: "chain"; readonly first: Node; readonly links: readonly Link[] };

export interface Link {
  readonly operator: Token;
  readonly operand: Node;
}

export interface Expression {
  readonly root: Node;
  /** Every use of a constant, in the order written. */
  readonly names: readonly Token[];
}

const MAX_NESTING = 32;

const unaryOperators = ["!", "~", "+", "-"];

/** Loosest first. */
const binaryOperators = [
  ["||"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%"],
];

/** Parses an expression, or throws a `Fault`. */
export function parse(source: string): Expression {
  const tokens = tokenize(source);
  const names: Token[] = [];
  let position = 0;
  let depth = 0;

  function accept(symbols: readonly string[]): Token | undefined {
    const token = tokens[position]!;
    if (token.type !== "symbol" || !symbols.includes(token.text)) return undefined;
    position++;
    return token;
  }

  function unexpected(wanted: string): Fault {
    const { type, text, offset } = tokens[position]!;
    const found = type === "end" ? "the expression ends" : `found ${type === "symbol" ? `"${text}"` : `a ${type}`}`;
    return new Fault(`syntax error: ${found}. Put ${wanted} here.`, offset);
  }

  function nested<T>(opener: Token, parseInside: () => T): T {
    if (++depth > MAX_NESTING) {
      throw new Fault(`more than ${MAX_NESTING} levels of nesting. Move a part into a constant.`, opener.offset);
    }
    const inside = parseInside();
    depth--;
    return inside;
  }

  function parseChain(level = 0): Node {
    const operators = binaryOperators[level];
    if (operators === undefined) return parseOperand();
    const first = parseChain(level + 1);
    const links: Link[] = [];
    for (let operator = accept(operators); operator; operator = accept(operators)) {
      links.push({ operator, operand: parseChain(level + 1) });
    }
    return links.length === 0 ? first : { type: "chain", first, links };
  }

  function parseOperand(): Node {
    const token = tokens[position]!;
    if (accept(unaryOperators)) return { type: "unary", operator: token, operand: nested(token, parseOperand) };
    if (accept(["("])) {
      const inside = nested(token, parseChain);
      if (!accept([")"])) throw unexpected('an operator or ")"');
      return inside;
    }
    if (token.type === "symbol" || token.type === "end") throw unexpected("a value");
    position++;
    if (token.value !== undefined) return { type: "literal", value: token.value };
    if (accept(["("])) return { type: "call", name: token, operands: nested(token, parseArguments) };
    names.push(token);
    return { type: "name", name: token };
  }

  function parseArguments(): Node[] {
    if (accept([")"])) return [];
    const operands = [parseChain()];
    while (accept([","])) operands.push(parseChain());
    if (!accept([")"])) throw unexpected('an operator, "," or ")"');
    return operands;
  }

  const root = parseChain();
  if (tokens[position]!.type !== "end") throw unexpected("an operator or the end");
  return { root, names };
}
