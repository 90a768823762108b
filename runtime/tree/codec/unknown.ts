import { copyBytes, SHORTCUTS } from "../../host/host.js";
import type { Message } from "../../message/message.js";
import type { Input } from "../../protocol/bytes.js";
import { FULL, putUint32, varintSize } from "../../protocol/put.js";
import { readTag, skipValue } from "../../protocol/scan.js";
import { BYTES, END_GROUP, LEN, UNBOUNDED } from "../../protocol/types.js";
import { OK, OUT_OF_MEMORY, type Status } from "../../status.js";
import { BYTE_STRING_COST, SLOT_COST } from "../cost.js";
import type { TreeMessage } from "../message.js";
import { withReclaim } from "../reclaim.js";
import { charge, growBlockAhead } from "../storage.js";
import { Field, tableOf } from "../table.js";
import { ByteString } from "../values/byte-string.js";

export const UNKNOWN_FIELDS_COST: number = BYTE_STRING_COST + SLOT_COST;

const ANY_BYTES: Field = /*@__PURE__*/ new Field(0, "", BYTES, LEN);

/** A message's unknown fields, as they stood on the wire. */
export class UnknownFields extends ByteString {
  /** The length once the planned input is decoded. */
  $planned: number = 0;

  override $limit(): number {
    return UNBOUNDED;
  }

  $prepare(other: unknown): Status {
    return this.$room((other as UnknownFields).$length);
  }

  toJSON(): Uint8Array {
    return this.view();
  }

  override $encode(bytes: Uint8Array, _view: DataView, pos: number, floor: number): number {
    pos -= this.$length;
    if (pos < floor) return FULL;
    copyBytes(bytes, pos, this.$data, this.$start, this.$length);
    return pos;
  }
}

/** A message's unknown fields, made on first use; undefined if the budget is spent. */
export function unknownFieldsOf(message: TreeMessage): UnknownFields | undefined {
  if (!message.$unknown && charge(message, UNKNOWN_FIELDS_COST))
    message.$unknown = new UnknownFields(message, ANY_BYTES);
  return message.$unknown;
}

/** Replaces a message's unknown fields with a copy of these bytes. A failure changes nothing. */
export function replaceUnknown(message: TreeMessage, bytes: Uint8Array): Status {
  return withReclaim(message, storeUnknown, bytes);
}

function storeUnknown(message: TreeMessage, bytes: Uint8Array): Status {
  if (unknownFieldsOf(message)?.$room(bytes.length) !== OK) return OUT_OF_MEMORY;
  message.$unknown!.$commit(bytes);
  return OK;
}

/**
 * Plans or stores a tag and the bytes of its value as an unknown field, if the context keeps those. `message` is null
 * for the owner of a list that has been given back.
 */
export function keepUnknown(
  message: TreeMessage | null,
  tag: number,
  bytes: Input,
  start: number,
  end: number,
  planning: boolean,
): Status {
  if (message === null) return OK;
  // As in Google's libraries, a map entry keeps none.
  if (message.$ctx.unknownFields !== "keep" || tableOf(message).isEntry) return OK;
  const unknown = unknownFieldsOf(message);
  if (!unknown) return OUT_OF_MEMORY;
  const valueAt = (planning ? unknown.$planned : unknown.$length) + varintSize(tag);
  const length = valueAt + end - start;
  const status = growBlockAhead(unknown, length, UNBOUNDED);
  if (status !== OK) return status;
  if (planning) {
    unknown.$planned = length;
    return OK;
  }
  unknown.$own();
  putUint32(unknown.$data, unknown.$start + valueAt, 0, tag);
  copyBytes(unknown.$data, unknown.$start + valueAt, bytes, start, end - start);
  unknown.$length = length;
  return OK;
}

/** What a decoder returns at an end-group tag, which it leaves in the context for its caller to match. */
export const GROUP_ENDED = -100;

/** For a decoder: takes the occurrence at `start` as an unknown field. Returns the position after it, or a negative. */
export function decodeUnknown(message: TreeMessage, bytes: Input, start: number, end: number, depth: number): number {
  const ctx = message.$ctx;
  if (SHORTCUTS && end - start > 2 && ctx.unknownFields !== "keep") {
    // Shortcut: skip, without a call, a tag of one or two bytes and then a length or a varint of one byte.
    const first = bytes[start]!;
    const at = first > 127 ? start + 2 : start + 1;
    const value = bytes[at]!;
    // The wire type is VARINT or LEN, both the tag and the value end here, and the field's number is not 0.
    if ((first & 5) === 0 && (value | bytes[at - 1]!) < 128 && bytes[at - 1]! >= (first > 127 ? 1 : 8)) {
      const next = (first & LEN) === 0 ? at + 1 : at + 1 + value;
      if (next <= end) return next;
    }
  }
  const pos = readTag(ctx, bytes, start, end);
  if (pos < 0) return pos;
  const tag = ctx.$lo;
  if ((tag & 7) === END_GROUP) {
    ctx.$endTag = tag;
    ctx.$groupEnd = pos;
    if (tableOf(message).checked) ctx.$suspect = true;
    return GROUP_ENDED;
  }
  const next = skipValue(ctx, tag, bytes, pos, end, depth);
  return next < 0 ? next : keepUnknown(message, tag, bytes, pos, next, false) || next;
}

/** For a decoder: reads a group into `child`. Returns the position after its end tag, or a negative number. */
export function decodeGroup(
  child: Message,
  tag: number,
  bytes: Input,
  pos: number,
  end: number,
  depth: number,
  fresh: boolean,
): number {
  const ended = child.$decode(bytes, pos, end, depth, fresh) === GROUP_ENDED;
  return ended && child.$ctx.$endTag === tag + 1 ? child.$ctx.$groupEnd : -1;
}
