import { MERGE, MERGE_ATOMICALLY, parse, REPLACE } from "../codec/parse.js";
import type { Input } from "../codec/scan.js";
import { sizeOf } from "../codec/size.js";
import { UNKNOWN_FIELDS_COST, type UnknownFields } from "../codec/unknown.js";
import type { Context } from "../context.js";
import { moveBytes, newBytes } from "../host.js";
import { type Cell, Part } from "../memory/part.js";
import { curbSpare, discard, type Enrolment, enrol, reclaim, trim } from "../memory/storage.js";
import { INVALID_ARGUMENT, OK, OUT_OF_MEMORY, OUTPUT_FULL, type Result, type Status } from "../status.js";
import type { BytesInput } from "../values/bytes.js";
import { isIndex } from "../values/number.js";
import { Writer } from "../writer.js";
import { hasPresence, isSet, keptChild } from "./access.js";
import { type Field, slotsOf, type Table, tableOf } from "./table.js";
import { commitCopy, copy, equal, equalFields, move, prepareCopy } from "./transfer.js";
import { validate } from "./validate.js";

/** As TypeScript 5.4's `NoInfer`, for older compilers too. */
type NoInfer<T> = [T][T extends unknown ? 0 : never];

/** A generated message class. */
export interface MessageClass<T extends Message = Message> {
  new (ctx: Context, owner?: Part): T;
  /** A `serialize` buffer of this size is never too small. Undefined if the message is not fully bounded. */
  readonly MAX_ENCODED_SIZE: number | undefined;
  /** With a `FixedAllocator` of this size, no input gives one such message `OutOfMemory`. */
  readonly MAX_FOOTPRINT: number | undefined;
  readonly $table: Table;
  /** An empty message. This takes nothing from the allocator, and cannot fail. */
  create(ctx: Context): NoInfer<T>;
  /** A new message, parsed from the input. A failure leaves nothing in use. */
  parse(ctx: Context, bytes: BytesInput, start?: number, end?: number): Result<NoInfer<T>>;
}

/** What every message can do. */
export abstract class Message extends Part {
  declare $enrolment: Enrolment | undefined;
  /** The last plan that visited this message, or `ABSENT`. */
  declare $stamp: number;
  declare $unknown: UnknownFields | undefined;

  constructor(ctx: Context, owner?: Part) {
    super(ctx, owner);
    this.$enrolment = undefined;
    this.$stamp = 0;
    this.$unknown = undefined;
    tableOf(this).resolve();
  }

  /** An empty message. This takes nothing from the allocator, and cannot fail. */
  static create<T extends Message>(this: new (ctx: Context) => T, ctx: Context): T {
    return new this(ctx);
  }

  /** A new message, parsed from the input. A failure leaves nothing in use. */
  static parse<T extends Message>(
    this: new (
      ctx: Context,
    ) => T,
    ctx: Context,
    bytes: BytesInput,
    start?: number,
    end?: number,
  ): Result<T> {
    if (!ctx?.allocator) return INVALID_ARGUMENT;
    const message = new this(ctx);
    return orRelease(message, parse(message, bytes, start, end, REPLACE));
  }

  /** `clear()`, then `mergeFrom`. */
  parseFrom(bytes: BytesInput, start?: number, end?: number): Status {
    return parse(this, bytes, start, end, REPLACE);
  }

  /** Merges the input, occurrence by occurrence. The first that fails leaves no trace, and those before it stay. */
  mergeFrom(bytes: BytesInput, start?: number, end?: number): Status {
    return parse(this, bytes, start, end, MERGE);
  }

  /** Merges all of the input, or none of it. */
  mergeAtomically(bytes: BytesInput, start?: number, end?: number): Status {
    return parse(this, bytes, start, end, MERGE_ATOMICALLY);
  }

  /** Appends the message to the writer. A failure leaves the writer's `length` as it was. */
  serialize(writer: Writer): Status {
    if (!(writer instanceof Writer)) return INVALID_ARGUMENT;
    const { bytes, length: floor } = writer;
    const top = bytes.length;
    if (!isIndex(floor) || floor > top) return INVALID_ARGUMENT;
    const start = this.$encode(bytes, writer.$view, top, floor, this.$ctx.maxDepth);
    if (start < 0) {
      this.$ctx.error.status = validate(this, false) || OUTPUT_FULL;
      return this.$ctx.error.status;
    }
    if (start > floor && start < top) moveBytes(bytes, floor, start, top - start);
    writer.length = floor + top - start;
    return OK;
  }

  /** How many bytes `serialize` writes. */
  encodedSize(): Result<number> {
    return validate(this, false) || sizeOf(this);
  }

  /** Checks required fields, the counts of fixed lists, and the depth. */
  validate(): Status {
    return validate(this, false);
  }

  /** Takes over the contents of another message of this context, without a copy, and leaves that one empty. */
  moveFrom(other: this): Status {
    return move(this, other);
  }

  /** Becomes a deep copy of another message, of any context. A failure changes nothing. */
  copyFrom(other: this): Status {
    return copy(this, other);
  }

  clone(ctx: Context = this.$ctx): Result<this> {
    if (!ctx?.allocator) return INVALID_ARGUMENT;
    const message = new (this.constructor as MessageClass<this>)(ctx);
    return orRelease(message, copy(message, this));
  }

  /** Whether the two hold the same. The order of map entries does not count, and NaN equals NaN. */
  equals(other: this): boolean {
    return equal(this, other);
  }

  /** Empties the message, and keeps its storage for reuse. */
  clear(): void {
    if (this.$ctx.allocator.used > this.$ctx.$trimAt) curbSpare(this);
    this.$reset();
  }

  /** Empties the message, and gives up its storage. On a child, it only clears. The message stays usable. */
  release(): void {
    this.$reset();
    if (this.$enrolment) trim(this, true);
  }

  /** Takes the storage for the worst case now. `InvalidArgument` if the message is not fully bounded. */
  reserve(): Status {
    if ((this.constructor as MessageClass).MAX_FOOTPRINT === undefined) return INVALID_ARGUMENT;
    let status = this.$reserve();
    if (status === OUT_OF_MEMORY) {
      reclaim(this);
      status = this.$reserve();
    }
    let root: Part = this;
    while (root.$owner) root = root.$owner;
    if (status !== OK) trim(this, false);
    else if ((root as Message).$enrolment) enrol(root as Message).$reserved = true;
    return status;
  }

  /** The fields, for logs and `JSON.stringify`. Absent ones are left out. For ProtoJSON, see `boundbuf/json`. */
  toJSON(): Record<string, unknown> {
    const plain: Record<string, unknown> = {};
    tableOf(this).fields.forEach((field) => {
      if (!hasPresence(field) || isSet(this, field)) plain[field.name] = slotsOf(this)[field.name];
    });
    return plain;
  }

  /**
   * Merges the input from `pos` to `end`; if `fresh`, into an emptied message. `depth` is how many more levels may open.
   * Returns 0 or a negative number, and after a negative one the message is fit only to be reset: see codec/plan.ts.
   */
  abstract $decode(bytes: Input, pos: number, end: number, depth: number, fresh: boolean): number;

  /** Writes the fields before `pos`, and returns the new position or a negative number: see codec/put.ts. */
  abstract $encode(bytes: Uint8Array, view: DataView, pos: number, floor: number, depth: number): number;

  /** Children are not visited: each is emptied when it is next used. */
  $reset(): void {
    this.$decode(this.$ctx.$nothing, 0, 0, 0, true);
  }

  $prepare(source: unknown, _field: Field, depth: number): Status {
    return prepareCopy(this, source, depth);
  }

  $commit(source: unknown): void {
    commitCopy(this, source as Message);
  }

  $equals(other: Message, pending: Cell[]): boolean {
    return equalFields(this, other, pending);
  }

  $reserve(): Status {
    const fields = tableOf(this).fields;
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i]!;
      const part = field.child && !field.container ? keptChild(this, field) : slotsOf(this)[field.name];
      const status = part instanceof Part ? part.$reserve() : part === undefined ? OUT_OF_MEMORY : OK;
      if (status !== OK) return status;
    }
    return OK;
  }

  $trim(pending: Part[]): boolean {
    const slots = slotsOf(this);
    let holds = false;
    tableOf(this).fields.forEach((field) => {
      const part = slots[field.name];
      const singular = field.child && !field.container;
      if (part instanceof Part) {
        if (singular) holds = true;
        else if (this.$owner === null) part.$owner = null;
        pending.push(part);
      } else if (singular && slots[field.keeper]) {
        discard(slots[field.keeper] as Message, field.child!.$table.cost, pending);
        slots[field.keeper] = undefined;
      }
    });
    if (this.$unknown?.$length) {
      pending.push(this.$unknown);
      return true;
    }
    if (this.$unknown) discard(this.$unknown, UNKNOWN_FIELDS_COST, pending);
    this.$unknown = undefined;
    return holds;
  }
}

function orRelease<T extends Message>(message: T, status: Status): Result<T> {
  if (status === OK) return message;
  message.release();
  return status;
}

/** Serializes into a new array of exactly the right size. */
export function toBytes(message: Message): Result<Uint8Array> {
  const size = message instanceof Message ? message.encodedSize() : INVALID_ARGUMENT;
  if (size < 0) return size as Result<never>;
  const writer = new Writer(newBytes(size));
  return message.serialize(writer) || writer.bytes;
}
