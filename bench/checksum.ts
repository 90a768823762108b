import type { Operation, Outcome } from "./guest/contract.js";
import { typeName } from "./libraries/library.js";
import { json } from "./libraries/peers.js";
import { printReaders } from "./libraries/print-read.js";
import { rootTypes, type Sample, type Workload } from "./workloads/index.js";
import { toPlain } from "./workloads/plain.js";

/** The sums that walking the samples gives, taken outside the engines from protobuf-es's reflection. */
export interface Checksum {
  read: number;
  digest: number;
}

export function checksum(workload: Workload, samples: Sample[] = workload.samples): Checksum {
  const readers = printReaders(rootTypes(workload), json.reading);
  const sum = (walk: keyof Checksum): number =>
    samples.slice(-workload.stride).reduce((total, { type, bytes }) => {
      const visit = new Function("message", `${readers}\nreturn ${walk}${typeName(type)}(message);`);
      return total + visit(toPlain(type, bytes, "object"));
    }, 0);
  return { read: sum("read"), digest: sum("digest") };
}

/** Throws unless each operation's result holds the workload's values. */
export function verify(operations: Operation[], digests: Outcome["digests"], expected: Checksum): void {
  for (const operation of operations) {
    const wanted = operation === "read" ? expected.read : expected.digest;
    // `read` adds doubles, in an order that depends on the library's maps.
    const tolerance = operation === "read" ? Math.abs(wanted) * 1e-14 : 0;
    const got = digests[operation] ?? Number.NaN;
    if (!(Math.abs(got - wanted) <= tolerance))
      throw new Error(`the checksum of ${operation} is ${got}, not ${wanted}`);
  }
}
