import { MAY_READ_ERRORS } from "../host/program.js";
import {
  type Failure,
  isFailure,
  NEEDS_REFLECTION,
  OK,
  OUT_OF_MEMORY,
  type Result,
  type Status,
  statusName,
} from "../status.js";
import type { Context } from "./context.js";
import type { PathScope } from "./error-report.js";

/** Reports a failure in something other than binary input. `detail` names the place and the fault. */
export function failWith(ctx: Context, status: Failure, detail: string): Failure {
  ctx.error.$begin(undefined);
  ctx.error.status = status;
  ctx.error.detail = detail;
  return status;
}

interface NamedField {
  readonly name: string;
  readonly number: number;
}

/** Reports a failed write to a field, or to a whole message, and makes no garbage. `Ok` passes through. */
export function reportWrite<S extends Status>(ctx: Context, field: NamedField | undefined, status: S): S {
  if (!MAY_READ_ERRORS || status === OK) return status;
  failWith(ctx, status, field ? field.name : "");
  if (field) ctx.error.$inField(field.number);
  return status;
}

/** Puts `ctx.error` into words, such as "SizeLimit at byte 17, field 5.1". */
export function describeError(ctx: Context): string {
  const error = ctx.error;
  const name = statusName(error.status);
  if (error.status === OK) return name;
  const places: string[] = [];
  if (error.offset >= 0) places.push(`byte ${error.offset}`);
  if (error.$depth > 0) places.push(`field ${namePath(error.$scope, error.path)}`);
  const where = error.detail ? `: ${error.detail}` : places.length > 0 ? ` at ${places.join(", ")}` : "";
  const roots = error.status === OUT_OF_MEMORY ? ctx.$holders : 0;
  return name + where + (roots > 1 ? `; ${roots} roots are live until release()` : "");
}

/** Fields go by their names in the schema where it was generated with `reflection=true`, else by number. */
function namePath(scope: PathScope | undefined, path: number[]): string {
  return path
    .map((number) => {
      const name = scope?.reflection?.fieldName(number);
      scope = scope?.$within(number);
      return name ?? number;
    })
    .join(".");
}

/** Returns a result's value, or throws an `Error`. Given the context, the error says where a parse failed. */
export function unwrap<T>(result: Result<T>, ctx?: Context): Exclude<T, Failure> {
  if (!isFailure(result)) return result as Exclude<T, Failure>;
  const hint = result === NEEDS_REFLECTION ? ": generate with reflection=true" : "";
  throw new Error(ctx?.error.status === result ? describeError(ctx) : statusName(result) + hint);
}
