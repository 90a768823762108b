import { asBytes, copyBytes, viewOf } from "../../host/host.js";
import { type ByteRange, copyOf, type Input, isByteRange, lengthOf, sameBytes } from "../../protocol/bytes.js";
import { equalsUtf8 } from "../../protocol/unicode.js";
import { OK, type Status } from "../../status.js";
import { Handle, locateValue, memoryOf, wordsOf } from "../handle.js";
import { BOUND, IS_TEXT, KIND } from "../layout.js";
import type { StructMessage } from "../message.js";
import { defaultOf, type Shape } from "../shape.js";
import { checkLength } from "../values.js";
import { sizeAt } from "../words.js";

/** A string or bytes value. While its field is absent, it shows the default. */
export abstract class StructByteString extends Handle implements ByteRange {
  declare readonly $initial: Uint8Array;

  constructor(owner: StructMessage, row: number, position: number) {
    super(owner, row, position);
    const initial = defaultOf(owner.$shape, row) as readonly number[] | undefined;
    this.$initial = initial ? copyOf(initial, 0, initial.length) : owner.$ctx.$empty.bytes;
  }

  get $data(): Uint8Array {
    return this.$start === 0 ? this.$initial : memoryOf(this.$owner).bytes;
  }

  /** The bytes follow their length. An absent value is at word -1, which gives 0: the start of the default. */
  get $start(): number {
    return locateValue(this.$owner, this.$row, this.$position) * 4 + 4;
  }

  get $length(): number {
    const at = locateValue(this.$owner, this.$row, this.$position);
    return at < 0
      ? this.$initial.length
      : sizeAt(wordsOf(this.$owner), at, this.$owner.$shape.$rows[this.$row + BOUND]!);
  }

  $isText(): boolean {
    return (this.$owner.$shape.$rows[this.$row + KIND]! & IS_TEXT) !== 0;
  }

  view(): Uint8Array {
    const start = this.$start;
    if (start > 0) this.$owner.$root.$block!.pinned = true;
    return viewOf(this.$data, start, start + this.$length);
  }

  equals(other: unknown): boolean {
    const { $data: data, $start: start, $length: length } = this;
    if (isByteRange(other))
      return other.$length === length && sameBytes(data, start, other.$data, other.$start, length);
    other = asBytes(other);
    if (!this.$isText()) return lengthOf(other) === length && sameBytes(data, start, other as Input, 0, length);
    return typeof other === "string" && equalsUtf8(other, data, start, start + length);
  }
}

/** Writes another string or bytes value, or an array that has been checked, as a `Store` does. */
export function storeBytes(
  near: StructMessage,
  shape: Shape,
  row: number,
  to: number,
  value: ByteRange | Input,
): Status {
  const range = isByteRange(value) ? value : undefined;
  const length = range ? range.$length : (value as Input).length;
  const status = checkLength(near.$ctx, shape.$rows[row + KIND]!, shape.$rows[row + BOUND]!, length);
  if (status !== OK) return status;
  const memory = memoryOf(near);
  memory.$words[to] = length;
  copyBytes(memory.bytes, to * 4 + 4, range ? range.$data : (value as Input), range ? range.$start : 0, length);
  return OK;
}
