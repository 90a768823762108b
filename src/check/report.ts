// What `boundbuf check` finds. `--json` prints it as it is, so its shape is public.

import type { Place } from "../support/problems.js";

export interface Report {
  readonly messages: readonly MessageReport[];
  /** Any of these fails the run. */
  readonly errors: readonly Finding[];
  readonly warnings: readonly string[];
  /** The few fields that leave the most messages unbounded, worst first. Only where several messages are unbounded. */
  readonly culprits?: readonly Culprit[];
}

export interface Culprit extends Place {
  /** The field's full name. */
  readonly field: string;
  /** Such as `has no max_bytes`. */
  readonly fault: string;
  /** How many of the reported messages hold the field, at any depth. */
  readonly messages: number;
}

export interface MessageReport extends Place {
  readonly name: string;
  readonly maxEncodedSize: number | null;
  /** The same, if every enum holds one of its declared values. */
  readonly maxDeclaredSize: number | null;
  readonly maxFootprint: number | null;
  /** Only under `optimize=memory`. The footprint is this, and scratch room. */
  readonly structSize?: number | null;
  readonly unbounded: UnboundedReport | null;
  readonly fields?: readonly FieldReport[];
}

export interface UnboundedReport {
  readonly reason: "bytes" | "count" | "cycle" | "overflow" | "oversize";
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
  /** The field has options already, so what is between the brackets of `add` goes between theirs. */
  readonly joinsOptions?: true;
  /** The line that the file also needs, if it does not import the option yet. */
  readonly import?: string;
}

export type Measure = "count" | "keyBytes" | "keyBits" | "bytes" | "bits";

export interface FieldReport {
  readonly name: string;
  readonly number: number;
  /** The bounds that the field has, and those that it lacks. */
  readonly bounds: readonly BoundReport[];
  /** The bytes that it takes in its message's struct. This and the next two are there only if the message has one. */
  readonly structSize?: number;
  /** The oneof whose members lie on top of each other, so that only the largest counts. */
  readonly oneof?: string;
  /** For a field that holds messages, the full name of the field that following the largest ones down leads to. */
  readonly largestInside?: string;
}

export interface BoundReport {
  readonly of: Measure;
  readonly max: number | null;
  readonly fixed: boolean;
  readonly source: string | null;
  /** The integer type that nanopb's `type_override` puts in the declared one's place. */
  readonly heldAs?: string;
}

export interface Finding extends Place {
  /** `MAX_SIZE`, `MAX_DECLARED_SIZE`, `MAX_FOOTPRINT`, `BOUND_SHRANK`, `BOUND_GREW`, `FIXED_CHANGED`, `TYPE_CHANGED`, `LABEL_CHANGED`, `ID_CHANGED`, or a rule of buf's. */
  readonly rule: string;
  readonly message: string;
}
