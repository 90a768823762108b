// The quick way of `encodeObject`. It writes a plain object straight to the wire, back to front as the codecs do, and adds
// up no less than a message with the same contents would be charged. Each field has a `Put`, which is made once and
// knows all that the schema says.

// biome-ignore-all lint/suspicious/noAssignInExpressions: an interpreter saves a step with each

import { COLLECTS } from "../../host/collector.js";
import { COMPILES, copyBytes, isBytes, moveBytes, newBytes } from "../../host/host.js";
import { nativeWrite } from "../../host/native.js";
import type { Context } from "../../memory/context.js";
import { giveUp } from "../../message/give-up.js";
import type { Plain } from "../../message/plain-form.js";
import { checkNumber } from "../../message/scalars.js";
import { copyOf } from "../../protocol/bytes.js";
import { halves, split64 } from "../../protocol/int64.js";
import { FLOAT_OVERFLOW } from "../../protocol/numbers.js";
import { putSint64, putUint32, putUint64 } from "../../protocol/put.js";
import { I64, LEN, VARINT } from "../../protocol/types.js";
import { utf8Length } from "../../protocol/unicode.js";
import { Writer } from "../../protocol/writer.js";
import { OK } from "../../status.js";
import type { TreeClass } from "../../tree/message.js";
import type { Put } from "../../tree/plain-methods.js";
import { isOwnView } from "../../tree/views.js";
import { checkKeys, checkPrototype, keyFor, keysOfMap } from "./literal.js";
import {
  BINARY,
  BLOCK_EXTRA,
  CHILD,
  chargeBriefly,
  checkCount,
  checkLength,
  DOUBLE,
  FLAG,
  freeBytes,
  INTEGER,
  MAX_FIELDS,
  quickDepth,
  type Shape,
  SINGLE,
  type Slot,
  shapeOf,
  TEXT,
  WIDE,
} from "./shape.js";
import { putText, SHORT_STRING } from "./text.js";

/** More than a tag takes together with a number or a length. */
const FIELD_ROOM = 16;
/** A buffer up to this size is kept for the next call. An engine that does not compile has little memory. */
const KEPT_BUFFER = COMPILES ? 16384 : 2048;
const LONG_STRING = COMPILES ? 0x100000 : 1024;
const TWO_32 = 4294967296;

// The state of the call. Variables are quicker than properties on every engine.
let ctx: Context | undefined;
let kept: Writer | undefined;
/** A larger one, for as long as the engine has no better use for the memory. */
let spare: WeakRef<Writer> | undefined;
let bytes: Uint8Array;
let view: DataView;
/** The length of `bytes`, and where what has been written starts. */
let size = 0;
let pos = 0;
let free = 0;
let levels = 0;
/** The oneofs of the current message that have a member. */
let chosen = 0;

export function quickEncode(context: Context, type: TreeClass, init: unknown): Uint8Array | undefined {
  // The call comes from a getter of an object that is being written.
  if (ctx !== undefined) return undefined;
  ctx = context;
  try {
    return encode(context, shapeOf(type), init as Plain);
  } catch {
    return undefined;
  } finally {
    ctx = undefined;
    if (size > KEPT_BUFFER) letGo();
  }
}

function encode(context: Context, shape: Shape, init: Plain): Uint8Array {
  checkPrototype();
  if (COMPILES) kept ??= spare?.deref();
  if (!kept || kept.bytes.length < shape.$room) kept = new Writer(newBytes(Math.max(shape.$room, 512)));
  ({ bytes, $view: view } = kept);
  const budget = freeBytes(context);
  pos = size = bytes.length;
  free = budget;
  levels = quickDepth(context);
  shape.$room = 0;
  putFields(shape, init);
  chargeBriefly(context, free < 0 ? giveUp() : budget - free);
  const length = size - pos;
  if (length > KEPT_BUFFER >> 1) shape.$room = length + (length >> 2);
  context.error.$begin(undefined);
  return bytes.slice ? bytes.slice(pos) : copyOf(bytes, pos, length);
}

function letGo(): void {
  if (COMPILES && COLLECTS && spare?.deref() !== kept) spare = new WeakRef(kept!);
  bytes = view = kept = undefined as never;
  size = 0;
}

/** Moves to a buffer with this much room. */
function grow(room: number): void {
  if (free < 0) giveUp();
  const written = bytes.subarray(pos);
  kept = new Writer(newBytes(size * 2 + room));
  ({ bytes, $view: view } = kept);
  pos += bytes.length - size;
  size = bytes.length;
  bytes.set(written, pos);
}

/**
 * Writes a message's fields. It first makes room for all the numbers that the message can have, so that writing one needs
 * no test. The `Put` of any other value leaves that much room again.
 */
function putFields(shape: Shape, given: Plain): void {
  // Only on V8 does `checkKeys` always run, which sees what is inherited.
  if (!COMPILES && Object.getPrototypeOf(given) !== Object.prototype) giveUp();
  if (levels-- < 0) giveUp();
  if (pos < shape.$margin) grow(shape.$margin);
  const outer = chosen;
  chosen = 0;
  const count = shape.$putEach(given, shape.$puts ?? putsOf(shape)) - shape.$requiredWeight;
  if (count < 0) giveUp();
  if (COMPILES || Object.getOwnPropertyNames(given).length !== count) checkKeys(shape, given);
  chosen = outer;
  levels++;
}

function putsOf(shape: Shape): readonly Put[] {
  if (!shape.$isUsual) giveUp();
  shape.$margin = (shape.$slots.length + 1) * FIELD_ROOM;
  if (pos < shape.$margin) grow(shape.$margin);
  shape.$puts = shape.$slots.map((slot) => {
    const put = slot.$repeats ? listPut(slot, shape.$margin) : valuePut(slot, slot.$tag, shape.$margin);
    return slot.$rivals === 0 ? put : memberPut(put, slot.$rivals);
  });
  return shape.$puts;
}

function memberPut(put: Put, rivals: number): Put {
  return (value) => {
    chosen = (chosen & rivals) === 0 ? chosen | rivals : giveUp();
    return put(value);
  };
}

/** For one value. A tag of 0 is not written. */
function valuePut(slot: Slot, tag: number, margin: number): Put {
  const weight = slot.$field.required ? MAX_FIELDS + 1 : 1;
  const kind = slot.$kind;
  if (kind === INTEGER) return integerPut(slot, tag, weight);
  if (kind === FLAG) return flagPut(slot, tag, weight);
  if (kind === SINGLE || kind === DOUBLE) return realPut(slot, tag, weight);
  if (kind === WIDE) return widePut(slot, tag, weight);
  return (kind === TEXT ? textPut : kind === BINARY ? binaryPut : childPut)(slot, tag, weight, margin);
}

function integerPut(slot: Slot, tag: number, weight: number): Put {
  const { $isUnsigned: isUnsigned, $isZigzag: isZigzag, $isPicky: isPicky, $keepsZero: keepsZero } = slot;
  const isFixed = slot.$wire !== VARINT;
  const isShort = tag > 0 && tag < 128;
  return (given) => {
    // A bigint or a symbol throws here, and so gives up.
    let value = isUnsigned ? (given as number) >>> 0 : (given as number) | 0;
    if (value !== given || (isPicky && checkNumber(slot.$field, value) !== OK)) giveUp();
    if (value === 0 && !keepsZero) return weight;
    if (isZigzag) value = ((value << 1) ^ (value >> 31)) >>> 0;
    const to = bytes;
    let at = pos;
    if (isFixed) view.setInt32((at -= 4), value, true);
    else if (value > 0x3fff) at = putUint32(to, at, 0, value | 0);
    else if (value > 127) {
      to[--at] = value >> 7;
      to[--at] = value | 128;
    } else if (value >= 0) to[--at] = value;
    else at = putUint64(to, at, 0, value, -1);
    if (isShort) to[--at] = tag;
    pos = at;
    if (!isShort) putTag(tag);
    return weight;
  };
}

function flagPut({ $keepsZero: keepsZero }: Slot, tag: number, weight: number): Put {
  return (value) => {
    if (value === true) bytes[--pos] = 1;
    else if (value !== false) giveUp();
    else if (keepsZero) bytes[--pos] = 0;
    else return weight;
    putTag(tag);
    return weight;
  };
}

function realPut({ $keepsZero: keepsZero, $kind: kind }: Slot, tag: number, weight: number): Put {
  const isShort = tag > 0 && tag < 128;
  const isDouble = kind === DOUBLE;
  return (value) => {
    if (typeof value !== "number") return giveUp();
    if (isDouble) {
      if (value === 0 && !keepsZero && 1 / value > 0) return weight;
      view.setFloat64((pos -= 8), value, true);
    } else {
      const square = value * value;
      if (square > 1e76 && Math.abs(value) >= FLOAT_OVERFLOW && value - value === 0) giveUp();
      view.setFloat32((pos -= 4), value, true);
      // A tiny number rounds to zero.
      if (square < 1e-80 && !keepsZero && (bytes[pos]! | bytes[pos + 1]! | bytes[pos + 2]! | bytes[pos + 3]!) === 0) {
        pos += 4;
        return weight;
      }
    }
    if (isShort) bytes[--pos] = tag;
    else putTag(tag);
    return weight;
  };
}

function widePut(slot: Slot, tag: number, weight: number): Put {
  const { $field: field, $keepsZero: keepsZero } = slot;
  const isFixed = slot.$wire === I64;
  return (value) => {
    let lo: number;
    let hi: number;
    if (typeof value === "number" && value >= 0 && value < TWO_32 * 0x200000) {
      lo = value | 0;
      hi = (value / TWO_32) | 0;
      if (hi * TWO_32 + (lo >>> 0) !== value) giveUp();
    } else {
      if (split64(value, !slot.$isUnsigned) !== OK) giveUp();
      ({ $lo: lo, $hi: hi } = halves);
    }
    if (slot.$isPicky) {
      const whole = (slot.$isUnsigned ? hi >>> 0 : hi) * TWO_32 + (lo >>> 0);
      if (whole < field.min || whole > field.max) giveUp();
    }
    if ((lo | hi) === 0 && !keepsZero) return weight;
    if (isFixed) {
      view.setInt32(pos - 4, hi, true);
      view.setInt32((pos -= 8), lo, true);
    } else {
      pos = (slot.$isZigzag ? putSint64 : putUint64)(bytes, pos, 0, lo, hi);
    }
    putTag(tag);
    return weight;
  };
}

function textPut(slot: Slot, tag: number, weight: number, margin: number): Put {
  return (text) => {
    if (typeof text !== "string") return giveUp();
    let length = text.length;
    let i = 0;
    if (length <= pos && (length <= SHORT_STRING || !nativeWrite)) {
      // A bet on ASCII, which needs no measuring.
      for (const to = bytes, start = pos - length; i < length; i++)
        if ((to[start + i] = text.charCodeAt(i)) > 127) break;
    }
    if (i < length) {
      // Measuring takes as long as writing. So unless it is long, the text is written where it is sure to fit, and moved.
      const room = length < LONG_STRING ? length * 3 : length > free ? -1 : utf8Length(text);
      if (room < 0) giveUp();
      if (room > pos) grow(room);
      length = putText(text, bytes, pos - room, room);
      if (length < room) moveBytes(bytes, pos - length, pos - room, length);
    }
    endByteString(slot, length, tag, margin);
    return weight;
  };
}

function binaryPut(slot: Slot, tag: number, weight: number, margin: number): Put {
  return (value) => {
    // A view of the context's own memory could move before the general way has read it.
    if (!isBytes(value) || (ctx!.$viewed !== undefined && isOwnView(ctx!, value))) return giveUp();
    const length = value.length;
    if (length > pos) grow(length > free ? giveUp() : length);
    if (COMPILES && length < 24) copyBytes(bytes, pos - length, value, 0, length);
    else bytes.set(value, pos - length);
    endByteString(slot, length, tag, margin);
    return weight;
  };
}

/** Finishes a string or bytes value that lies just before `pos`. */
function endByteString(slot: Slot, length: number, tag: number, margin: number): void {
  if (length > slot.$maxBytes || length > ctx!.maxStringBytes) checkLength(ctx!, slot, length);
  if (length === 0 && !slot.$keepsZero) return;
  free -= length + (length >> 4) + BLOCK_EXTRA;
  pos -= length;
  putHeader(length, tag, margin);
}

function childPut(slot: Slot, tag: number, weight: number, margin: number): Put {
  if (slot.$wire !== LEN) return giveUp;
  return (value) => {
    const shape = slot.$shape ?? slot.$open();
    if ((free -= slot.$cost) < 0) giveUp();
    const after = size - pos;
    putFields(shape, value as Plain);
    putHeader(size - pos - after, tag, margin);
    return weight;
  };
}

function putHeader(length: number, tag: number, margin: number): void {
  if (pos < margin) grow(margin);
  if (length < 128 && tag > 0 && tag < 128) {
    const at = (pos -= 2);
    bytes[at] = tag;
    bytes[at + 1] = length;
  } else {
    pos = putUint32(bytes, pos, 0, length);
    putTag(tag);
  }
}

function putTag(tag: number): void {
  if (tag > 0 && tag < 128) bytes[--pos] = tag;
  else if (tag !== 0) pos = putUint32(bytes, pos, 0, tag);
}

function listPut(slot: Slot, margin: number): Put {
  const { $field: field, $kind: kind, $tag: tag } = slot;
  if (field.isMap) return mapPut(slot, margin);
  const { packed } = field;
  const put = valuePut(slot, packed ? 0 : tag, margin);
  const isRun = packed && kind === INTEGER && slot.$wire === VARINT && !slot.$isPicky;
  return (list) => {
    const count = Array.isArray(list) ? list.length : giveUp();
    if (count === 0) return 1;
    checkCount(ctx!, slot, count);
    if (kind !== CHILD && (free -= slot.$listCost(count, !packed)) < 0) giveUp();
    const after = size - pos;
    if (isRun) putVarints(slot, list as number[], count);
    else {
      for (let i = count - 1; i >= 0; i--) {
        if (pos < margin) grow(margin);
        put((list as unknown[])[i]);
      }
    }
    if (packed) putHeader(size - pos - after, (tag & ~7) | LEN, margin);
    return 1;
  };
}

/** A packed run of the commonest numbers, without a call for each. */
function putVarints({ $isUnsigned: isUnsigned, $isZigzag: isZigzag }: Slot, list: number[], count: number): void {
  let to = bytes;
  let at = pos;
  while (count > 0) {
    if (at < FIELD_ROOM) {
      pos = at;
      grow(count + FIELD_ROOM);
      to = bytes;
      at = pos;
    }
    let value = list[--count]!;
    if ((isUnsigned ? value >>> 0 : value | 0) !== value) giveUp();
    if (isZigzag) value = (value << 1) ^ (value >> 31);
    if (value < 128 && value >= 0) {
      to[--at] = value;
    } else if (value < 0x4000 && value > 0) {
      to[--at] = value >> 7;
      to[--at] = value | 128;
    } else {
      at = putUint64(to, at, 0, value | 0, value < 0 && !isZigzag ? -1 : 0);
    }
  }
  pos = at;
}

function mapPut(slot: Slot, margin: number): Put {
  return (map) => {
    const names = keysOfMap(map);
    if (names.length === 0) return 1;
    checkCount(ctx!, slot, names.length);
    const shape = slot.$shape ?? slot.$open();
    const puts = shape.$puts ?? putsOf(shape);
    const keySlot = shape.$slots[0]!;
    if ((free -= names.length * slot.$cost) < 0 || levels-- < 0) giveUp();
    for (let i = names.length - 1; i >= 0; i--) {
      const name = names[i]!;
      if (pos < shape.$margin) grow(shape.$margin);
      const after = size - pos;
      const key = keySlot.$kind === TEXT ? name : keyFor(keySlot.$field, name);
      // V8 finds an integer's property sooner by the number than by its name.
      puts[1]!((map as Plain)[typeof key === "number" ? key : name]);
      puts[0]!(key);
      putHeader(size - pos - after, slot.$tag, margin);
    }
    levels++;
    return 1;
  };
}
