import { MAY_READ_ERRORS } from "../host/program.js";
import { failWith } from "../memory/error.js";
import type { Failure } from "../status.js";
import { NUMBER } from "./layout.js";
import type { StructMessage } from "./message.js";
import { indexOf, namesOf } from "./shape.js";

/** Passes on the result of a write to a field, and reports it to `ctx.error` if it is a failure. */
export function reportRow<T>(owner: StructMessage, row: number, result: T): T {
  if (MAY_READ_ERRORS && typeof result === "number" && result < 0) {
    const { $ctx: ctx, $shape: shape } = owner;
    shape.$names ??= namesOf(shape);
    failWith(ctx, result as Failure, shape.$names[indexOf(row)]!);
    ctx.error.$inField(shape.$rows[row + NUMBER]!);
  }
  return result;
}
