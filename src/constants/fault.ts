/** What is wrong with an expression, and the cure. */
export class Fault extends Error {
  /** The index into the expression's text. Code that works on values alone leaves it to `at`. */
  offset: number | undefined;

  constructor(message: string, offset?: number) {
    super(message);
    this.offset = offset;
  }
}

/** Runs one step of an evaluation, and blames its fault on a place in the text. */
export function at<T>(offset: number, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof Fault) error.offset ??= offset;
    throw error;
  }
}

/** How much of a long expression is shown on each side of the caret. */
const CONTEXT = 72;

/** Two indented lines: the expression, and a caret under the place. */
export function showPlace(expression: string, offset: number): string {
  const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/gu, " ");
  const before = (offset > CONTEXT ? "..." : "") + oneLine(expression.slice(Math.max(0, offset - CONTEXT), offset));
  const after =
    oneLine(expression.slice(offset, offset + CONTEXT)) + (expression.length > offset + CONTEXT ? "..." : "");
  return `    ${before}${after}\n    ${" ".repeat([...before].length)}^`;
}
