import { LARGEST_BUFFER, Memory } from "../host/host.js";
import { MAY_HAVE_TREES } from "../host/program.js";
import { Block, blockSize, emptyMemory, type Lender } from "./allocator.js";

/**
 * Blocks in one buffer, on a ring in order of address. The search for a gap goes on from where the last one ended, and
 * slides each block that it passes down to its neighbour. Gaps therefore join up, and unless blocks are pinned, whatever
 * the budget admits also fits.
 */
abstract class Arena implements Lender {
  readonly capacity: number;
  used: number = 0;
  peak: number = 0;
  $memory: Memory;
  /** An empty block at offset 0, which closes the ring. */
  protected readonly $ring: Block = new Block();
  protected $cursor: Block = this.$ring;

  constructor(capacity: number, memory: Memory) {
    this.capacity = capacity;
    this.$memory = memory;
  }

  charge(bytes: number): boolean {
    const used = this.used + bytes;
    if (used > this.capacity) return false;
    this.used = used;
    if (used > this.peak) this.peak = used;
    return true;
  }

  place(block: Block, size: number): boolean {
    if (size <= block.size) {
      if (size === 0) this.$unlink(block);
      block.moveTo(block.memory!, block.offset, size);
      return true;
    }
    const memory = this.$memory;
    const ring = this.$ring;
    // Only object storage makes a block grow.
    const linked = MAY_HAVE_TREES && block.$next !== block;
    let cursor = linked && this.$gapAfter(block) >= size - block.size ? block : this.$cursor;
    for (let laps = 0; laps < 2; ) {
      const after = cursor.offset + cursor.size;
      const end = linked && cursor === block ? block.offset : after;
      const next = cursor.$next;
      if ((next === ring ? memory.bytes.length : next.offset) - end >= size) {
        if (!linked || cursor !== block) {
          if (linked) this.$unlink(block);
          block.$previous = cursor;
          block.$next = cursor.$next;
          cursor.$next = block.$next.$previous = this.$cursor = block;
        }
        block.moveTo(memory, end, size);
        return true;
      }
      if (next === ring) laps++;
      else if (next.offset > after && !next.pinned) next.moveTo(memory, after, next.size);
      cursor = next;
    }
    return linked && this.$widen(block, size);
  }

  $top(): number {
    const last = this.$ring.$previous;
    return last.offset + last.size;
  }

  /** Grows a block that does not fit beside its old self, by pushing its neighbours up. */
  private $widen(block: Block, size: number): boolean {
    const extra = size - block.size;
    let last = block;
    while (last.$next !== this.$ring && !last.$next.pinned) last = last.$next;
    if (this.$gapAfter(last) < extra) return false;
    for (; last !== block; last = last.$previous) last.moveTo(this.$memory, last.offset + extra, last.size);
    block.moveTo(this.$memory, block.offset, size);
    return true;
  }

  private $gapAfter(block: Block): number {
    const next = block.$next;
    return (next === this.$ring ? this.$memory.bytes.length : next.offset) - block.offset - block.size;
  }

  protected $unlink(block: Block): void {
    if (this.$cursor === block) this.$cursor = block.$previous;
    block.$previous.$next = block.$next;
    block.$next.$previous = block.$previous;
    block.$previous = block.$next = block;
  }
}

function tryMemory(source: number | ArrayBufferLike | ArrayBufferView): Memory | undefined {
  try {
    return new Memory(source);
  } catch {
    return undefined;
  }
}

/** Works inside one buffer, or one view of a buffer, and never grows. If the engine cannot provide that buffer, `capacity` is 0. */
export class FixedAllocator extends Arena {
  constructor(source: number | ArrayBufferLike | ArrayBufferView) {
    const asked = Math.floor(typeof source === "number" ? source : source?.byteLength);
    const memory =
      asked >= 0 ? tryMemory(typeof source === "number" ? Math.min(asked, LARGEST_BUFFER) : source) : undefined;
    super(memory ? asked : 0, memory ?? emptyMemory());
  }
}

/** An emptied buffer up to this size is kept, in the bet that the program goes on to parse another message. */
const KEPT_ARENA = 65536;

/** Asks the engine for memory as it goes, up to `maxBytes`. */
export class HeapAllocator extends Arena {
  /** The total size of the blocks. */
  private $held: number = 0;

  constructor(maxBytes: number = Infinity) {
    super(Math.max(maxBytes, 0) || 0, emptyMemory());
  }

  override place(block: Block, size: number): boolean {
    const held = this.$held + size - block.size;
    if (size > block.size && held * 1.25 > this.$memory.bytes.length) this.$grow(held);
    if (!super.place(block, size) && !(this.$grow(held) && super.place(block, size))) return false;
    this.$held = held;
    if (held === 0 && this.$memory.bytes.length > KEPT_ARENA) this.$memory = emptyMemory();
    return true;
  }

  /** Moves to a larger buffer. Pinned blocks leave the ring, and stay behind in the old one. */
  private $grow(held: number): boolean {
    const old = this.$memory.bytes.length;
    const size = blockSize(Math.min(Math.max(512, held * 1.5, old * 2), this.capacity, LARGEST_BUFFER));
    const memory = size > old && tryMemory(size);
    if (!memory) return false;
    this.$memory = memory;
    let offset = 0;
    for (let block = this.$ring.$next; block !== this.$ring; ) {
      const next = block.$next;
      if (block.pinned) {
        this.$unlink(block);
      } else {
        block.moveTo(memory, offset, block.size);
        offset += block.size;
      }
      block = next;
    }
    this.$cursor = this.$ring.$previous;
    return true;
  }
}
