// All that differs between engines. `boundbuf bundle` adapts this module and native.ts, and no other, to its target:
// it rewrites some of the constants below, or puts host-plain.ts in this one's place.

import { nativeCopy } from "./native.js";
import { MAY_HAVE_TREES } from "./program.js";

export const DEFAULT_MAX_DEPTH: number = 100;

/** The deepest nesting that the engine's stack holds. A context's `maxDepth` is capped to it. */
export const DEEPEST: number = 1000;

/** False in a bundle that favours size, which so leaves out the code that is only a quicker way to the same result. */
export const SHORTCUTS: boolean = true;

/** Whether the engine compiles hot code, so that a mispredicted branch costs more than a few extra steps. */
export const COMPILES: boolean = true;

/** Up to this many bytes are copied by a loop, since most engines' native copy needs a view, and a view is garbage. */
export const SHORT_COPY: number = nativeCopy ? 3 : 256;

/** A struct's strings are short, so its smallest script does without the engine's copy. */
const COPIES_NATIVELY: boolean = SHORTCUTS || MAY_HAVE_TREES;

/** False where arrays are plain, and so neither round nor wrap what is stored in them. */
export const TYPED_ARRAYS: boolean = true;

/** Whether the engine may lack `DataView`, `ArrayBuffer.isView` and `copyWithin`, so that each needs a test. */
export const MAY_BE_BARE: boolean = true;

/** Whether `copyWithin` is the quickest way to copy without garbage. */
export const COPIES_WITHIN: boolean = SHORTCUTS && !nativeCopy && (!MAY_BE_BARE || /*@__PURE__*/ hasCopyWithin());

/**
 * True where a typed array is a value like a string, and no object: it takes no properties, `===` compares its contents,
 * and an index with a fraction throws.
 */
export const ARRAYS_AS_VALUES: boolean = false;

/** The most bytes that an allocator puts in one buffer. Offsets stay small integers below this. */
export const LARGEST_BUFFER: number = 2147483640;

/** False where all properties are enumerable. */
export const HIDDEN_PROPERTIES: boolean = true;

/** True where `__proto__` is an object's prototype, however it is set. */
export const RESERVES_PROTO: boolean = false;

/** Whether objects that exist at load may be frozen afterwards. What is made later must then be kept in a variable. */
export const MAY_FREEZE: boolean = true;

/** False where a number is printed to a few digits only. */
export const EXACT_PRINTING: boolean = true;

/** True where `String.fromCharCode` keeps only eight bits, so that text has to be made from its UTF-8. */
export const BYTE_CHARACTERS: boolean = false;

/** True where, on top of that, the characters of every string are the bytes of its UTF-8. */
export const BYTE_STRINGS: boolean = BYTE_CHARACTERS && /*@__PURE__*/ lacksUnicode();

/** Whether four bytes of a block can be handled as one little-endian element of an `Int32Array`. */
export const WORDWISE: boolean = SHORTCUTS && /*@__PURE__*/ isLittleEndian();

/** False where the engine's own strings hold a code point beyond U+FFFF whole, and would leave a pair as two halves. */
export const UTF16_STRINGS: boolean = true;

/** False where the engine is known to have no `FinalizationRegistry`. */
export const MAY_COLLECT: boolean = true;

/** The arguments for one call of `apply`. Many more would overflow a small engine's stack. */
export const CALL_ARGUMENTS: number = 64;

/** The key under which Node's `console.log` looks for a custom form. */
export const INSPECT: symbol = /*@__PURE__*/ inspectKey();
export const ITERATOR: typeof Symbol.iterator = /*@__PURE__*/ iteratorKey() as typeof Symbol.iterator;
/** Where `instanceof` does not look for this, a bundle does. */
export const HAS_INSTANCE: symbol = /*@__PURE__*/ hasInstanceKey();
/** The key of the method that `using` calls. Where the engine has none, compilers lower `using` to look for this one. */
export const DISPOSE: symbol = /*@__PURE__*/ disposeKey();

function isLittleEndian(): boolean {
  return new Uint8Array(new Int32Array([1]).buffer)[0] === 1;
}

function hasCopyWithin(): boolean {
  return "copyWithin" in newBytes(0);
}

/** Espruino's utilities. */
declare const E: { asUTF8(bytes: string): string };

function lacksUnicode(): boolean {
  try {
    return E.asUTF8("") !== "";
  } catch {
    return true;
  }
}

/** Where there are `BYTE_CHARACTERS`: the text whose UTF-8 is the characters of this string. */
export function textOfBytes(bytes: string): string {
  return BYTE_STRINGS ? bytes : E.asUTF8(bytes);
}

function inspectKey(): symbol {
  return (typeof Symbol === "function" && Symbol.for?.("nodejs.util.inspect.custom")) || ("@@inspect" as never);
}

function disposeKey(): symbol {
  if (typeof Symbol !== "function") return "@@dispose" as never;
  return (Symbol as { dispose?: symbol }).dispose ?? Symbol.for("Symbol.dispose");
}

function iteratorKey(): symbol {
  return (typeof Symbol === "function" && Symbol.iterator) || ("@@iterator" as never);
}

function hasInstanceKey(): symbol {
  return (typeof Symbol === "function" && Symbol.hasInstance) || ("@@hasInstance" as never);
}

export function newBytes(length: number): Uint8Array {
  return new Uint8Array(length);
}

export function newWords(length: number): Int32Array {
  return new Int32Array(length);
}

export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array;
}

/** Whether a writer can work in it. A `Uint8Array` of another realm will do. */
export function isBuffer(value: unknown): boolean {
  return (MAY_BE_BARE ? ArrayBuffer.isView || isBytes : ArrayBuffer.isView)(value);
}

/** The forms in which `fetch`, WebSocket and Web Bluetooth hand out bytes. */
export type RawBytes = ArrayBufferLike | DataView;

/** A `Uint8Array` over the memory of `RawBytes`. Any other value comes back as it is. */
export function asBytes<T>(value: T | RawBytes): T | Uint8Array {
  const raw = value as DataView & { length?: number };
  try {
    // A string field's value has a `byteLength` too.
    if (raw && raw.length === undefined && !(raw as { $data?: unknown }).$data && raw.byteLength >= 0) {
      const buffer = raw.buffer ?? raw;
      const bytes = new Uint8Array(buffer, raw.byteOffset, raw.byteLength);
      if (bytes.buffer === buffer) return bytes;
    }
  } catch {
    // The buffer has been transferred.
  }
  return value as T;
}

/** Only its little-endian `setInt32`, `setFloat32` and `setFloat64` are there on every engine. */
export function dataViewOf(bytes: Uint8Array): DataView {
  if (!MAY_BE_BARE || typeof DataView === "function") return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return new ByteView(bytes) as unknown as DataView;
}

/** A window on part of an array, without a copy. */
export function viewOf<T extends NumberArray>(array: T, start: number, end: number): T {
  return array.subarray(start, end) as T;
}

/** Copies front to back, so the ranges may overlap if the target starts first. */
export function copyBytes(
  target: Uint8Array,
  to: number,
  source: ArrayLike<number>,
  from: number,
  count: number,
): void {
  // On interpreters this test takes a fifth of the time of `instanceof`.
  if (
    COPIES_NATIVELY &&
    count > SHORT_COPY &&
    (ARRAYS_AS_VALUES ? isBytes(source) : (source as Uint8Array).BYTES_PER_ELEMENT === 1)
  ) {
    if (nativeCopy) nativeCopy.call(source as Uint8Array, target, to, from, from + count);
    else target.set((source as Uint8Array).subarray(from, from + count), to);
    return;
  }
  const end = from + count;
  while (from < end) target[to++] = source[from++]!;
}

/** Copies within one array. The ranges may overlap. */
export function moveBytes(bytes: Uint8Array, to: number, from: number, count: number): void {
  if (bytes.copyWithin) bytes.copyWithin(to, from, from + count);
  else if (to < from || (nativeCopy && count > SHORT_COPY)) copyBytes(bytes, to, bytes, from, count);
  else while (count-- > 0) bytes[to + count] = bytes[from + count]!;
}

export type NumberArray = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** A buffer that an allocator cuts blocks from, seen as each kind of element that a block can hold. */
export class Memory {
  readonly bytes: Uint8Array;
  /** Bytes, then int32, uint32, float32 and float64 elements. */
  readonly $arrays: readonly NumberArray[];
  /** The same bytes, four at a time. */
  readonly $words: Int32Array;

  /** Of a view, it takes the part that is aligned to 8 bytes. */
  constructor(source: number | ArrayBufferLike | ArrayBufferView) {
    const whole = (typeof source === "number" ? new ArrayBuffer(source) : source) as ArrayBufferView;
    const buffer = isBuffer(whole) ? whole.buffer : (whole as unknown as ArrayBuffer);
    const offset = whole.byteOffset || 0;
    const start = offset + (-offset & 7);
    const doubles = Math.floor((offset + whole.byteLength - start) / 8);
    this.bytes = new Uint8Array(buffer, start, doubles * 8);
    this.$words = new Int32Array(buffer, start, doubles * 2);
    this.$arrays = [
      this.bytes,
      this.$words,
      new Uint32Array(buffer, start, doubles * 2),
      new Float32Array(buffer, start, doubles * 2),
      new Float64Array(buffer, start, doubles),
    ];
  }

  $copy(to: number, source: Memory, from: number, count: number): void {
    if (source === this) moveBytes(this.bytes, to, from, count);
    else copyBytes(this.bytes, to, source.bytes, from, count);
  }
}

/** Turns bits into floats and back: `$low` shares its bytes with `$float`, and `$low` and `$high` with `$double`. */
export class FloatBits {
  readonly $low: Int32Array;
  readonly $high: Int32Array;
  readonly $float: Float32Array;
  readonly $double: Float64Array;

  constructor() {
    const buffer = new ArrayBuffer(8);
    this.$double = new Float64Array(buffer);
    this.$double[0] = 1;
    const lowAt = new Int32Array(buffer)[0] === 0 ? 0 : 4;
    this.$low = new Int32Array(buffer, lowAt, 1);
    this.$high = new Int32Array(buffer, 4 - lowAt, 1);
    this.$float = new Float32Array(buffer, lowAt, 1);
  }
}

/** The little-endian writes of a `DataView`, for an engine that has none. */
class ByteView {
  private readonly $bytes: Uint8Array;
  private readonly $bits: FloatBits = /*@__PURE__*/ new FloatBits();

  constructor(bytes: Uint8Array) {
    this.$bytes = bytes;
  }

  setInt32(at: number, value: number): void {
    for (let i = 0; i < 4; i++) this.$bytes[at + i] = value >> (i * 8);
  }

  setFloat32(at: number, value: number): void {
    this.$bits.$float[0] = value;
    this.setInt32(at, this.$bits.$low[0]!);
  }

  setFloat64(at: number, value: number): void {
    this.$bits.$double[0] = value;
    this.setInt32(at, this.$bits.$low[0]!);
    this.setInt32(at + 4, this.$bits.$high[0]!);
  }
}
