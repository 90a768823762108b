import type { Engine } from "./engines.js";
import type { Operation } from "./guest/contract.js";
import { counterpart, type LibraryName, PEERS } from "./libraries/index.js";
import type { WorkloadName } from "./workloads/index.js";

/** A case is an operation on a workload on an engine. C++ counts among Node's libraries. */
export interface Case {
  engine: Engine;
  workload: WorkloadName;
  operation: Operation;
}

export interface Startup {
  /** Meshtastic's FromRadio on a new QuickJS VM. */
  coldStart?: { scriptBytes: number; milliseconds: number } | undefined;
  /** Milliseconds to generate all of Meshtastic. */
  generation?: { boundbuf: number; protocGenEs: number } | undefined;
}

/** All that a run found, in a form that can be saved as JSON. */
export interface Results extends Startup {
  setup: string[];
  /** The mean size of each workload's samples. */
  sizes: Partial<Record<WorkloadName, number>>;
  /** Microseconds or bytes, by `engine/workload/operation/library`. */
  values: Record<string, number>;
  failures: string[];
}

const keyOf = ({ engine, workload, operation }: Case, library: LibraryName): string =>
  [engine, workload, operation, library].join("/");

/** Keeps the least value of all rounds. */
export function record(results: Results, where: Case, library: LibraryName, value: number): void {
  results.values[keyOf(where, library)] = Math.min(value, valueAt(results, where, library) ?? Infinity);
}

export function valueAt(results: Results, where: Case, library: LibraryName): number | undefined {
  const operation = counterpart(library, where.operation);
  return operation && results.values[keyOf({ ...where, operation }, library)];
}

export function fastestPeer(results: Results, where: Case): { library: LibraryName; value: number } | undefined {
  return PEERS.flatMap((library) => {
    const value = valueAt(results, where, library);
    return value === undefined ? [] : [{ library, value }];
  }).sort((a, b) => a.value - b.value)[0];
}

/** The library's speed over that of the fastest protobuf peer. */
export function ratio(results: Results, where: Case, library: LibraryName): number | undefined {
  const own = valueAt(results, where, library);
  const peer = fastestPeer(results, where);
  return own === undefined || peer === undefined ? undefined : peer.value / own;
}

export function geometricMean(values: (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  if (known.length === 0) return undefined;
  return Math.exp(known.reduce((sum, value) => sum + Math.log(value), 0) / known.length);
}
