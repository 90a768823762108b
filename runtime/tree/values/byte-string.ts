import {
  asBytes,
  COMPILES,
  COPIES_WITHIN,
  copyBytes,
  type NumberArray,
  SHORT_COPY,
  SHORTCUTS,
  viewOf,
  WORDWISE,
} from "../../host/host.js";
import { Block } from "../../memory/allocator.js";
import { type ByteRange, type Input, isByteRange, sameBytes } from "../../protocol/bytes.js";
import { FULL, putUint32 } from "../../protocol/put.js";
import { STRING } from "../../protocol/types.js";
import { OK, SIZE_LIMIT, type Status, WRONG_FIXED_SIZE } from "../../status.js";
import { blockCost } from "../cost.js";
import { Part } from "../part.js";
import { overwrite, withReclaim } from "../reclaim.js";
import { checkStage, stage } from "../stage.js";
import { type BlockHolder, charge, growBlock, shrinkBlock, touch } from "../storage.js";
import type { Field } from "../table.js";
import { pin } from "../views.js";

/** In place of a capacity: the contents lie outside the block, in the input or in the field's default. */
export const BORROWED = -1;
/** In place of a capacity: the contents lie in the block, but every write has to be checked, whatever its length. */
const GUARDED = -2;

/** The top bit of each byte of a word. */
export const BEYOND_ASCII = -0x7f7f7f80;

/** Up to this many bytes, a loop is quicker than a call of `copyWithin`. */
export const SHORT_MOVE: number = COMPILES ? 24 : 0;

/** The storage of a string or bytes value. */
export abstract class ByteString extends Part implements BlockHolder, ByteRange {
  declare readonly $field: Field;
  declare $data: Uint8Array;
  /** The block's memory, four bytes at a time. */
  declare $words: NumberArray;
  declare $start: number;
  declare $length: number;
  /** A value of up to this length can be written at `$start` unchecked. `BORROWED` and `GUARDED` are below any length. */
  declare $capacity: number;
  declare $block: Block | undefined;
  /** A string that is known to be ASCII. For bytes, which can be written in place, it means nothing. */
  declare $ascii: boolean;

  constructor(owner: Part, field: Field) {
    super();
    const ctx = owner.$ctx;
    // XS searches an object's properties in order, so those of the hot paths come first.
    this.$length = this.$start = 0;
    this.$capacity = BORROWED;
    this.$data = ctx.$nothing;
    this.$words = ctx.$empty.$words;
    this.$ascii = false;
    this.$ctx = ctx;
    this.$field = field;
    this.$owner = owner;
    this.$block = undefined;
    if (!SHORTCUTS || field.initial) this.$reset();
  }

  /** The bytes, without a copy. The view is valid until the next write to the message. */
  view(): Uint8Array {
    pin(this);
    return viewOf(this.$data, this.$start, this.$start + this.$length);
  }

  $isText(): boolean {
    return this.$field.type === STRING;
  }

  $reset(): void {
    const initial = this.$field.initial as Uint8Array | undefined;
    if (initial) this.$borrow(initial, 0, initial.length);
    else this.$length = 0;
  }

  $limit(): number {
    return Math.min(this.$field.maxBytes, this.$ctx.maxStringBytes);
  }

  $checkLength(length: number): Status {
    if (this.$field.fixedBytes && length !== this.$field.maxBytes) return WRONG_FIXED_SIZE;
    return length > this.$limit() ? SIZE_LIMIT : OK;
  }

  /** Checks a length and takes the storage for it. The contents stay. */
  $room(length: number): Status {
    return length <= this.$capacity ? OK : this.$checkLength(length) || growBlock(this, length);
  }

  /** Points `$data` at its own block, ready to be written. Borrowed contents are lost. */
  $own(): void {
    const block = this.$block;
    const memory = block ? block.memory! : this.$ctx.$empty;
    this.$data = memory.bytes;
    this.$words = memory.$words;
    this.$start = block ? block.offset : 0;
    const guarded = this.$field.fixedBytes || this.$ctx.borrowInput;
    this.$capacity = guarded ? GUARDED : Math.min(block ? block.size : 0, this.$limit());
  }

  $settle(): void {
    if (this.$capacity !== BORROWED) this.$own();
  }

  $borrow(bytes: Uint8Array, start: number, length: number): void {
    this.$data = bytes;
    this.$start = start;
    this.$length = length;
    this.$capacity = BORROWED;
    this.$ascii = false;
  }

  /** Takes the contents of another byte string or of an array, for which there is room. */
  $commit(value: unknown): void {
    const source = isByteRange(value) ? value : undefined;
    const data = source ? source.$data : asBytes(value as Input);
    const start = source ? source.$start : 0;
    const length = source ? source.$length : data.length;
    if (this.$capacity === BORROWED) this.$own();
    copyBytes(this.$data, this.$start, data, start, length);
    this.$length = length;
    this.$ascii = false;
  }

  /** The field's setter. */
  $set(value: unknown): Status {
    if (SHORTCUTS && this.$ctx.$calm > 0) touch(this);
    // The first try is made here, which saves two calls.
    if (this.$prepare(value, this.$field, 0) !== OK) return withReclaim(this, overwrite, value);
    this.$commit(value);
    return OK;
  }

  /** Checks a value on the wire, and takes the storage that decoding it will need. */
  $plan(_bytes: Input, _pos: number, length: number): Status {
    if (length === 0 && this.$field.zeroFill) return this.$room(this.$field.maxBytes);
    return this.$ctx.$borrowing ? this.$checkLength(length) : this.$room(length);
  }

  /** Whether the contents, which lie in the input or have just been copied from it, are fit for the field. */
  protected $accept(): boolean {
    return true;
  }

  /** Reads a value of this length at `pos`, and returns the position after it, or a negative number. */
  $decode(bytes: Input, pos: number, length: number, end: number): number {
    if (length > end - pos) return -1;
    end = pos + length;
    const ctx = this.$ctx;
    if (length > this.$capacity) {
      const zeros = length === 0 && this.$field.zeroFill;
      if (ctx.$borrowing && !zeros) {
        this.$borrow(bytes as Uint8Array, pos, length);
        return this.$checkLength(length) === OK && this.$accept() ? end : -1;
      }
      if (!(SHORTCUTS && this.$block === undefined && this.$takeFirstBlock(length))) {
        if (this.$room(zeros ? this.$field.maxBytes : length) !== OK) return -1;
        this.$own();
      }
      if (zeros) {
        this.$length = 0;
        this.$pad(this.$field.maxBytes);
        return end;
      }
    }
    const data = this.$data;
    let to = this.$start;
    this.$length = length;
    if (COPIES_WITHIN && length > SHORT_MOVE) {
      // Shortcut: if the input has been staged in the same array, one native move copies the value.
      if (data === (ctx.$mayStage ? stage(ctx, bytes as Uint8Array) : ctx.$stage)) {
        data.copyWithin(to, pos + ctx.$shift, end + ctx.$shift);
        return this.$accept() ? end : -1;
      }
    }
    if (!SHORTCUTS || length > SHORT_COPY) {
      copyBytes(data, to, bytes, pos, length);
      return this.$accept() ? end : -1;
    }
    // Shortcut: copying and checking for ASCII by words takes little more than half the time, on V8 and on interpreters.
    let seen = 0;
    if (WORDWISE) {
      const words = this.$words;
      for (const last = end - 3; pos < last; pos += 4, to += 4) {
        seen |= words[to >> 2] =
          bytes[pos]! | (bytes[pos + 1]! << 8) | (bytes[pos + 2]! << 16) | (bytes[pos + 3]! << 24);
      }
    }
    while (pos < end) seen |= data[to++] = bytes[pos++]!;
    this.$ascii = (seen & BEYOND_ASCII) === 0;
    return this.$ascii || this.$accept() ? end : -1;
  }

  /** Shortcut: `$room` and `$own` for the usual value in a new message, in half the calls. */
  private $takeFirstBlock(length: number): boolean {
    const { $ctx: ctx, $field: field } = this;
    const limit = Math.min(field.maxBytes, ctx.maxStringBytes);
    if (length > limit || length === 0 || length > 0xffff || field.fixedBytes || ctx.borrowInput) return false;
    const size = (length + 7) & -8;
    const cost = blockCost(size);
    if (!charge(this, cost)) return false;
    const block = new Block(this);
    if (!ctx.allocator.place(block, size)) {
      ctx.allocator.charge(-cost);
      return false;
    }
    if (ctx.$stage !== undefined) checkStage(ctx);
    this.$block = block;
    this.$data = block.memory!.bytes;
    this.$words = block.memory!.$words;
    this.$start = block.offset;
    this.$capacity = Math.min(size, limit);
    return true;
  }

  /** Sets the length, for which there is room. New bytes are zero. */
  $pad(length: number): void {
    for (let i = this.$length; i < length; i++) this.$data[this.$start + i] = 0;
    this.$length = length;
  }

  /** Writes the length and the contents before `pos`. */
  $encode(bytes: Uint8Array, view: DataView, pos: number, floor: number): number {
    const length = this.$length;
    pos -= length;
    if (pos <= floor) return FULL;
    if (!WORDWISE || length > SHORT_COPY || pos - floor < 3 || this.$capacity === BORROWED) {
      copyBytes(bytes, pos, this.$data, this.$start, length);
    } else {
      // Shortcut: copy by words. The last one to three bytes go first, as the top of a word that ends where the value
      // does. That word's other bytes are then written over by the loops, or lie in the writer's free room.
      const words = this.$words;
      const odd = length & 3;
      if (odd !== 0) view.setInt32(pos + length - 4, words[(this.$start + length) >> 2]! << (32 - odd * 8), true);
      let at = pos;
      let word = this.$start >> 2;
      if (length > 15 && (this.$field.verifyUtf8 || (this.$ascii && this.$field.type === STRING))) {
        // Eight bytes at a time, as a double. Engines may change the bits of a NaN, but no UTF-8 has those bits.
        const doubles = this.$block!.memory!.$arrays[4]!;
        let double = word >> 1;
        for (const last = pos + length - 7; at < last; at += 8) view.setFloat64(at, doubles[double++]!, true);
        word = double << 1;
      }
      for (const last = pos + length - 3; at < last; at += 4) view.setInt32(at, words[word++]!, true);
    }
    if (!SHORTCUTS || length > 127) return putUint32(bytes, pos, floor, length);
    // Shortcut: a length of one byte.
    bytes[pos - 1] = length;
    return pos - 1;
  }

  $equals(other: ByteRange): boolean {
    return (
      this.$length === other.$length && sameBytes(this.$data, this.$start, other.$data, other.$start, this.$length)
    );
  }

  $reserve(): Status {
    return growBlock(this, this.$limit());
  }

  $trim(_pending: Part[], unpin: boolean): boolean {
    if (this.$length === 0) this.$borrow(this.$ctx.$nothing, 0, 0);
    return shrinkBlock(this, this.$capacity === BORROWED ? 0 : this.$length, unpin);
  }
}
