// Runs inside the engine, lowered to ES5, after one library's program for one workload.

import type { Codec, Input, Job, Operation, Outcome, Subject } from "./contract.js";
import { garbage, latency, retained } from "./probes.js";
import { type Batch, fastest } from "./timing.js";

interface Case {
  codec: Codec;
  input: Input;
  /** For `encode`. */
  message: unknown;
  /** For `fill`. */
  data: unknown;
  next: Case;
}

/** Results are stored where a compiler cannot prove them unused. */
export const sink: { last: unknown } = { last: undefined };

export function run(subject: Subject, job: Job): Outcome {
  const cases = prepare(subject, job);
  const outcome: Outcome = { values: {}, digests: {} };
  for (const operation of job.operations) {
    // A library that keeps nothing between calls has only one way to decode.
    const known = operation === "first" && !job.warms ? outcome.values.decode : undefined;
    outcome.values[operation] = known ?? measure(operation, cases, job);
  }
  // A heap that is still growing slows the first operation that makes garbage, so that one runs again.
  const untidy = job.warms ? "read" : "decode";
  if (outcome.values[untidy] !== undefined && job.operations.length > 1) {
    outcome.values[untidy] = Math.min(outcome.values[untidy], measure(untidy, cases, job));
    if (!job.warms && outcome.values.first !== undefined) outcome.values.first = outcome.values.decode;
  }
  // Afterwards, so that checking has no part in what the compiler learns.
  if (job.verify) for (const operation of job.operations) outcome.digests[operation] = digest(operation, cases, job);
  return outcome;
}

function prepare(subject: Subject, job: Job): Case[] {
  const inputs = job.samples.map(({ input }) =>
    job.inputForm === "text" ? input : toInput(new Uint8Array(JSON.parse(input)), job),
  );
  const decodesNew = job.operations.some((operation) => /encode|first|memory/.test(operation));
  const codecs = subject.codecs.map((make, root) => {
    const own = inputs.filter((_, index) => job.samples[index]!.root === root);
    const largestInput = own.reduce((most, input) => Math.max(most, input.length), 0);
    return make({ inputs: own, largestInput, decodesNew, borrowInput: job.borrowInput });
  });
  const cases = job.samples.map(
    ({ root }, index) => ({ codec: codecs[root]!, input: inputs[index]!, message: undefined, data: undefined }) as Case,
  );
  cases.forEach((each, index) => {
    each.next = cases[(index + 1) % cases.length]!;
  });
  return cases;
}

function toInput(input: Input, job: Job): Input {
  if (typeof input === "string") return input;
  return job.inputForm === "buffer" ? Buffer.from(input) : new Uint8Array(input);
}

function measure(operation: Operation, cases: Case[], job: Job): number {
  cases.forEach((each, index) => {
    if (operation === "encode") each.message = each.codec.decodeNew(each.input);
    if (operation === "fill") each.data = JSON.parse(job.samples[index]!.data);
  });
  const first = cases[0]!;
  if (operation === "memory") return retained(() => first.codec.decodeNew(first.input));

  const batch = makeBatch(operation, first);
  const time = fastest(batch, job.stride, job.pace, job.warms ? 2 : 1);
  if (operation === "latency") return latency(batch);
  if (operation !== "garbage") return time;
  // Enough for V8 to optimise the functions that run only once for each message.
  const onNode = typeof process === "object";
  batch(cases.length * (job.warms && onNode ? 1500 : 1));
  return garbage(batch, cases.length * Math.ceil((onNode ? 1_000_000 : 100_000) / cases.length / first.input.length));
}

/** A loop of its own for each operation keeps the cost of the harness to one call for each step. */
function makeBatch(operation: Operation, first: Case): Batch {
  let position = first;
  switch (operation) {
    case "read":
      return (count) => {
        let at = position;
        for (; count > 0; count--, at = at.next) sink.last = at.codec.read(at.codec.decode(at.input));
        position = at;
      };
    case "encode":
      return (count) => {
        let at = position;
        for (; count > 0; count--, at = at.next) sink.last = at.codec.encode(at.message);
        position = at;
      };
    case "fill":
      return (count) => {
        let at = position;
        for (; count > 0; count--, at = at.next) sink.last = at.codec.encode(at.codec.fill(at.data));
        position = at;
      };
    case "first":
      return (count) => {
        let at = position;
        for (; count > 0; count--, at = at.next) sink.last = at.codec.decodeNew(at.input);
        position = at;
      };
    default:
      return (count) => {
        let at = position;
        for (; count > 0; count--, at = at.next) sink.last = at.codec.decode(at.input);
        position = at;
      };
  }
}

/** Samples that all cost the same differ only in their text, so the last of them stands for the rest. */
function digest(operation: Operation, cases: Case[], job: Job): number {
  return cases.slice(-job.stride).reduce((sum, each) => sum + digestCase(operation, each, job), 0);
}

function digestCase(operation: Operation, { codec, input, message, data }: Case, job: Job): number {
  if (operation === "read") return codec.read(codec.decode(input));
  if (operation === "first" || operation === "memory") return codec.digest(codec.decodeNew(input));
  if (operation !== "encode" && operation !== "fill") return codec.digest(codec.decode(input));
  codec.encode(operation === "fill" ? codec.fill(data) : message);
  return codec.digest(codec.decode(toInput(codec.output(), job)));
}
