// The two plain shapes of a message, derived from its generated type, so that they cost no generated code.

import type { List, MapField } from "../message/collections.js";
import type { Message } from "../message/message.js";
import type { Bytes, BytesSource, Utf8 } from "../message/strings.js";
import type { Int64Input, Integer64 } from "../protocol/int64.js";

export interface ObjectOptions {
  /** Default "string". With "number", a value that is not a safe integer gives `OutOfRange`. */
  readonly int64?: "string" | "number" | "bigint" | undefined;
  /** Default "Uint8Array". Either is a copy. */
  readonly bytes?: "Uint8Array" | "array" | undefined;
  /** Default "number". "name" needs code that was generated with `reflection=true`. */
  readonly enums?: "number" | "name" | undefined;
  /** Only these fields, as properties joined by dots. A path through a list or map applies to each of its messages. */
  readonly paths?: readonly string[] | undefined;
}

/** What `toObject` gives for a message, under these options. */
export type PlainObject<M extends Message, O extends ObjectOptions = Record<never, never>> = Plain<M, O, PathsOf<O>>;

export interface AssignOptions {
  /**
   * What `null` means; without this it is refused. With "absent", the field is left unset. With "empty", a message is
   * present and empty, and any other field is left unset.
   */
  readonly nulls?: "empty" | "absent" | undefined;
}

/** `null`, if these options give it a meaning. */
export type NullUnder<O> = O extends { readonly nulls: string } ? null : never;

/** What `assign` takes for a message's fields. A message of another type may have the same shape, so `$ctx` rules it out. */
export type MessageInit<M extends Message, Null extends null = never> = {
  readonly [K in FieldName<M>]?: InitField<M[K], Null> | Null | undefined;
} & { readonly $ctx?: never };

/** All that can stand for a message. */
export type MessageSource<M extends Message, Null extends null> =
  MessageInit<M, Null> | M | (M extends { readonly seconds: Integer64; readonly nanos: number } ? Date : never);

/** Options whose paths the compiler has checked: each path that the message lacks is replaced by those that it has there. */
export type CheckedOptions<M, O> = O extends { readonly paths: readonly (infer P extends string)[] }
  ? string extends P
    ? unknown
    : { readonly paths: readonly CheckedPath<M, P>[] }
  : unknown;

type Method = (...args: never[]) => unknown;

/** The properties that are fields. No field reads as a JavaScript string, so those that do are the cases of oneofs. */
type FieldName<M> = {
  [K in keyof M]-?: K extends `$${string}` ? never : NonNullable<M[K]> extends Method | string ? never : K;
}[keyof M] &
  string;

type Unescaped<K> = K extends `${infer Rest}$` ? Unescaped<Rest> : K;

type HasMethodName<K> = `has${Capitalize<Unescaped<K> & string>}${"" | `$${string}`}`;

/** A field has presence if it has a `has` accessor. */
type HasPresence<M, K> = [MethodsAmong<M, keyof M & HasMethodName<K>>] extends [never] ? false : true;

type MethodsAmong<M, Names extends keyof M> = Names extends unknown ? Extract<M[Names], Method> : never;

type Option<O, Name, Default> = Name extends keyof O
  ? Exclude<O[Name], undefined> | (undefined extends O[Name] ? Default : never)
  : Default;

// A selection is a union of paths, `true` for all fields, or `string` if the paths are known only at run time.
type PathsOf<O> = O extends { readonly paths: readonly (infer P)[] }
  ? P
  : [Option<O, "paths", never>] extends [never]
    ? true
    : string;

type Head<P> = P extends `${infer First}.${string}` ? First : P;

type Below<P, K extends string> = [P] extends [true]
  ? true
  : string extends P
    ? string
    : K extends P
      ? true
      : P extends `${K}.${infer Rest}`
        ? Rest
        : never;

type Selected<M, P> = [P] extends [true] ? FieldName<M> : FieldName<M> & Head<P>;

type Certain<M, P> = string extends P
  ? never
  : { [K in Selected<M, P>]: HasPresence<M, K> extends true ? never : K }[Selected<M, P>];

type Plain<M, O, P> = Flat<
  { [K in Certain<M, P> & FieldName<M>]: PlainField<M[K], O, Below<P, K>> } & {
    [K in Exclude<Selected<M, P>, Certain<M, P>> & FieldName<M>]?: PlainField<NonNullable<M[K]>, O, Below<P, K>>;
  }
>;

type Flat<T> = { [K in keyof T]: T[K] } & {};

type PlainField<T, O, P> = [T] extends [MapField<unknown, infer V, never>]
  ? { [key: string]: PlainValue<V, O, P> }
  : [T] extends [List<infer V>]
    ? PlainValue<V, O, P>[]
    : PlainValue<T, O, P>;

type PlainValue<T, O, P> = [T] extends [boolean]
  ? boolean
  : [T] extends [number]
    ? T | (number extends T ? never : "name" extends Option<O, "enums", "number"> ? string : never)
    : T extends Utf8
      ? string
      : T extends Bytes
        ? BytesForms[Option<O, "bytes", "Uint8Array"> & keyof BytesForms]
        : T extends Integer64
          ? Int64Forms[Option<O, "int64", "string"> & keyof Int64Forms]
          : Plain<T, O, P>;

interface BytesForms {
  Uint8Array: Uint8Array;
  array: number[];
}

interface Int64Forms {
  string: string;
  number: number;
  bigint: bigint;
}

type InitField<T, Null extends null> = [T] extends [MapField<infer K, infer V, never>]
  ? { readonly [key: string]: InitValue<V, Null> } | ReadonlyMap<InitValue<K, never> | string, InitValue<V, Null>> | T
  : [T] extends [List<infer V>]
    ? (ArrayLike<InitValue<V, Null>> & object) | List<V>
    : InitValue<NonNullable<T>, Null>;

type InitValue<T, Null extends null> = [T] extends [boolean]
  ? boolean
  : [T] extends [number]
    ? T | (number extends T ? never : string)
    : T extends Utf8
      ? string | Utf8
      : T extends Bytes
        ? BytesSource
        : T extends Message
          ? MessageSource<T, Null> | Null
          : Int64Input;

/** The message that a field holds, if it holds any. */
type Child<T> = Extract<T extends MapField<unknown, infer V, never> ? V : T extends List<infer V> ? V : T, Message>;

type CheckedPath<M, P extends string> = [M] extends [never]
  ? never
  : P extends FieldName<M>
    ? P
    : P extends `${infer First extends FieldName<M>}.${infer Rest}`
      ? `${First}.${CheckedPath<Child<M[First]>, Rest>}`
      : FieldName<M>;
