import { ITERATOR } from "../../host/host.js";
import { iterate } from "../../message/walk.js";
import { isIndex } from "../../protocol/numbers.js";
import { COUNT_LIMIT } from "../../status.js";
import { clearField, readValue } from "../access.js";
import { occupy } from "../block.js";
import { kindOf } from "../features.js";
import { Handle, locate, memoryOf, wordsOf } from "../handle.js";
import { COUNT, OFFSET } from "../layout.js";
import type { StructMessage } from "../message.js";
import { strideOf } from "../shape.js";
import { copyWords, valueAt, valueCount } from "../words.js";

/** What lists and maps have in common. */
export abstract class StructRepeated extends Handle {
  /** The handles of the elements that have been read, by position. */
  declare readonly $elements: unknown[];

  constructor(owner: StructMessage, row: number) {
    super(owner, row, -1);
    this.$elements = [];
  }

  get length(): number {
    const owner = this.$owner;
    return valueCount(wordsOf(this.$owner), owner.$shape.$rows, locate(owner), this.$row);
  }

  clear(): void {
    clearField(this.$owner, this.$row);
  }

  [ITERATOR](): Iterator<unknown> {
    return iterate(this, (index) => this.$yield(index));
  }

  /** What iterating gives for an element. */
  protected abstract $yield(index: number): unknown;

  protected $element(index: number): unknown {
    return isIndex(index) && index < this.length
      ? readValue(this.$owner, this.$row, index, kindOf(this.$owner.$shape, this.$row), this.$elements, index)
      : undefined;
  }

  /** Where the owner lies, if there is room for this many elements; or a failure. */
  protected $room(count: number): number {
    const owner = this.$owner;
    return count > owner.$shape.$rows[this.$row + COUNT]! || count > this.$ctx.maxElements
      ? COUNT_LIMIT
      : occupy(owner);
  }

  /** Has the handles of two elements follow them, when they change places. `a` is the lower position. */
  protected $swapHandles(a: number, b: number): void {
    const handles = this.$elements as (Pick<Handle, "$position"> | undefined)[];
    if (a >= handles.length) return;
    while (handles.length <= b) handles.push(undefined);
    const first = handles[a];
    const second = handles[b];
    if (first) first.$position = b;
    if (second) second.$position = a;
    handles[a] = second;
    handles[b] = first;
  }

  /** Removes an element that is there. The handles of those after it follow them, and its own goes past the end. */
  protected $remove(index: number): void {
    const { $owner: owner, $row: row } = this;
    const shape = owner.$shape;
    const memory = memoryOf(this.$owner);
    const at = locate(owner);
    const last = this.length - 1;
    const stride = strideOf(shape, row);
    const to = valueAt(shape, at, row, index);
    copyWords(memory, to, memory, to + stride, (last - index) * stride);
    memory.$words[at + shape.$rows[row + OFFSET]!] = last;
    for (let i = index; i < last; i++) this.$swapHandles(i, i + 1);
  }
}
