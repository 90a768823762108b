import { Memory } from "../host/host.js";

/** Where a context's memory comes from. `charge` keeps the budget; `place` only decides where bytes live. */
export interface Allocator {
  /** The budget, in bytes. */
  readonly capacity: number;
  readonly used: number;
  /** The most that `used` has been. */
  readonly peak: number;
  /** Counts bytes against the budget, or refuses. A negative count gives bytes back, and is never refused. */
  charge(bytes: number): boolean;
  /**
   * Gives a block a new size, a multiple of 8, by calling its `moveTo`; or refuses. Size 0 frees it, and shrinking is
   * never refused. The block has been charged for already. Other blocks may be moved too, unless they are pinned.
   */
  place(block: Block, size: number): boolean;
}

/** An allocator that can lend the room above its last block. */
export interface Lender extends Allocator {
  readonly $memory: Memory;
  /** Where the last block ends. */
  $top(): number;
}

/** The size of the block that holds this many bytes. */
export function blockSize(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

/** The string or list whose contents lie in a block, and which so has to know where that is. */
export interface Tenant {
  /** Called after its block has moved or changed size. */
  $settle(): void;
}

/** A run of bytes in a `Memory`. It holds the allocator's bookkeeping, so that no stray write can reach that. */
export class Block {
  memory: Memory | undefined = undefined;
  offset: number = 0;
  size: number = 0;
  /** Someone holds a view of the block, so it stays where it is until it is resized itself. */
  pinned: boolean = false;
  $previous: Block = this;
  $next: Block = this;
  $tenant: Tenant | undefined;

  constructor(tenant?: Tenant) {
    this.$tenant = tenant;
  }

  /** Takes the block, with as much of its contents as fits, to `offset`, a multiple of 8. */
  moveTo(memory: Memory, offset: number, size: number): void {
    if (this.size > 0 && size > 0 && (memory !== this.memory || offset !== this.offset)) {
      memory.$copy(offset, this.memory!, this.offset, Math.min(size, this.size));
      this.pinned = false;
    }
    this.memory = memory;
    this.offset = offset;
    this.size = size;
    this.$tenant?.$settle();
  }
}

let empty: Memory | undefined;

/** One for all contexts, since making its typed arrays would be a third of the work of making a context. */
export function emptyMemory(): Memory {
  empty ||= new Memory(0);
  return empty;
}
