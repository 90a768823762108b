import { MAY_CHECK_STRUCTS, STRUCT_DEPTH } from "../host/program.js";
import type { Context } from "../memory/context.js";
import { LEN } from "../protocol/types.js";
import {
  COUNT_LIMIT,
  DEPTH_LIMIT,
  MISSING_REQUIRED,
  OK,
  SIZE_LIMIT,
  type Status,
  WRONG_FIXED_SIZE,
} from "../status.js";
import {
  CHECKED,
  COLUMNS,
  COUNT,
  DEPTH,
  FIRST_ROW,
  HAS_FIXED_COUNT,
  IS_CHILD,
  IS_REPEATED,
  IS_REQUIRED,
  KIND,
  NUMBER,
  WIRE,
} from "./layout.js";
import { childShape, type Shape } from "./shape.js";
import { valueAt, valueCount } from "./words.js";

/** False where `validate` cannot fail. */
export function mayBeInvalid(ctx: Context, shape: Shape): boolean {
  return isChecked(shape) || (STRUCT_DEPTH > ctx.maxDepth && shape.$rows[DEPTH]! > ctx.maxDepth);
}

/** Whether a struct, or one inside it, has required fields or fixed lists. */
export function isChecked(shape: Shape): boolean {
  return MAY_CHECK_STRUCTS && shape.$rows[CHECKED] !== 0;
}

/** Checks required fields, the counts of fixed lists and the depth of the struct at `at`, and reports to `ctx.error`. */
export function validate(ctx: Context, words: Int32Array, shape: Shape, at: number): Status {
  ctx.error.$begin(shape);
  ctx.error.status = check(ctx, words, shape, at, ctx.maxDepth, false);
  return ctx.error.status;
}

/** Walks a struct for what `validate` checks; or, `forCopy`, for the depth and the other limits of the context. */
export function check(
  ctx: Context,
  words: Int32Array,
  shape: Shape,
  at: number,
  depth: number,
  forCopy: boolean,
): Status {
  if (depth < 0) return DEPTH_LIMIT;
  const rows = shape.$rows;
  if (!forCopy && !isChecked(shape) && rows[DEPTH]! <= depth) return OK;
  for (let row = FIRST_ROW; row < rows.length; row += COLUMNS) {
    const kind = rows[row + KIND]!;
    const count = valueCount(words, rows, at, row);
    let status: Status = OK;
    if (forCopy) status = kind & IS_REPEATED && count > ctx.maxElements ? COUNT_LIMIT : OK;
    else if (count === 0) status = kind & IS_REQUIRED ? MISSING_REQUIRED : OK;
    else if (kind & HAS_FIXED_COUNT && count !== rows[row + COUNT]) status = WRONG_FIXED_SIZE;
    for (let index = 0; index < count && status === OK; index++) {
      const from = valueAt(shape, at, row, index);
      if (kind & IS_CHILD) status = check(ctx, words, childShape(shape, row), from, depth - 1, forCopy);
      else if (forCopy && (kind & WIRE) === LEN && words[from]! > ctx.maxStringBytes) status = SIZE_LIMIT;
    }
    if (status !== OK) {
      if (!forCopy) ctx.error.$inField(rows[row + NUMBER]!);
      return status;
    }
  }
  return OK;
}
