import type { Context } from "./context.js";
import type { Table } from "./message/table.js";
import { type Failure, isFailure, NEEDS_REFLECTION, OK, type Result, type Status, statusName } from "./status.js";

/** The last failure in a context. */
export class ErrorReport {
  status: Status = OK;
  /** Where the innermost failing occurrence starts, as an index into the input; -1 if there was no binary input. */
  offset: number = -1;
  /** Where a plain object or JSON text was at fault, and why; otherwise empty. */
  detail: string = "";
  /** The path, innermost field first. Only the first `$depth` entries count, so that the array is never resized. */
  readonly $numbers: number[] = [];
  $depth: number = 0;
  /** The type that the path starts from. */
  $table: Table | undefined = undefined;

  /** The field numbers from the root to the failure, as a new array. */
  get path(): number[] {
    return this.$numbers.slice(0, this.$depth).reverse();
  }

  /** Starts a report. Whoever fails then adds the path on the way out. */
  $begin(table: Table | undefined): void {
    this.status = OK;
    this.offset = -1;
    this.detail = "";
    this.$depth = 0;
    this.$table = table;
  }

  $inField(number: number): void {
    this.$numbers[this.$depth++] = number;
  }
}

/** Reports a failure in something other than binary input. `detail` names the place and the fault. */
export function failWith(ctx: Context, status: Failure, detail: string): Failure {
  ctx.error.$begin(undefined);
  ctx.error.status = status;
  ctx.error.detail = detail;
  return status;
}

/** Puts `ctx.error` into words, such as "SizeLimit at byte 17, field 5.1". */
export function describeError(ctx: Context): string {
  const error = ctx.error;
  const name = statusName(error.status);
  if (error.status === OK) return name;
  if (error.detail) return `${name}: ${error.detail}`;
  const places: string[] = [];
  if (error.offset >= 0) places.push(`byte ${error.offset}`);
  if (error.$depth > 0) places.push(`field ${namePath(error.$table, error.path)}`);
  return places.length > 0 ? `${name} at ${places.join(", ")}` : name;
}

/** Fields go by their names in the schema where it was generated with `reflection=true`, else by number. */
function namePath(table: Table | undefined, path: number[]): string {
  return path
    .map((number) => {
      const name = table?.reflection?.fieldName(number);
      table = table?.find(number)?.child?.$table;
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
