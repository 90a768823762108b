// Shortcuts for read-scalar.ts. Each reads the usual spelling of a value at `pos` into the draft, and returns the
// position after it. For any other text, right or wrong, it returns UNUSUAL and leaves the draft as it was.
//
// They are dense because a call costs an interpreter as much as a few characters do.

import type { FieldFacts } from "../message/facts.js";
import { BOOL, BYTES, DOUBLE, ENUM, SINT32, SINT64, STRING, VARINT } from "../protocol/types.js";
import { packedUtf8At } from "../protocol/unicode.js";
import { reflectEnum } from "../reflect/enum-info.js";
import type { FieldInfo } from "../reflect/message-info.js";
import { base64Length, decodeBase64 } from "./base64.js";
import { divideExactly } from "./decimal.js";
import type { Draft } from "./draft.js";
import { MINUS, POINT, ZERO } from "./numbers.js";
import { BACKSLASH, QUOTE, SPACE, unescaped } from "./scanner.js";

export const UNUSUAL = -1;

export type Take = (draft: Draft, field: FieldFacts, text: string, pos: number) => number;

const NINE = 57;
const LOWER_E = 101;
const UPPER_E = 69;
const TWO_32 = 4294967296;

/** The shortcut for a field's values, unless they are messages. */
export function takeFor({ $value: field, enumType }: FieldInfo): Take | undefined {
  if (field.child) return undefined;
  if (field.type === STRING) return field.fixedBytes ? undefined : takeString;
  if (field.type === BYTES) return takeBytes;
  if (field.type === BOOL) return takeBool;
  if (field.isReal) return takeReal;
  if (field.type !== ENUM)
    return field.wire === VARINT && field.tag > 0 && field.tag < 128 ? smallVarintTake(field) : takeInteger;
  const names = reflectEnum(enumType!);
  if (typeof names === "number") return undefined;
  return (draft, _, text, pos) => {
    if (text.charCodeAt(pos) !== QUOTE) return field.closed ? UNUSUAL : takeInteger(draft, field, text, pos);
    const close = text.indexOf('"', pos + 1);
    const value = close < 0 ? undefined : names.numberOf(text.slice(pos + 1, close));
    if (value === undefined) return UNUSUAL;
    draft.$putHalves(field, value, value >> 31);
    return close + 1;
  };
}

function takeBool(draft: Draft, field: FieldFacts, text: string, pos: number): number {
  const value = text.slice(pos, pos + 4) === "true";
  if (!value && text.slice(pos, pos + 5) !== "false") return UNUSUAL;
  draft.$putHalves(field, value ? 1 : 0, 0);
  return pos + (value ? 4 : 5);
}

/** Up to eight digits without quotes, for a varint whose tag is one byte. It leaves all else to `takeInteger`. */
function smallVarintTake({ tag, type, isRepeated, min, max }: FieldFacts): Take {
  const isZigzag = type === SINT32 || type === SINT64;
  return (draft, field, text, start) => {
    let pos = start;
    let code = text.charCodeAt(pos);
    const isNegative = code === MINUS && isZigzag;
    if (isNegative) code = text.charCodeAt(++pos);
    let value = code - ZERO;
    let at = draft.$length;
    if (!(value > 0 && value <= 9) || at + 5 > draft.$capacity) return takeInteger(draft, field, text, start);
    for (code = text.charCodeAt(++pos); code >= POINT && code <= NINE; code = text.charCodeAt(++pos)) {
      if (code < ZERO || value >= 1e7) return takeInteger(draft, field, text, start);
      value = value * 10 + (code - ZERO);
    }
    if (code === LOWER_E || code === UPPER_E || (isNegative ? -value < min : value > max)) return UNUSUAL;
    if (isZigzag) value = isNegative ? value * 2 - 1 : value * 2;
    const bytes = draft.$bytes;
    if (!isRepeated) bytes[at++] = tag;
    for (; value > 127; value >>= 7) bytes[at++] = (value & 127) | 128;
    bytes[at] = value;
    draft.$length = at + 1;
    return pos;
  };
}

/** Digits alone, with or without a minus and quotes. */
function takeInteger(draft: Draft, field: FieldFacts, text: string, pos: number): number {
  let code = text.charCodeAt(pos);
  const isQuoted = code === QUOTE;
  if (isQuoted) code = text.charCodeAt(++pos);
  const isNegative = code === MINUS;
  if (isNegative) code = text.charCodeAt(++pos);
  let value = code - ZERO;
  if (!(value >= 0 && value <= 9)) return UNUSUAL;
  code = text.charCodeAt(++pos);
  if (value > 0) {
    for (; code <= NINE && code >= ZERO && value < 1e14; code = text.charCodeAt(++pos))
      value = value * 10 + (code - ZERO);
  }
  let hi = 0;
  if (field.isWide && !field.narrow) {
    // Past 15 digits a double may round, so the rest are added to the two halves.
    hi = Math.floor(value / TWO_32);
    value -= hi * TWO_32;
    for (; code <= NINE && code >= ZERO && hi > 0 && hi < TWO_32; code = text.charCodeAt(++pos)) {
      value = value * 10 + (code - ZERO);
      const carry = Math.floor(value / TWO_32);
      value -= carry * TWO_32;
      hi = hi * 10 + carry;
    }
    if (field.isUnsigned ? isNegative || hi >= TWO_32 : hi > 0x7fffffff) return UNUSUAL;
    if (isNegative) {
      hi = value === 0 ? -hi : ~hi;
      value = -value;
    }
  } else {
    if (isNegative) value = 0 - value;
    if (value < field.min || value > field.max) return UNUSUAL;
    if (value < 0) hi = -1;
  }
  if (isQuoted ? code !== QUOTE : code >= POINT && (code <= NINE || code === LOWER_E || code === UPPER_E))
    return UNUSUAL;
  draft.$putHalves(field, value | 0, hi | 0);
  return isQuoted ? pos + 1 : pos;
}

/** Up to 18 digits that count, with or without a point, and no exponent. */
function takeReal(draft: Draft, field: FieldFacts, text: string, pos: number): number {
  let code = text.charCodeAt(pos);
  const isNegative = code === MINUS;
  if (isNegative) code = text.charCodeAt(++pos);
  if (!(code >= ZERO && code <= NINE) || (code === ZERO && isDigit(text.charCodeAt(pos + 1)))) return UNUSUAL;
  // The first nine digits are the head, and the rest the tail, so that both stay exact.
  let head = 0;
  let tail = 0;
  let tailScale = 1;
  let pointAt = -1;
  for (; ; code = text.charCodeAt(++pos)) {
    if (!(code >= ZERO && code <= NINE)) {
      if (code !== POINT || pointAt >= 0) break;
      pointAt = pos;
    } else if (head < 1e8) {
      head = head * 10 + (code - ZERO);
    } else {
      if (tailScale === 1e9) return UNUSUAL;
      tail = tail * 10 + (code - ZERO);
      tailScale *= 10;
    }
  }
  const decimals = pointAt < 0 ? 0 : pos - pointAt - 1;
  if (pointAt === pos - 1 || decimals > 22 || code === LOWER_E || code === UPPER_E || code === POINT) return UNUSUAL;
  const divisor = EXACT_POWERS[decimals]!;
  const size = tailScale === 1 ? head / divisor : divideExactly(head * tailScale, tail, divisor);
  if (size < 0) return UNUSUAL;
  const ctx = draft.$ctx;
  (field.type === DOUBLE ? ctx.$double : ctx.$float)[0] = isNegative ? -size : size;
  draft.$putHalves(field, ctx.$low[0]!, ctx.$high[0]!);
  return pos;
}

/** The powers of ten that a double holds exactly. They are multiplied out, since some engines misread long literals. */
const EXACT_POWERS: readonly number[] = /*@__PURE__*/ powersOfTen();

function powersOfTen(): number[] {
  const powers = [1];
  while (powers.length <= 22) powers.push(powers[powers.length - 1]! * 10);
  return powers;
}

function isDigit(code: number): boolean {
  return code >= ZERO && code <= NINE;
}

/** Any string without a `\u` escape. */
function takeString(draft: Draft, field: FieldFacts, text: string, pos: number): number {
  if (text.charCodeAt(pos++) !== QUOTE) return UNUSUAL;
  // The string ends at `last` or before, which bounds the room that it needs.
  let last = text.indexOf('"', pos);
  while (last > 0 && text.charCodeAt(last - 1) === BACKSLASH) last = text.indexOf('"', last + 1);
  const limit = draft.$roomFor(field);
  if (last < 0 || last - pos > limit) return UNUSUAL;
  const before = draft.$length;
  const start = draft.$begin(field.tag, (last - pos) * 4);
  const bytes = draft.$bytes;
  let at = start;
  for (; ; pos++) {
    let code = text.charCodeAt(pos);
    // Small letters take the fewest tests.
    if (code < 128) {
      if (code <= BACKSLASH && (code <= QUOTE || code === BACKSLASH)) {
        if (code === QUOTE) break;
        if (code === BACKSLASH) code = unescaped(text.charAt(++pos));
        else if (code < SPACE) code = UNUSUAL;
        if (code < 0) return takeBack(draft, before);
      }
      bytes[at++] = code;
    } else if (code < 0x800) {
      bytes[at++] = 0xc0 | (code >> 6);
      bytes[at++] = 0x80 | (code & 63);
    } else if (code < 0xd800) {
      bytes[at++] = 0xe0 | (code >> 12);
      bytes[at++] = 0x80 | ((code >> 6) & 63);
      bytes[at++] = 0x80 | (code & 63);
    } else {
      let packed = packedUtf8At(text, pos);
      if (packed === 0) return takeBack(draft, before);
      if (code >> 11 === 0x1b) pos++;
      for (; packed !== 0; packed >>>= 8) bytes[at++] = packed & 255;
    }
  }
  if (at - start > limit) return takeBack(draft, before);
  draft.$leastCost += at - start;
  draft.$length = at;
  if (at - start < 128) bytes[start - 1] = at - start;
  else draft.$end(start);
  return pos + 1;
}

/** Base64 without escapes. */
function takeBytes(draft: Draft, field: FieldFacts, text: string, pos: number): number {
  const close = text.charCodeAt(pos) === QUOTE ? text.indexOf('"', pos + 1) : -1;
  if (close < 0 || close - pos - 1 > Math.ceil(draft.$roomFor(field) / 3) * 4) return UNUSUAL;
  const digits = text.slice(pos + 1, close);
  const length = base64Length(digits);
  const before = draft.$length;
  const start = length < 0 ? UNUSUAL : draft.$putBytes(field, length);
  if (start < 0) return UNUSUAL;
  if (decodeBase64(digits, draft.$bytes, start, start + length)) return close + 1;
  draft.$leastCost -= length;
  return takeBack(draft, before);
}

function takeBack(draft: Draft, length: number): number {
  draft.$length = length;
  return UNUSUAL;
}
