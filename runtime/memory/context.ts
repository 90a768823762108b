import { COLLECTS } from "../host/collector.js";
import { DEEPEST, DEFAULT_MAX_DEPTH, FloatBits, type Memory, newBytes, SHORTCUTS } from "../host/host.js";
import { MAY_ASSIGN_FIELDS, MAY_MISCALL } from "../host/program.js";
import { UNBOUNDED } from "../protocol/types.js";
import { type Allocator, type Block, emptyMemory } from "./allocator.js";
import { ErrorReport } from "./error-report.js";
import { type Root, type StandIn, sweepLater, type Unlisted } from "./forgotten.js";
import { askRoots, type Entry } from "./root-list.js";

export interface ContextOptions {
  /** Levels of nested messages, map entries and skipped groups. Default 100. */
  readonly maxDepth?: number | undefined;
  /** The input of one call. Default 64 MiB. */
  readonly maxMessageBytes?: number | undefined;
  /** One string or bytes value. Default 16 MiB. */
  readonly maxStringBytes?: number | undefined;
  /** One list or map. Default 4,194,304. */
  readonly maxElements?: number | undefined;
  /** `"keep"` stores unknown fields in the budget and writes them back. Default `"skip"`. */
  readonly unknownFields?: "skip" | "keep" | undefined;
  /** Strings and bytes point into the input, which the caller must then leave unchanged. Default false. */
  readonly borrowInput?: boolean | undefined;
}

/** A budget and limits, shared by the messages that are created in it. */
export class Context extends FloatBits {
  // XS searches an object's properties in order, so those of the hot paths come first.
  /** Where `finishVarint` stopped. */
  $at: number = 0;
  /** The value that was last read from the wire, as two signed halves. */
  $lo: number = 0;
  $hi: number = 0;
  /** The array that holds a copy of the input, and how far along it that starts: see tree/stage.ts. */
  $stage: Uint8Array | undefined = undefined;
  $shift: number = 0;
  /** The input is a `Uint8Array` that has yet to be staged. */
  $mayStage: boolean = false;
  /** The decoder runs without a plan, and so may use any spare storage. */
  $unplanned: boolean = false;
  /** The secret of map hashes. */
  readonly $seed: number = Math.floor(Math.random() * 0x40000000);

  readonly allocator: Allocator;
  readonly maxDepth: number;
  readonly maxMessageBytes: number;
  readonly maxStringBytes: number;
  readonly maxElements: number;
  readonly unknownFields: "skip" | "keep";
  readonly borrowInput: boolean;
  /** Where and why the last parse or write failed. The object is reused. */
  readonly error: ErrorReport = /*@__PURE__*/ new ErrorReport();

  /** How many of the `$roots` are calm, and which of those was asked last: see root-list.ts. */
  $calm: number = 0;
  $nextCalm: number = 0;
  /** Without a budget to press on it, spare storage is given back when `used` passes this. */
  $trimAt: number;
  /** The block that was last handed out as a view. */
  $viewed: Block | undefined = undefined;
  /** What a part without a block points to. */
  readonly $empty: Memory = emptyMemory();
  readonly $nothing: Uint8Array = this.$empty.bytes;

  /** Room for one scalar. */
  readonly $scratch: Uint8Array = newBytes(10);
  /** The end-group tag that stopped a decoder, and the position after it. */
  $endTag: number = 0;
  $groupEnd: number = 0;
  /** Where a merge stopped: the start of the occurrence that failed. */
  $stoppedAt: number = 0;
  /** Whether the input of this parse may be borrowed. */
  $borrowing: boolean = false;
  /** Set when the allocator refuses. */
  $starved: boolean = false;
  /** Set by a decoder that leaves a message without a required field, or with a short fixed list. */
  $suspect: boolean = false;
  /** Set when storage is given back or changes places, which `assign` has to know of if a getter does it. */
  $rearranged: boolean = false;
  /** Whether to look for fields that were assigned to. */
  readonly $guarded: boolean = MAY_ASSIGN_FIELDS;
  /** The number of the current plan. A plan stamps each message that it visits with this, so no stamp needs clearing. */
  $plan: number = 0;

  /** How many root messages hold storage. */
  $holders: number = 0;
  /** Those of them that may have some to spare, or be forgotten. */
  readonly $roots: Entry[] = [];
  /** For forgotten.ts: the roots that the next sweep takes, and how many others have a stand-in. */
  $watched: Root[] = [];
  $standIns: number = 0;
  $registry: { register(root: Root, standIn: StandIn): void } | undefined = undefined;
  $newest: Unlisted | undefined = undefined;
  $turn: number = 0;
  $ranShort: boolean = false;

  constructor(allocator: Allocator, options: ContextOptions = {}) {
    super();
    if (MAY_MISCALL && typeof allocator?.charge !== "function") {
      throw new TypeError("a Context needs an allocator, such as new HeapAllocator() or new FixedAllocator(4096)");
    }
    this.allocator = allocator;
    this.maxDepth = limit(options.maxDepth, DEFAULT_MAX_DEPTH, DEEPEST);
    this.maxMessageBytes = limit(options.maxMessageBytes, 0x4000000, UNBOUNDED);
    this.maxStringBytes = limit(options.maxStringBytes, 0x1000000, UNBOUNDED);
    this.maxElements = limit(options.maxElements, 0x400000, UNBOUNDED);
    this.unknownFields = options.unknownFields === "keep" ? "keep" : "skip";
    this.borrowInput = options.borrowInput === true;
    this.$trimAt = allocator.capacity === Infinity ? 0x100000 : UNBOUNDED;
  }

  /** Returns all spare storage to the allocator, what `reserve` took included. */
  trim(): void {
    if (SHORTCUTS) this.$calm = 0;
    askRoots(this, 0, true);
    if (COLLECTS) sweepLater(this, true);
  }
}

/** For `create` and a message's constructor, which have no status to return. */
export function needContext(ctx: Context): void {
  if (!ctx?.allocator) throw new TypeError("create needs a Context, as in T.create(new Context(new HeapAllocator()))");
}

/** A limit that is not a count, such as NaN or -1, admits nothing. */
function limit(value: number | undefined, preset: number, largest: number): number {
  if (value === undefined) return preset;
  return value >= 0 ? Math.floor(Math.min(value, largest)) : 0;
}
