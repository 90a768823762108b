// What `boundbuf check` finds. `--json` prints it as it is, so its shape is public.

import type { Place } from "../support/problems.js";

export interface Report {
  readonly messages: readonly MessageReport[];
  /** Any of these fails the run. */
  readonly errors: readonly Finding[];
  readonly warnings: readonly string[];
}

export interface MessageReport extends Place {
  readonly name: string;
  readonly maxEncodedSize: number | null;
  readonly maxFootprint: number | null;
  readonly unbounded: UnboundedReport | null;
  readonly fields?: readonly FieldReport[];
}

export interface UnboundedReport {
  readonly reason: "bytes" | "count" | "cycle" | "overflow";
  /** The full names of the fields that lead to the fault, from the message down. */
  readonly path: readonly string[];
  readonly message: string;
  /** Any one of these lifts the fault. There are none for a fault that no bound can lift. */
  readonly cures: readonly Cure[];
}

export interface Cure {
  readonly file: string;
  /** The line of the field that takes the option. Null for a line to add at the end of a side file. */
  readonly line: number | null;
  /** With N for the bound. */
  readonly add: string;
}

export type Measure = "count" | "keyBytes" | "keyBits" | "bytes" | "bits";

export interface FieldReport {
  readonly name: string;
  readonly number: number;
  /** The bounds that the field has, and those that it lacks. */
  readonly bounds: readonly BoundReport[];
}

export interface BoundReport {
  readonly of: Measure;
  readonly max: number | null;
  readonly fixed: boolean;
  readonly source: string | null;
}

export interface Finding extends Place {
  /** `MAX_SIZE`, `MAX_FOOTPRINT`, `BOUND_SHRANK`, `BOUND_GREW`, `FIXED_CHANGED`, `ID_CHANGED`, or a rule of buf's. */
  readonly rule: string;
  readonly message: string;
}
