// host.ts on plain arrays, for MuJS, which has no typed arrays. Nothing imports this module: `boundbuf bundle` puts it in
// that one's place. The types are those that the rest of the runtime expects, and stand for no more than it uses.

export const DEFAULT_MAX_DEPTH: number = 100;
export const DEEPEST: number = 100;
export const SHORTCUTS: boolean = false;
export const COMPILES: boolean = false;
export const SHORT_COPY = 256;
export const TYPED_ARRAYS: boolean = false;
export const MAY_BE_BARE: boolean = false;
export const COPIES_WITHIN: boolean = false;
export const ARRAYS_AS_VALUES: boolean = false;
export const LARGEST_BUFFER: number = 2147483640;
export const HIDDEN_PROPERTIES: boolean = true;
export const RESERVES_PROTO: boolean = false;
export const MAY_FREEZE: boolean = true;
export const EXACT_PRINTING: boolean = true;
export const BYTE_CHARACTERS: boolean = false;
export const BYTE_STRINGS: boolean = false;
export const WORDWISE: boolean = false;
export const UTF16_STRINGS: boolean = false;
export const MAY_COLLECT: boolean = false;
export const CALL_ARGUMENTS = 16;
export const INSPECT = "@@inspect";
export const DISPOSE = "@@dispose";
export const ITERATOR = "@@iterator";
export const HAS_INSTANCE = "@@hasInstance";

type Numbers = number[];

export function textOfBytes(bytes: string): string {
  return bytes;
}

export function newBytes(length: number): Numbers {
  const bytes: Numbers = [];
  while (bytes.length < length) bytes.push(0);
  return bytes;
}

/** No array is known to hold bytes without a look at each. */
export function newWords(length: number): Int32Array {
  return newBytes(length) as unknown as Int32Array;
}

export function isBytes(): boolean {
  return false;
}

export function asBytes<T>(value: T): T {
  return value;
}

export function isBuffer(value: unknown): boolean {
  return Array.isArray(value);
}

/** A copy whose elements also write to the array, so that it stays safe to read while the array changes. */
export function viewOf(array: Numbers, start: number, end: number): Numbers {
  const view: Numbers = [];
  array.slice(start, end).forEach((value, index) => {
    const set = (next: number): void => {
      array[start + index] = value = next;
    };
    Object.defineProperty(view, index, { get: () => value, set, enumerable: true });
  });
  view.length = end - start;
  return view;
}

export function copyBytes(target: Numbers, to: number, source: Numbers, from: number, count: number): void {
  if (target === source && to > from) while (count-- > 0) target[to + count] = source[from + count]!;
  else while (count-- > 0) target[to++] = source[from++]!;
}

export function moveBytes(bytes: Numbers, to: number, from: number, count: number): void {
  copyBytes(bytes, to, bytes, from, count);
}

/** Each width of element has an array of its own. That is enough, since a block is only ever read as it was written. */
export class Memory {
  readonly bytes: Numbers;
  readonly $words: Numbers;
  readonly $arrays: readonly Numbers[];

  constructor(size: number) {
    const words: Numbers = [];
    this.bytes = [];
    this.$words = words;
    this.bytes.length = size - (size % 8);
    this.$arrays = [this.bytes, words, words, words, []];
  }

  $copy(to: number, source: Memory, from: number, count: number): void {
    copyBytes(this.bytes, to, source.bytes, from, count);
    copyBytes(this.$arrays[1]!, to / 4, source.$arrays[1]!, from / 4, count / 4);
    copyBytes(this.$arrays[4]!, to / 8, source.$arrays[4]!, from / 8, count / 8);
  }
}

const TWO_32 = 4294967296;

/** The top 32 bits of a float or a double. `bias` is that of its exponent, and `width` counts its fraction's bits there. */
function pack(value: number, bias: number, width: number, low: Numbers | undefined): number {
  const sign = value < 0 || 1 / value < 0 ? 1 << 31 : 0;
  const size = Math.abs(value);
  const infinity = (2 * bias + 1) << width;
  if (low) low[0] = 0;
  if (!(size < Infinity)) return size === Infinity ? sign | infinity : infinity | (1 << (width - 1));
  let exponent = Math.min(Math.max(Math.floor(Math.log(size) / Math.LN2) + 1, 1 - bias), bias + 1);
  while (exponent > 1 - bias && size < 2 ** exponent) exponent--;
  if (exponent > bias) return sign | infinity;
  const scaled = (size / 2 ** exponent) * 2 ** width;
  let whole = Math.floor(scaled);
  const rest = scaled - whole;
  if (low) low[0] = (rest * TWO_32) | 0;
  else if (rest > 0.5 || (rest === 0.5 && whole % 2 === 1)) whole++;
  // The leading bit of `whole` adds one to the exponent, as does a carry from rounding.
  return sign | (((exponent + bias - 1) << width) + whole);
}

function unpack(high: number, low: number, bias: number, width: number): number {
  const exponent = (high & 0x7fffffff) >> width;
  const fraction = ((high & ((1 << width) - 1)) + (low >>> 0) / TWO_32) / 2 ** width;
  const sign = high < 0 ? -1 : 1;
  if (exponent > 2 * bias) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** (1 - bias) : (1 + fraction) * 2 ** (exponent - bias));
}

function cell(get: () => number, set: (value: number) => void): Numbers {
  return Object.defineProperty({}, 0, { get, set }) as Numbers;
}

export class FloatBits {
  readonly $low: Numbers = [0];
  readonly $high: Numbers = [0];
  readonly $float: Numbers = cell(
    () => unpack(this.$low[0]!, 0, 127, 23),
    (value) => {
      this.$low[0] = pack(value, 127, 23, undefined);
    },
  );
  readonly $double: Numbers = cell(
    () => unpack(this.$high[0]!, this.$low[0]!, 1023, 20),
    (value) => {
      this.$high[0] = pack(value, 1023, 20, this.$low);
    },
  );
}

/** The little-endian writes of a `DataView`. */
class PlainView {
  private readonly $bytes: Numbers;
  private readonly $low: Numbers = [0];

  constructor(bytes: Numbers) {
    this.$bytes = bytes;
  }

  setInt32(at: number, value: number): void {
    for (let i = 0; i < 4; i++) this.$bytes[at + i] = (value >> (i * 8)) & 255;
  }

  setFloat32(at: number, value: number): void {
    this.setInt32(at, pack(value, 127, 23, undefined));
  }

  setFloat64(at: number, value: number): void {
    this.setInt32(at + 4, pack(value, 1023, 20, this.$low));
    this.setInt32(at, this.$low[0]!);
  }
}

export function dataViewOf(bytes: Numbers): PlainView {
  return new PlainView(bytes);
}
