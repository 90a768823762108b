import { COLLECTS } from "../host/collector.js";
import { DISPOSE, INSPECT, moveBytes, SHORTCUTS } from "../host/host.js";
import { MAY_MISCALL } from "../host/program.js";
import type { Block } from "../memory/allocator.js";
import { type Context, needContext } from "../memory/context.js";
import { failWith, reportWrite } from "../memory/error.js";
import type { FieldFacts } from "../message/facts.js";
import type { Message, TypeTable } from "../message/message.js";
import type { BytesSource } from "../message/strings.js";
import { isIndex, sameNumber } from "../protocol/numbers.js";
import { UNBOUNDED } from "../protocol/types.js";
import { Writer } from "../protocol/writer.js";
import { INVALID_ARGUMENT, OK, OUTPUT_FULL, type Result, type Status } from "../status.js";
import { type Comparable, clearField, openField, readField, storeMessage, writeField } from "./access.js";
import { empty, freeBlock, hasValue, occupy, offerBlock, relist, type StructRoot } from "./block.js";
import { check, mayBeInvalid, validate } from "./check.js";
import { encode } from "./encoder.js";
import type { Features } from "./features.js";
import { locate, memoryOf, wordsOf } from "./handle.js";
import type { StructList } from "./handles/list.js";
import { COLUMNS, FIRST_ROW, IS_EXPLICIT, KIND, type Layout } from "./layout.js";
import { mergeOrCut, mergeOrRefuse, replaceOrRefuse } from "./merge.js";
import { parse, replaceOrCut } from "./parse.js";
import { encodeQuickly } from "./quick-encoder.js";
import { namesOf, rowAt, type Shape, shapeOf } from "./shape.js";

/** A class of struct storage. */
export interface StructClass {
  new (ctx: Context, owner?: StructMessage, row?: number, position?: number): StructMessage;
  readonly MAX_ENCODED_SIZE: number;
  readonly MAX_FOOTPRINT: number;
  readonly $table: StructTable;
}

export interface StructTable extends TypeTable {
  readonly $layout: Layout;
  readonly $features: Features;
}

/** The facts of a field in a struct. */
export interface StructField extends FieldFacts {
  readonly $row: number;
}

/** A message whose fields lie in its root's block. It has all that `Message` declares, but for the straight-line part. */
export abstract class StructMessage {
  declare readonly $ctx: Context;
  declare readonly $root: StructMessage;
  /** The message that has the field, the field's row, and the place in a list or -1. A root has no owner. */
  declare readonly $owner: StructMessage | undefined;
  declare readonly $row: number;
  declare $position: number;
  declare readonly $shape: Shape;
  /** A root's block, from its first write on. */
  declare $block: Block | undefined;
  /** A root's entry among those of the context, while its block may be spare or forgotten. */
  declare $entry: StructRoot | undefined;
  /** The handles of the fields that have been read, by index. */
  declare $handles: unknown[] | undefined;

  constructor(ctx: Context, owner?: StructMessage, row?: number, position?: number) {
    const table = (this.constructor as StructClass).$table;
    if (MAY_MISCALL && !owner) needContext(ctx);
    this.$ctx = ctx;
    this.$root = owner ? owner.$root : this;
    this.$owner = owner;
    this.$row = row!;
    this.$position = position!;
    this.$shape = shapeOf(table.$layout, table.$features);
    this.$block = undefined;
    this.$entry = undefined;
    this.$handles = undefined;
  }

  static create(this: StructClass, ctx: Context): StructMessage {
    return new this(ctx);
  }

  static parse(
    this: StructClass,
    ctx: Context,
    bytes: BytesSource,
    start?: number,
    end?: number,
  ): Result<StructMessage> {
    if (!ctx?.allocator) return INVALID_ARGUMENT;
    const message = new this(ctx);
    return orRelease(message, message.parseFrom(bytes, start, end));
  }

  parseFrom(bytes: BytesSource, start?: number, end?: number): Status {
    return parse(this, bytes, start, end, replaceOrCut);
  }

  mergeFrom(bytes: BytesSource, start?: number, end?: number): Status {
    return parse(this, bytes, start, end, mergeOrCut);
  }

  mergeAtomically(bytes: BytesSource, start?: number, end?: number): Status {
    return parse(this, bytes, start, end, mergeOrRefuse);
  }

  serialize(writer: Writer): Status {
    if (!(writer instanceof Writer)) return reportWrite(this.$ctx, undefined, INVALID_ARGUMENT);
    const { bytes, length: floor } = writer;
    const { $ctx: ctx, $shape: shape } = this;
    const top = bytes.length;
    const at = locate(this);
    if (!isIndex(floor) || floor > top || at === INVALID_ARGUMENT) return reportWrite(ctx, undefined, INVALID_ARGUMENT);
    const memory = memoryOf(this);
    if (mayBeInvalid(ctx, shape) && check(ctx, memory.$words, shape, at, ctx.maxDepth, false) !== OK)
      return validate(ctx, memory.$words, shape, at);
    const start = (SHORTCUTS && at >= 0 ? encodeQuickly : encode)(memory, shape, at, bytes, floor, top);
    if (start < floor) return failWith(ctx, OUTPUT_FULL, "");
    moveBytes(bytes, floor, start, top - start);
    writer.length = floor + top - start;
    return OK;
  }

  encodedSize(): Result<number> {
    const memory = memoryOf(this);
    return this.validate() || 0 - encode(memory, this.$shape, locate(this), memory.bytes, 1, 0);
  }

  validate(): Status {
    const at = locate(this);
    return at === INVALID_ARGUMENT
      ? reportWrite(this.$ctx, undefined, at)
      : validate(this.$ctx, wordsOf(this), this.$shape, at);
  }

  moveFrom(other: this): Status {
    if (other === this) return OK;
    if (other?.$ctx !== this.$ctx) return reportWrite(this.$ctx, undefined, INVALID_ARGUMENT);
    const block = other.$block;
    if (block && !this.$owner && other.$shape === this.$shape) {
      other.$block = this.$block;
      this.$block = block;
      if (COLLECTS) {
        relist(this);
        relist(other);
      }
    } else {
      const status = copy(this, other, UNBOUNDED);
      if (status !== OK) return reportWrite(this.$ctx, undefined, status);
    }
    other.clear();
    return OK;
  }

  copyFrom(other: this): Status {
    return other === this ? OK : reportWrite(this.$ctx, undefined, copy(this, other, this.$ctx.maxDepth));
  }

  clone(ctx: Context = this.$ctx): Result<StructMessage> {
    if (!ctx?.allocator) return INVALID_ARGUMENT;
    const message = new (this.constructor as StructClass)(ctx);
    return orRelease(message, message.copyFrom(this));
  }

  equals(other: this): boolean {
    if (other?.$shape !== this.$shape) return this.$shape.$extras.$twin?.$equal(this, other) === true;
    for (let row = FIRST_ROW; row < this.$shape.$rows.length; row += COLUMNS) {
      const isSet = hasValue(this, row);
      if (isSet !== hasValue(other, row)) return false;
      const a = isSet && readField(this, row);
      const b = isSet && readField(other, row);
      if (!(typeof a === "object" ? (a as Comparable).equals(b) : sameNumber(a, b))) return false;
    }
    return true;
  }

  clear(): void {
    empty(this);
    if (this.$block) offerBlock(this);
  }

  release(): void {
    empty(this);
    freeBlock(this);
  }

  [DISPOSE](): void {
    this.release();
  }

  reserve(): Status {
    const at = occupy(this);
    if (at < 0) return reportWrite(this.$ctx, undefined, at as Status);
    offerBlock(this.$root).$reserved = true;
    return OK;
  }

  toJSON(): Record<string, unknown> {
    const plain: Record<string, unknown> = {};
    const rows = this.$shape.$rows;
    namesOf(this.$shape).forEach((name, index) => {
      const row = rowAt(index);
      if (row < rows.length && (!(rows[row + KIND]! & IS_EXPLICIT) || hasValue(this, row)))
        plain[name] = readField(this, row);
    });
    return plain;
  }

  [INSPECT](): unknown {
    return this.toJSON();
  }

  $list(): void {
    relist(this);
  }

  $isSet(field: StructField): boolean {
    return hasValue(this, field.$row);
  }

  $read(field: StructField): unknown {
    return readField(this, field.$row);
  }

  $write(field: StructField, value: unknown): Status {
    if (field.isRepeated) return (readField(this, field.$row) as StructList).assign(value);
    const child = field.child && (readField(this, field.$row) as StructMessage | undefined);
    return child ? child.copyFrom(value as StructMessage) : writeField(this, field.$row, value);
  }

  $clear(field: StructField): void {
    clearField(this, field.$row);
  }

  $ensure(field: StructField): unknown {
    return openField(this, field.$row);
  }

  $replace(bytes: Uint8Array, start: number, end: number): Status {
    return replaceOrRefuse(this, bytes, start, end);
  }
}

function copy(target: StructMessage, source: StructMessage, depth: number): Status {
  const shape = target.$shape;
  if (source?.$shape !== shape)
    return shape.$extras.$twin?.$copy(target as unknown as Message, source) ?? INVALID_ARGUMENT;
  const at = occupy(target);
  return at < 0 ? (at as Status) : storeMessage(target, shape, at, source, depth);
}

function orRelease(message: StructMessage, status: Status): Result<StructMessage> {
  if (status === OK) return message;
  message.release();
  return status;
}
