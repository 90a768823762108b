import { MAY_READ_ERRORS } from "../host/program.js";
import { OK, type Status } from "../status.js";

/** A message type, as far as the path of an error needs it. */
export interface PathScope {
  /** There if the type was generated with `reflection=true`. */
  readonly reflection: { fieldName(number: number): string | undefined } | undefined;
  /** The type that a field holds, if that is a message. */
  $within(number: number): PathScope | undefined;
}

/** The last failure in a context. */
export class ErrorReport {
  status: Status = OK;
  /** Where the innermost failing occurrence starts, as an index into the input; -1 if there was no binary input. */
  offset: number = -1;
  /** The field whose write failed, or where a plain object or JSON text was at fault, and why; otherwise empty. */
  detail: string = "";
  /** The path, innermost field first. Only the first `$depth` entries count, so that the array is never resized. */
  readonly $numbers: number[] = [];
  $depth: number = 0;
  /** The type that the path starts from. */
  $scope: PathScope | undefined = undefined;

  /** The field numbers from the root to the failure, as a new array. */
  get path(): number[] {
    return this.$numbers.slice(0, this.$depth).reverse();
  }

  toJSON(): { status: Status; offset: number; path: number[]; detail: string | undefined } {
    return { status: this.status, offset: this.offset, path: this.path, detail: this.detail || undefined };
  }

  /** Starts a report. Whoever fails then adds the path on the way out. */
  $begin(scope: PathScope | undefined): void {
    if (!MAY_READ_ERRORS) return;
    this.status = OK;
    this.offset = -1;
    this.detail = "";
    this.$depth = 0;
    this.$scope = scope;
  }

  $inField(number: number): void {
    if (MAY_READ_ERRORS) this.$numbers[this.$depth++] = number;
  }

  /** Notes where the failure lies, unless a place further in has been noted. */
  $atByte(offset: number): void {
    if (MAY_READ_ERRORS && this.offset < 0) this.offset = offset;
  }
}
