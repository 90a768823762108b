import { DISPOSE, moveBytes, SHORTCUTS } from "../host/host.js";
import { MAY_MISCALL } from "../host/program.js";
import { type Context, needContext } from "../memory/context.js";
import { failWith, reportWrite } from "../memory/error.js";
import type { Disposer, Message, MessageClass } from "../message/message.js";
import type { BytesSource, MutableBytes } from "../message/strings.js";
import type { Input } from "../protocol/bytes.js";
import { isIndex } from "../protocol/numbers.js";
import { Writer } from "../protocol/writer.js";
import { INVALID_ARGUMENT, OK, OUT_OF_MEMORY, OUTPUT_FULL, type Result, type Status } from "../status.js";
import { clearField, ensureChild, isSet, keptChild, mutableBytes } from "./access.js";
import { MERGE, MERGE_ATOMICALLY, parse, REPLACE, replace } from "./codec/parse.js";
import { sizeOf } from "./codec/size.js";
import { UNKNOWN_FIELDS_COST, type UnknownFields } from "./codec/unknown.js";
import { encodeGuarded } from "./overwritten.js";
import { type Cell, Part } from "./part.js";
import { withReclaim } from "./reclaim.js";
import { releaseRoot } from "./release.js";
import { curbSpare, discard, type Enrolment, enrol, touch, trim } from "./storage.js";
import { type Field, type LazyTable, slotsOf, tableOf } from "./table.js";
import { commitCopy, copy, equal, equalFields, move, prepareCopy } from "./transfer.js";
import { validate } from "./validate.js";
import { writeField } from "./write-field.js";

/** A class of object storage. */
export interface TreeClass<T extends TreeMessage = TreeMessage> extends MessageClass<T> {
  new (ctx: Context, owner?: Part): T;
  readonly $table: LazyTable;
}

// A class cannot declare a member whose key the program's libraries may lack.
export interface TreeMessage extends Disposer {}

/** A message whose fields are its own properties, and whose children, strings and lists are objects of their own. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `[DISPOSE]` is that member
export abstract class TreeMessage extends Part implements Message {
  /** There while this is a root that holds storage. */
  declare $enrolment: Enrolment | undefined;
  /** Its state in a plan (see codec/plan.ts): `ctx.$plan` once that has visited it, or `ABSENT`. Otherwise it is unvisited. */
  declare $stamp: number;
  declare $unknown: UnknownFields | undefined;

  constructor(ctx: Context, owner?: Part) {
    super();
    this.$ctx = ctx;
    this.$owner = owner;
    if (MAY_MISCALL && !owner) needContext(ctx);
    this.$enrolment = undefined;
    this.$stamp = 0;
    this.$unknown = undefined;
    // A look-up before the fields are added makes Hermes keep a smaller table of names for most very wide messages.
    tableOf(this);
  }

  /** An empty message. This takes nothing from the allocator, and cannot fail. */
  static create<T extends TreeMessage>(this: new (ctx: Context) => T, ctx: Context): T {
    return new this(ctx);
  }

  /** A new message, parsed from the input. A failure leaves nothing in use. */
  static parse<T extends TreeMessage>(
    this: new (
      ctx: Context,
    ) => T,
    ctx: Context,
    bytes: BytesSource,
    start?: number,
    end?: number,
  ): Result<T> {
    if (!ctx?.allocator) return INVALID_ARGUMENT;
    const message = new this(ctx);
    return orRelease(message, parse(message, bytes, start, end, REPLACE));
  }

  parseFrom(bytes: BytesSource, start?: number, end?: number): Status {
    return parse(this, bytes, start, end, REPLACE);
  }

  mergeFrom(bytes: BytesSource, start?: number, end?: number): Status {
    return parse(this, bytes, start, end, MERGE);
  }

  mergeAtomically(bytes: BytesSource, start?: number, end?: number): Status {
    return parse(this, bytes, start, end, MERGE_ATOMICALLY);
  }

  serialize(writer: Writer): Status {
    if (!(writer instanceof Writer)) return reportWrite(this.$ctx, undefined, INVALID_ARGUMENT);
    const { bytes, length: floor } = writer;
    const top = bytes.length;
    if (!isIndex(floor) || floor > top) return reportWrite(this.$ctx, undefined, INVALID_ARGUMENT);
    const ctx = this.$ctx;
    const start = ctx.$guarded
      ? encodeGuarded(this, writer)
      : this.$encode(bytes, writer.$view, top, floor, ctx.maxDepth);
    if (start < 0) {
      // An encoder does not say why it failed.
      ctx.error.status = validate(this, false) || OUTPUT_FULL;
      return ctx.error.status;
    }
    if (start > floor && start < top) moveBytes(bytes, floor, start, top - start);
    writer.length = floor + top - start;
    return OK;
  }

  encodedSize(): Result<number> {
    return validate(this, false) || sizeOf(this);
  }

  validate(): Status {
    return validate(this, false);
  }

  moveFrom(other: this): Status {
    return reportWrite(this.$ctx, undefined, move(this, other));
  }

  copyFrom(other: this): Status {
    return reportWrite(this.$ctx, undefined, copy(this, other));
  }

  clone(ctx: Context = this.$ctx): Result<this> {
    if (!ctx?.allocator) return INVALID_ARGUMENT;
    const message = new (this.constructor as TreeClass<this>)(ctx);
    return orRelease(message, message.copyFrom(this));
  }

  equals(other: this): boolean {
    return equal(this, other);
  }

  clear(): void {
    if (SHORTCUTS && this.$ctx.$calm > 0) touch(this);
    if (this.$ctx.allocator.used > this.$ctx.$trimAt) curbSpare(this);
    this.$reset();
  }

  release(): void {
    this.$reset();
    if (!this.$enrolment) return;
    if (SHORTCUTS && !this.$ctx.borrowInput) releaseRoot(this);
    else trim(this, true);
  }

  [DISPOSE](): void {
    this.release();
  }

  reserve(): Status {
    if ((this.constructor as TreeClass).MAX_FOOTPRINT === undefined)
      return failWith(this.$ctx, INVALID_ARGUMENT, "not bounded");
    if (SHORTCUTS) touch(this);
    const status = withReclaim<Part, undefined>(this, (message) => message.$reserve(), undefined);
    let root: Part = this;
    while (root.$owner) root = root.$owner;
    if (status !== OK) trim(this, false);
    else if ((root as TreeMessage).$enrolment) enrol(root as TreeMessage).$reserved = true;
    return reportWrite(this.$ctx, undefined, status);
  }

  toJSON(): Record<string, unknown> {
    const plain: Record<string, unknown> = {};
    tableOf(this).fields.forEach((field) => {
      if (!field.isExplicit || isSet(this, field)) plain[field.name] = slotsOf(this)[field.name];
    });
    return plain;
  }

  $isSet(field: Field): boolean {
    return isSet(this, field);
  }

  $read(field: Field): unknown {
    return slotsOf(this)[field.name];
  }

  $write(field: Field, value: unknown): Status {
    return writeField(this, field, value);
  }

  $clear(field: Field): void {
    clearField(this, field);
  }

  $ensure(field: Field): Result<Message | MutableBytes> {
    return field.child ? ensureChild(this, field) : mutableBytes(this, field);
  }

  $replace(bytes: Uint8Array, start: number, end: number): Status {
    return replace(this, bytes, start, end);
  }

  abstract $decode(bytes: Input, pos: number, end: number, depth: number, fresh: boolean): number;

  abstract $encode(bytes: Uint8Array, view: DataView, pos: number, floor: number, depth: number): number;

  /** Children are not visited: each is emptied when it is next used. */
  $reset(): void {
    this.$decode(this.$ctx.$nothing, 0, 0, 0, true);
  }

  $prepare(source: unknown, _field: unknown, depth: number): Status {
    return prepareCopy(this, source, depth);
  }

  $commit(source: unknown): void {
    commitCopy(this, source as TreeMessage);
  }

  $equals(other: TreeMessage, pending: Cell[]): boolean {
    return equalFields(this, other, pending);
  }

  $reserve(): Status {
    const fields = tableOf(this).fields;
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i]!;
      const part = field.child && !field.isRepeated ? keptChild(this, field) : slotsOf(this)[field.name];
      const status = part instanceof Part ? part.$reserve() : part === undefined ? OUT_OF_MEMORY : OK;
      if (status !== OK) return status;
    }
    return OK;
  }

  override $survey(pending: Part[]): number {
    let bytes = 0;
    tableOf(this).fields.forEach((field) => {
      const child = field.isRepeated ? undefined : field.child;
      const part = slotsOf(this)[child ? field.keeper : field.name];
      if (!(part instanceof Part)) return;
      pending.push(part);
      if (child) bytes += child.$table.resolve().cost;
    });
    if (!this.$unknown) return bytes;
    pending.push(this.$unknown);
    return bytes + UNKNOWN_FIELDS_COST;
  }

  $trim(pending: Part[]): boolean {
    const slots = slotsOf(this);
    let holds = false;
    const fields = SHORTCUTS ? tableOf(this).$holders : tableOf(this).fields;
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i]!;
      const part = slots[field.name];
      const singular = field.child && !field.isRepeated;
      if (part instanceof Part) {
        if (singular) holds = true;
        else if (this.$owner === null) part.$owner = null;
        pending.push(part);
      } else if (singular && slots[field.keeper]) {
        discard(slots[field.keeper] as TreeMessage, field.child!.$table.resolve().cost, pending);
        slots[field.keeper] = undefined;
      }
    }
    if (this.$unknown?.$length) {
      pending.push(this.$unknown);
      return true;
    }
    if (this.$unknown) discard(this.$unknown, UNKNOWN_FIELDS_COST, pending);
    this.$unknown = undefined;
    return holds;
  }
}

function orRelease<T extends TreeMessage>(message: T, status: Status): Result<T> {
  if (status === OK) return message;
  message.release();
  return status;
}
