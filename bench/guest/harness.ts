// Runs inside the engine, lowered to ES5, after one library's program for one workload.

import type { Codec, Input, Job, Operation, Outcome, SampleTexts, Subject, TimedOperation } from "./contract.js";
import { garbage, latency, retained } from "./probes.js";
import { type Batch, fastest } from "./timing.js";

interface Case {
  /** The current operation, and what it takes. */
  run: (argument: unknown) => unknown;
  argument: unknown;
  next: Case;
  codec: Codec;
  input: Input;
  sample: SampleTexts;
}

/** Results are stored where a compiler cannot prove them unused. */
export const sink: { last: unknown } = { last: undefined };

export function run(subject: Subject, job: Job): Outcome {
  const cases = prepare(subject, job);
  const outcome: Outcome = { values: {}, digests: {} };
  for (const operation of job.operations) outcome.values[operation] = measure(operation, cases, job);
  // A heap that is still growing slows the first operation that makes garbage, so that one runs again.
  const untidy = job.warms ? "read" : "decode";
  if (outcome.values[untidy] !== undefined && job.operations.length > 1) {
    outcome.values[untidy] = Math.min(outcome.values[untidy], measure(untidy, cases, job));
  }
  // Afterwards, so that checking has no part in what the compiler learns.
  if (job.verify) for (const operation of job.operations) outcome.digests[operation] = digest(operation, cases, job);
  return outcome;
}

function prepare(subject: Subject, job: Job): Case[] {
  const inputs = job.samples.map(({ input }) =>
    job.inputForm === "text" ? input : toInput(new Uint8Array(JSON.parse(input)), job),
  );
  const decodesNew = job.operations.some((operation) => /^(encode|first|memory|toJson)$/.test(operation));
  const codecs = subject.codecs.map((make, root) => {
    const own = inputs.filter((_, index) => job.samples[index]!.root === root);
    const largestInput = own.reduce((most, input) => Math.max(most, input.length), 0);
    return make({ inputs: own, largestInput, decodesNew, borrowInput: job.borrowInput });
  });
  const cases = job.samples.map((sample, index): Case => {
    const unset = undefined as never;
    return { run: unset, argument: unset, next: unset, codec: codecs[sample.root]!, input: inputs[index]!, sample };
  });
  cases.forEach((each, index) => {
    each.next = cases[(index + 1) % cases.length]!;
  });
  return cases;
}

function toInput(input: Input, job: Job): Input {
  if (typeof input === "string") return input;
  return job.inputForm === "buffer" ? Buffer.from(input) : new Uint8Array(input);
}

/** The operation that is run in order to time, or to watch, this one. */
function timedOf(operation: Operation): TimedOperation {
  if (operation === "memory") return "first";
  return operation === "garbage" || operation === "latency" ? "decode" : operation;
}

function ready(each: Case, operation: TimedOperation): void {
  const { codec, input, sample } = each;
  each.run = codec[operation] as Case["run"];
  const data = sample.data && /^(encode|fill)/.test(operation) ? parseData(sample.data) : undefined;
  if (operation === "encode" || operation === "toJson") each.argument = codec.hold(input, data);
  else if (operation === "fill") each.argument = data;
  else if (operation === "fromJson") each.argument = sample.json;
  else if (operation !== "assign" && operation !== "encodeObject") each.argument = input;
  else each.argument = codec.toPlain ? codec.toPlain(input, data) : parseData(sample.plain);
}

/** In an application's data, `{ "$bytes": [1, 2] }` stands for a `Uint8Array`. */
function parseData(text: string): unknown {
  if (text.indexOf('"$bytes"') < 0) return JSON.parse(text);
  return JSON.parse(text, (_, value) => (value.$bytes ? new Uint8Array(value.$bytes) : value));
}

function measure(operation: Operation, cases: Case[], job: Job): number {
  const first = cases[0]!;
  if (operation === "memory") return retained(() => first.codec.hold(first.input));
  for (const each of cases) ready(each, timedOf(operation));

  const batch = makeBatch(first);
  const time = fastest(batch, job.stride, job.pace, job.warms ? 2 : 1);
  if (operation === "latency") return latency(batch);
  if (operation !== "garbage") return time;
  // Enough for V8 to optimise the functions that run only once for each message.
  const onNode = typeof process === "object";
  batch(cases.length * (job.warms && onNode ? 1500 : 1));
  return garbage(batch, cases.length * Math.ceil((onNode ? 1_000_000 : 100_000) / cases.length / first.input.length));
}

function makeBatch(first: Case): Batch {
  let position = first;
  return (count) => {
    let at = position;
    for (; count > 0; count--, at = at.next) sink.last = at.run(at.argument);
    position = at;
  };
}

/** Samples that all cost the same differ only in their text, so the last of them stands for the rest. */
function digest(operation: Operation, cases: Case[], job: Job): number {
  return cases.slice(-job.stride).reduce((sum, each) => sum + digestCase(timedOf(operation), each, job), 0);
}

function digestCase(operation: TimedOperation, each: Case, job: Job): number {
  const { codec } = each;
  ready(each, operation);
  // `parse` releases its message, so it takes the checksum itself when it is asked to.
  if (operation === "parse") return (each.run as (input: unknown, digests: true) => number)(each.argument, true);
  const result = each.run(each.argument);
  if (operation === "read") return result as number;
  if (operation === "toObject" || operation === "decodeObject") return codec.digestPlain!(result);
  if (operation === "toJson") codec.fromJson!(result as never);
  else if (operation === "encodeObject") codec.decode!(toInput(result as Input, job) as never);
  else if (/^(encode|fill|assign)$/.test(operation)) codec.decode!(toInput(codec.output(), job) as never);
  return codec.digest();
}
