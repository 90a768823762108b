// What a message is, whatever its storage. All that lies above the storages is written against these interfaces.

import { newBytes } from "../host/host.js";
import type { Context } from "../memory/context.js";
import type { ByteRange } from "../protocol/bytes.js";
import { Writer } from "../protocol/writer.js";
import { INVALID_ARGUMENT, type Result, type Status } from "../status.js";
import type { FieldFacts } from "./facts.js";
import type { MessageNotes } from "./notes.js";
import type { StraightLineMessage } from "./straight-line.js";
import type { BytesSource, MutableBytes } from "./strings.js";

/** A message as bytes. Framing and services need no more. */
export interface MessageAsBytes {
  readonly $ctx: Context;
  /** `clear()`, then `mergeFrom`. */
  parseFrom(bytes: BytesSource, start?: number, end?: number): Status;
  /** Merges the input, occurrence by occurrence. The first that fails leaves no trace, and those before it stay. */
  mergeFrom(bytes: BytesSource, start?: number, end?: number): Status;
  /** Merges all of the input, or none of it. */
  mergeAtomically(bytes: BytesSource, start?: number, end?: number): Status;
  /** Appends the message to the writer. A failure leaves the writer's `length` as it was. */
  serialize(writer: Writer): Status;
  /** How many bytes `serialize` writes. */
  encodedSize(): Result<number>;
  /** Empties the message, and gives up its storage. On a child, it only clears. The message stays usable. */
  release(): void;
}

/** A message as fields. Plain objects, JSON and reflection need no more. Each takes a field of the message's own type. */
export interface MessageAsFields {
  readonly $ctx: Context;
  /** The unknown fields that it keeps, as they stood on the wire. */
  readonly $unknown: ByteRange | undefined;
  /** Whether the field would be written: it is present, or, without explicit presence, differs from its default. */
  $isSet(field: FieldFacts): boolean;
  /** What the field's property gives. */
  $read(field: FieldFacts): unknown;
  /** Sets a field of any kind. A message, list or map is copied, and may lie anywhere. A failure changes nothing. */
  $write(field: FieldFacts, value: unknown): Status;
  $clear(field: FieldFacts): void;
  /** What `ensureX()` gives for a message field, and `mutableX()` for a singular bytes field. */
  $ensure(field: FieldFacts): Result<Message | MutableBytes>;
  /** Replaces all its fields with those of the input, or changes nothing. Required fields may be missing. */
  $replace(bytes: Uint8Array, start: number, end: number): Status;
}

/** `[Symbol.dispose]()`, which is `release()`. It shows only to a program whose libraries declare that symbol. */
export type Disposer = {
  [Key in SymbolConstructor extends { readonly dispose: infer Dispose extends symbol } ? Dispose : never]: () => void;
};

/** What every message can do. */
export interface Message extends MessageAsBytes, MessageAsFields, Disposer, StraightLineMessage {
  /** Checks required fields, the counts of fixed lists, and the depth. */
  validate(): Status;
  /** Takes over the contents of another message of this context, and leaves that one empty. */
  moveFrom(other: this): Status;
  /** Becomes a deep copy of another message, of any context. A failure changes nothing. */
  copyFrom(other: this): Status;
  clone(ctx?: Context): Result<this>;
  /** Whether the two hold the same. The order of map entries does not count, and NaN equals NaN. */
  equals(other: this): boolean;
  /** Empties the message, and keeps its storage for reuse. */
  clear(): void;
  /** Takes the storage for the worst case now. `InvalidArgument` if the message is not fully bounded. */
  reserve(): Status;
  /** The fields, for logs and `JSON.stringify`. Absent ones are left out. For ProtoJSON, see `boundbuf/json`. */
  toJSON(): Record<string, unknown>;
}

/** As TypeScript 5.4's `NoInfer`, for older compilers too. */
type NoInfer<T> = [T][T extends unknown ? 0 : never];

/** A generated message class. */
export interface MessageClass<T extends Message = Message> {
  new (ctx: Context): T;
  /** A `serialize` buffer of this size is never too small. Undefined if the message is not fully bounded. */
  readonly MAX_ENCODED_SIZE: number | undefined;
  /** With a `FixedAllocator` of this size, no input gives one such message `OutOfMemory`. */
  readonly MAX_FOOTPRINT: number | undefined;
  /** The storage's own description of the type. Above the storages, `factsOf` gives its fields. */
  readonly $table: TypeTable;
  /** An empty message. This takes nothing from the allocator, and cannot fail. */
  create(ctx: Context): NoInfer<T>;
  /** A new message, parsed from the input. A failure leaves nothing in use. */
  parse(ctx: Context, bytes: BytesSource, start?: number, end?: number): Result<NoInfer<T>>;
}

/** What both storages know of a type before any of its fields are looked at. */
export interface TypeTable {
  /** The number that framing routes by. */
  readonly id: number | undefined;
  readonly reflection: MessageNotes | undefined;
  readonly $twin?: Twin | undefined;
}

/** Copies and compares the messages of a well-known type that has more than one class. */
export interface Twin {
  readonly $typeName: string;
  $copy(target: MessageAsFields, source: unknown): Status;
  $equal(a: unknown, b: unknown): boolean;
}

/** The twin of a message's type, if the value is a message and its type has one. */
export function twinOf(value: unknown): Twin | undefined {
  return isMessage(value) ? classOf(value).$table.$twin : undefined;
}

/** A type's name in the schema, if it was generated with `reflection=true` or is a well-known type. */
export function typeNameOf({ $table: table }: MessageClass): string | undefined {
  return table.$twin?.$typeName ?? table.reflection?.typeName;
}

/** Whether two classes are one, or stand for one well-known type in the two storages. */
export function isSameType(a: MessageClass, b: MessageClass): boolean {
  return a === b || ((a.$table.$twin ?? b.$table.$twin) !== undefined && typeNameOf(a) === typeNameOf(b));
}

export function classOf(message: MessageAsBytes | MessageAsFields): MessageClass {
  return message.constructor as MessageClass;
}

export function isMessageClass(value: unknown): value is MessageClass {
  return typeof value === "function" && (value as MessageClass).$table !== undefined;
}

export function isMessage(value: unknown): value is Message {
  return isMessageClass((value as object | undefined)?.constructor);
}

/** Serializes into a new array of exactly the right size. */
export function toBytes(message: MessageAsBytes): Result<Uint8Array> {
  const size = isMessage(message) ? message.encodedSize() : INVALID_ARGUMENT;
  if (size < 0) return size as Result<never>;
  const writer = new Writer(newBytes(size));
  return message.serialize(writer) || writer.bytes;
}
