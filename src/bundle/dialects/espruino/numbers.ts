import ts from "typescript";
import type { Rule } from "../rewrite.js";

/** Espruino reads a literal digit by digit, rounding each time. Whole numbers in plain digits, and powers of two, stay exact. */
export const exactLiterals: Rule = (node) => {
  if (!ts.isNumericLiteral(node)) return undefined;
  let value = Number(node.text);
  if (ts.isPropertyAssignment(node.parent) && node.parent.name === node) return `"${value}"`;
  if (Number.isSafeInteger(value)) return ts.isPropertyAccessExpression(node.parent) ? `(${value})` : `${value}`;
  if (value === Infinity) return "(1/0)";
  let exponent = 0;
  for (; !Number.isInteger(value); exponent--) value *= 2;
  for (; !Number.isSafeInteger(value); exponent++) value /= 2;
  let text = `${value}`;
  for (let left = Math.abs(exponent); left > 0; left -= 52) {
    text += `${exponent < 0 ? "/" : "*"}${BigInt(2 ** Math.min(left, 52))}`;
  }
  return `(${text})`;
};

/** Espruino negates by subtracting from 0, which never gives -0. */
export const signedZeros: Rule = (node, { print }) => {
  if (!ts.isPrefixUnaryExpression(node) || node.operator !== ts.SyntaxKind.MinusToken) return undefined;
  return ts.isNumericLiteral(node.operand) && node.operand.text !== "0" ? undefined : `(${print(node.operand)}/-1)`;
};

/** Espruino leaves a shift by 32 or more to the processor. An x86 heeds five bits of the count, as it should, but an ARM eight. */
export const maskedShifts: Rule = (node, { print }) => {
  if (!ts.isBinaryExpression(node) || !/^(<<|>>>?)=?$/.test(node.operatorToken.getText())) return undefined;
  if (ts.isNumericLiteral(node.right) && Number(node.right.text) < 32) return undefined;
  return `${print(node.left)}${node.operatorToken.getText()}(31&(${print(node.right)}))`;
};
