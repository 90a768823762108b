import { at } from "./fault.js";
import { bindCall } from "./functions.js";
import { binaryOperators, unaryOperators } from "./operators.js";
import type { Expression, Link, Node } from "./parser.js";
import type { Kind, Value } from "./types.js";
import { bool, conversion } from "./values.js";

/** A part of an expression that has passed the type check. */
interface Checked {
  readonly kind: Kind;
  run(): Value;
}

type Lookup = (name: string) => Value;

/**
 * Evaluates an expression for a destination of the given kind, or throws a `Fault`. All of it is checked before any
 * of it runs, so the side that `&&` or `||` skips can have faults of type, but none of value.
 */
export function evaluate(expression: Expression, destination: Kind, lookup: Lookup): Value {
  const { kind, run } = check(expression.root, lookup);
  return at(0, () => conversion(kind, destination)(run()));
}

function check(node: Node, lookup: Lookup): Checked {
  switch (node.type) {
    case "literal":
    case "name": {
      const value = node.type === "literal" ? node.value : lookup(node.name.text);
      return { kind: value.kind, run: () => value };
    }
    case "call": {
      const { text, offset } = node.name;
      const operands = node.operands.map((operand) => check(operand, lookup));
      const kinds = operands.map((operand) => operand.kind);
      const { kind, apply } = at(offset, () => bindCall(text, kinds));
      return { kind, run: () => at(offset, () => apply(operands.map((operand) => operand.run()))) };
    }
    case "unary": {
      const { text, offset } = node.operator;
      const operand = check(node.operand, lookup);
      const { kind, apply } = at(offset, () => unaryOperators[text]!(text, operand.kind));
      return { kind, run: () => at(offset, () => apply(operand.run())) };
    }
    case "chain":
      return checkChain(check(node.first, lookup), node.links, lookup);
  }
}

function checkChain(first: Checked, links: readonly Link[], lookup: Lookup): Checked {
  let kind = first.kind;
  const steps = links.map(({ operator: { text, offset }, operand }) => {
    const right = check(operand, lookup);
    const operation = at(offset, () => binaryOperators[text]!(text, kind, right.kind));
    kind = operation.kind;
    return (left: Value): Value => {
      if (text === "&&" && !left.value) return bool(false);
      if (text === "||" && left.value) return bool(true);
      return at(offset, () => operation.apply([left, right.run()]));
    };
  });
  return { kind, run: () => steps.reduce((left, step) => step(left), first.run()) };
}
