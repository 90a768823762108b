// Reading first turns the text into wire format, in a buffer of its own, and touches the message only once all of the
// text has proved good. So it is all or nothing without a second message, and an `Any` or an extension, which are held as
// wire format, need no code of their own.

import { extensionSize, putExtension } from "../extension/occurrences.js";
import { factsOf } from "../fields/facts-of.js";
import { copyBytes, moveBytes, newBytes } from "../host/host.js";
import type { Context } from "../memory/context.js";
import type { Extension } from "../message/extension.js";
import type { FieldFacts } from "../message/facts.js";
import type { Message, MessageClass } from "../message/message.js";
import { toRegisters } from "../message/scalars.js";
import { putUint32, varintSize } from "../protocol/put.js";
import { I64, LEN, SINT32, SINT64, START_GROUP, VARINT } from "../protocol/types.js";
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
/** The longest tag and the longest varint. */
const LONGEST_NUMBER = 15;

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
  $bytes: Uint8Array;
  /** The length of `$bytes`, which an interpreter reads faster from here. */
  $capacity: number;
  $length: number = 0;
  /** How many more levels may open. */
  $depth: number;
  readonly $spans: Span[] = [];
  /** No more than the allocator will be charged, so that the draft of a huge text stops at the size of the budget. */
  $leastCost: number = 0;
  private readonly $problem: Problem;

  constructor(ctx: Context, problem: Problem, buffer: Uint8Array) {
    this.$ctx = ctx;
    this.$bytes = buffer;
    this.$capacity = buffer.length;
    this.$depth = ctx.maxDepth;
    this.$problem = problem;
  }

  /** Appends bytes for the caller to fill, and returns where they start. It may replace `$bytes`. */
  $extend(count: number): number {
    const start = this.$length;
    if (start + count > this.$capacity) this.$enlarge(count);
    this.$length += count;
    return start;
  }

  $putVarint(value: number): void {
    const start = this.$extend(varintSize(value));
    putUint32(this.$bytes, this.$length, start, value);
  }

  /** Appends a checked number, bool or pair of halves. */
  $putNumber(field: FieldFacts, value: unknown): Status {
    const ctx = this.$ctx;
    toRegisters(ctx, field, value);
    this.$putHalves(field, ctx.$lo, field.isWide || field.isReal || field.isUnsigned ? ctx.$hi : ctx.$lo >> 31);
    return OK;
  }

  /** Appends a number by its 64 bits. The elements of a list go into its packed run, and so have no tag. */
  $putHalves(field: FieldFacts, lo: number, hi: number): void {
    if (this.$length + LONGEST_NUMBER > this.$capacity) this.$enlarge(LONGEST_NUMBER);
    const bytes = this.$bytes;
    const { tag, wire, type } = field;
    if (!field.isRepeated) {
      if (tag >>> 7 === 0) bytes[this.$length++] = tag;
      else this.$putVarint(tag);
    }
    let at = this.$length;
    if (wire === VARINT) {
      if (type === SINT32 || type === SINT64) {
        const sign = hi >> 31;
        hi = ((hi << 1) | (lo >>> 31)) ^ sign;
        lo = (lo << 1) ^ sign;
      }
      for (; hi !== 0 || lo > 127 || lo < 0; hi >>>= 7) {
        bytes[at++] = (lo & 127) | 128;
        lo = (lo >>> 7) | (hi << 25);
      }
      bytes[at++] = lo;
    } else {
      for (const end = at + (wire === I64 ? 8 : 4); at < end; at += 4, lo = hi) {
        bytes[at] = lo & 255;
        bytes[at + 1] = (lo >> 8) & 255;
        bytes[at + 2] = (lo >> 16) & 255;
        bytes[at + 3] = lo >>> 24;
      }
    }
    this.$length = at;
  }

  /**
   * For the quick reader, in place of a span: appends a tag, and one byte for the length unless it is a group's. Returns
   * where the contents start, with this much room for them.
   */
  $begin(tag: number, room: number): number {
    if (this.$length + LONGEST_NUMBER + room > this.$capacity) this.$enlarge(LONGEST_NUMBER + room);
    if (tag >>> 7 === 0) this.$bytes[this.$length++] = tag;
    else this.$putVarint(tag);
    return (tag & 7) === LEN ? ++this.$length : this.$length;
  }

  /** Fills in the length of what `$begin` began. The contents move if that takes more bytes. Returns where they start. */
  $end(start: number): number {
    const length = this.$length - start;
    if (length < 128) {
      this.$bytes[start - 1] = length;
      return start;
    }
    const to = start + varintSize(length) - 1;
    this.$extend(to - start);
    moveBytes(this.$bytes, to, start, length);
    putUint32(this.$bytes, to, 0, length);
    return to;
  }

  /** The most bytes that are worth reading for a string or bytes field. */
  $roomFor(field: FieldFacts): number {
    const ctx = this.$ctx;
    return Math.min(field.maxBytes, ctx.maxStringBytes, ctx.allocator.capacity - this.$leastCost);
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

  /** Replaces `$bytes` with a buffer that has room for this many more. */
  private $enlarge(count: number): void {
    const bytes = this.$bytes;
    this.$capacity = Math.max(this.$length + count, this.$capacity * 2);
    this.$bytes = newBytes(this.$capacity);
    copyBytes(this.$bytes, 0, bytes, 0, this.$length);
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
