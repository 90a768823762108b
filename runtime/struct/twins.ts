// A well-known type has a class in `boundbuf/wkt`, of object storage, and `optimize=memory` generates another. Programs
// are written against the first and get the second from their fields, so the two are copied and compared by their bytes.

import { classOf, isMessage, type Message, type Twin, toBytes, typeNameOf } from "../message/message.js";
import { sameBytes } from "../protocol/bytes.js";
import { INVALID_ARGUMENT, OK, type Result, type Status } from "../status.js";
import { decode } from "./decoder.js";
import { memoryOf } from "./handle.js";
import type { StructMessage } from "./message.js";
import type { Shape } from "./shape.js";
import { unmarkAll } from "./words.js";

/** What the layout of a well-known type holds. */
export interface StructTwin extends Twin {
  /** As a `Store`, for a message of the other class. */
  $storeTwin(near: StructMessage, shape: Shape, to: number, value: unknown): Status;
}

export function $wellKnown(typeName: string): StructTwin {
  function isOfType(value: unknown): value is Message {
    return isMessage(value) && typeNameOf(classOf(value)) === typeName;
  }

  function bytesOf(value: unknown): Result<Uint8Array> {
    return isOfType(value) ? toBytes(value) : INVALID_ARGUMENT;
  }

  return {
    $typeName: typeName,
    $copy(target, source) {
      const bytes = isOfType(target) ? bytesOf(source) : INVALID_ARGUMENT;
      return typeof bytes === "number" ? bytes : target.$replace(bytes, 0, bytes.length);
    },
    $equal(a, b) {
      const ours = bytesOf(a);
      const theirs = bytesOf(b);
      return (
        typeof ours !== "number" &&
        typeof theirs !== "number" &&
        ours.length === theirs.length &&
        sameBytes(ours, 0, theirs, 0, ours.length)
      );
    },
    $storeTwin(near, shape, to, value) {
      const bytes = bytesOf(value);
      if (typeof bytes === "number") return bytes;
      const memory = memoryOf(near);
      unmarkAll(memory.$words, shape, to);
      return Math.min(
        decode(near.$ctx, memory, shape, to, bytes, 0, bytes.length, near.$ctx.maxDepth - 1, 0),
        OK,
      ) as Status;
    },
  };
}
