// Reading first turns the text into wire format, in a buffer of its own, and touches the message only once all of the
// text has proved good. So it is all or nothing without a second message, and an `Any` or an extension, which are held as
// wire format, need no code of their own.

import { extensionSize, putExtension } from "../extension/occurrences.js";
import { factsOf } from "../fields/facts-of.js";
import { copyBytes, newBytes } from "../host/host.js";
import type { Context } from "../memory/context.js";
import type { Extension } from "../message/extension.js";
import type { FieldFacts } from "../message/facts.js";
import type { Message, MessageClass } from "../message/message.js";
import { putScalar, toRegisters } from "../message/scalars.js";
import { putUint32, varintSize } from "../protocol/put.js";
import { LEN, START_GROUP } from "../protocol/types.js";
import { Writer } from "../protocol/writer.js";
import {
  COUNT_LIMIT,
  DEPTH_LIMIT,
  type Failure,
  OK,
  OUT_OF_MEMORY,
  SIZE_LIMIT,
  type Status,
  WRONG_FIXED_SIZE,
} from "../status.js";
import type { Problem } from "./problems.js";

/** A length is not known until its value ends, so it gets the room of the longest, and is padded to fill that. */
const LENGTH_ROOM = 5;

/** A value that has begun and not yet ended: a message, a map's entry, a packed run, an `Any`'s bytes or an extension. */
interface Span {
  readonly $field: FieldFacts;
  /** Where the contents start. */
  readonly $start: number;
  readonly $outerDepth: number;
  readonly $outerCost: number;
  /** The type of contents that stay in wire format, and so have to be brought into its canonical form. */
  readonly $storedAs: MessageClass | undefined;
  readonly $extension: Extension | undefined;
}

export class Draft {
  readonly $ctx: Context;
  $bytes: Uint8Array = newBytes(64);
  $length: number = 0;
  /** How many more levels may open. */
  $depth: number;
  readonly $spans: Span[] = [];
  /** No more than the allocator will be charged, so that the draft of a huge text stops at the size of the budget. */
  $leastCost: number = 0;
  private readonly $problem: Problem;

  constructor(ctx: Context, problem: Problem) {
    this.$ctx = ctx;
    this.$depth = ctx.maxDepth;
    this.$problem = problem;
  }

  /** Appends bytes for the caller to fill, and returns where they start. It may replace `$bytes`. */
  $extend(count: number): number {
    const start = this.$length;
    this.$length += count;
    if (this.$length > this.$bytes.length) {
      const larger = newBytes(Math.max(this.$length, this.$bytes.length * 2));
      copyBytes(larger, 0, this.$bytes, 0, start);
      this.$bytes = larger;
    }
    return start;
  }

  $putVarint(value: number): void {
    const start = this.$extend(varintSize(value));
    putUint32(this.$bytes, this.$length, start, value);
  }

  /** Appends a checked number, bool or pair of halves. The elements of a list go into its packed run. */
  $putNumber(field: FieldFacts, value: unknown): Status {
    const ctx = this.$ctx;
    if (!field.isRepeated) this.$putVarint(field.tag);
    toRegisters(ctx, field, value);
    const from = putScalar(field, ctx.$scratch, 10, 0, ctx.$lo, ctx.$hi);
    const to = this.$extend(10 - from);
    copyBytes(this.$bytes, to, ctx.$scratch, from, 10 - from);
    return OK;
  }

  /** The most bytes that are worth reading for a string or bytes field. */
  $roomFor(field: FieldFacts): number {
    return Math.min(this.$limitOf(field), this.$ctx.allocator.capacity - this.$leastCost);
  }

  /** Refuses a value that is longer than `$roomFor` its field. */
  $tooLong(field: FieldFacts): Failure {
    const limit = this.$limitOf(field);
    if (this.$roomFor(field) < limit) return this.$overBudget();
    if (field.fixedBytes && limit === field.maxBytes) return this.$wrongSize(field);
    return this.$problem.$fail(SIZE_LIMIT, `over the limit of ${limit} bytes`);
  }

  /** Appends a string or bytes value for the caller to fill. Returns where it starts, or a failure. */
  $putBytes(field: FieldFacts, length: number): number {
    if (length > this.$roomFor(field)) return this.$tooLong(field);
    if (field.fixedBytes && length !== field.maxBytes && !(length === 0 && field.zeroFill))
      return this.$wrongSize(field);
    this.$leastCost += length;
    this.$putVarint(field.tag);
    this.$putVarint(length);
    return this.$extend(length);
  }

  /** Checks the element or entry that has brought its list or map to `count`. */
  $countElement(field: FieldFacts, count: number): Status {
    const limit = Math.min(field.maxCount, this.$ctx.maxElements);
    if (count > limit) return this.$problem.$fail(COUNT_LIMIT, `over the limit of ${limit} elements`);
    return this.$spend(field.leastCost);
  }

  /** Begins a child message, or a map's entry. */
  $openMessage(field: FieldFacts): Status {
    this.$open(field, field.tag, undefined, undefined);
    return this.$descend() || this.$spend(factsOf(field.child!).cost);
  }

  $openPacked(field: FieldFacts): void {
    this.$open(field, (field.number << 3) | LEN, undefined, undefined);
  }

  /** Begins the bytes of an `Any`. */
  $openPayload(field: FieldFacts, type: MessageClass): Status {
    this.$open(field, field.tag, type, undefined);
    return this.$descend();
  }

  $openExtension(extension: Extension): void {
    this.$open(factsOf(extension.$holder).fields[0]!, 0, extension.$holder, extension);
  }

  /** Ends the innermost spans, until `count` are left. */
  $closeTo(count: number): Status {
    while (this.$spans.length > count) {
      const span = this.$spans.pop()!;
      this.$depth = span.$outerDepth;
      const status = span.$storedAs ? this.$canonicalize(span) : OK;
      if (status !== OK) return status;
      if (span.$extension) continue;
      if (span.$field.wire === START_GROUP) this.$putVarint(span.$field.tag + 1);
      else this.$fillLength(span.$start);
    }
    return OK;
  }

  /** Takes back the innermost span, which began when the draft had this length. */
  $drop(length: number): void {
    const span = this.$spans.pop()!;
    this.$depth = span.$outerDepth;
    this.$leastCost = span.$outerCost;
    this.$length = length;
  }

  /** Replaces a message's contents with the draft from `start` on, or changes nothing. */
  $storeIn(message: Message, start: number): Status {
    const status = message.$replace(this.$bytes, start, this.$length);
    if (status === OK) return OK;
    return status === OUT_OF_MEMORY ? this.$overBudget() : this.$problem.$fail(status, "does not fit");
  }

  private $open(
    field: FieldFacts,
    tag: number,
    type: MessageClass | undefined,
    extension: Extension | undefined,
  ): void {
    if (!extension) this.$putVarint(tag);
    if ((tag & 7) === LEN) this.$extend(LENGTH_ROOM);
    this.$spans.push({
      $field: field,
      $start: this.$length,
      $outerDepth: this.$depth,
      $outerCost: this.$leastCost,
      $storedAs: type,
      $extension: extension,
    });
  }

  private $fillLength(start: number): void {
    let length = this.$length - start;
    for (let at = start - LENGTH_ROOM; at < start; at++, length >>>= 7) {
      this.$bytes[at] = (length & 127) | (at < start - 1 ? 128 : 0);
    }
  }

  /** Writes a span's contents again as `serialize` would, so that the same value always gives the same bytes. */
  private $canonicalize(span: Span): Status {
    const { $start: start, $extension: extension } = span;
    const message = new span.$storedAs!(this.$ctx);
    const size =
      this.$storeIn(message, start) || (extension ? extensionSize(extension, message) : message.encodedSize());
    if (size >= 0) {
      this.$length = start;
      const writer = new Writer(newBytes(size));
      if (extension) putExtension(extension, message, writer);
      else message.serialize(writer);
      this.$extend(size);
      copyBytes(this.$bytes, start, writer.bytes, 0, size);
    }
    message.release();
    if (size < 0) return size as Failure;
    this.$leastCost = span.$outerCost;
    return extension || size <= this.$roomFor(span.$field) ? this.$spend(size) : this.$tooLong(span.$field);
  }

  private $descend(): Status {
    return --this.$depth < 0 ? this.$problem.$fail(DEPTH_LIMIT, "nested too deeply") : OK;
  }

  private $spend(cost: number): Status {
    this.$leastCost += cost;
    return this.$leastCost > this.$ctx.allocator.capacity ? this.$overBudget() : OK;
  }

  private $limitOf(field: FieldFacts): number {
    return Math.min(field.maxBytes, this.$ctx.maxStringBytes);
  }

  private $overBudget(): Failure {
    return this.$problem.$fail(OUT_OF_MEMORY, "over the budget");
  }

  private $wrongSize(field: FieldFacts): Failure {
    return this.$problem.$fail(WRONG_FIXED_SIZE, `expected exactly ${field.maxBytes} bytes`);
  }
}
