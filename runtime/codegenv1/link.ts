// A class of `optimize=speed` holds only what its users read. Its codec stands below it in the file, and is linked to it
// when the class is defined, which is before any engine freezes the prototype.

import { SHORTCUTS } from "../host/host.js";
import type { List, MapField } from "../message/collections.js";
import type { JsonMethod } from "../message/straight-line.js";
import type { Bytes, Utf8 } from "../message/strings.js";
import type { Input } from "../protocol/bytes.js";
import type { Halves, Integer64 } from "../protocol/int64.js";
import type { PlainMethods } from "../tree/plain-methods.js";
import type { Field, LazyTable, Slots } from "../tree/table.js";
import type { ByteString } from "../tree/values/byte-string.js";
import type { Container } from "../tree/values/list.js";
import type { EntryList } from "../tree/values/map.js";
import type { $ObjectList } from "./straight-line.js";

/** The methods that a class gains from its codec. */
export interface $Linked {
  $decode(bytes: Input, pos: number, end: number, depth: number, fresh: boolean): number;
  $encode(bytes: Uint8Array, view: DataView, pos: number, floor: number, depth: number): number;
}

// biome-ignore lint/suspicious/noExplicitAny: under `noPropertyAccessFromIndexSignature`, a record has no `o.name`
export type $Plain = any;

export type $Codec<T> = { readonly $table: LazyTable; $reset?(): void } & $Linked &
  Partial<PlainMethods<$Plain, $Plain> & JsonMethod<unknown, unknown>> &
  ThisType<$Inside<T>>;

/** A message as its codec sees it: its properties are writable, and show how their values are stored. */
export type $Inside<T> = { -readonly [K in keyof T]: K extends `$${string}` ? T[K] : Stored<T[K]> };

type Stored<V> = [V] extends [Integer64]
  ? V & Halves
  : [V] extends [Utf8 | Bytes]
    ? ByteString
    : [V] extends [MapField<unknown, unknown, never>]
      ? EntryList
      : [V] extends [List<infer E>]
        ? [E] extends [number | boolean]
          ? Container
          : $ObjectList<E>
        : V;

/** Puts a codec's methods on the class, and returns its table. */
export function $link<T>(classOf: () => { readonly prototype: T }, codecOf: () => $Codec<T>): LazyTable {
  const codec = codecOf();
  for (const name in codec) {
    // An assignment would fail where the prototype of `Message` is frozen already.
    const method = { value: (codec as unknown as Slots)[name], writable: true, configurable: true };
    if (name !== "$table") Object.defineProperty(classOf().prototype, name, method);
  }
  return codec.$table;
}

export type $Class = CallableFunction & { readonly $table: LazyTable };

/** In order of number. */
export function $fieldsOf(table: LazyTable): readonly Field[] {
  return ((SHORTCUTS && table.$built) || table.resolve()).fields;
}
