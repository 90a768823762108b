import type {
  DescEnum,
  DescExtension,
  DescField,
  DescFile,
  DescMessage,
  DescOneof,
  ScalarType,
} from "@bufbuild/protobuf";
import type { FieldBounds, ValueBounds } from "../bounds/types.js";
import type { Value } from "../constants/types.js";
import type { ExtensionModel } from "./extension.js";
import type { ServiceModel } from "./service.js";

export type Codec = "speed" | "size" | "memory";

/** Everything that is decided about a request. What prints it, or builds classes from it, decides nothing more. */
export interface Model {
  fileOf(desc: DescFile): FileModel;
  messageOf(desc: DescMessage): MessageModel;
  enumOf(desc: DescEnum): EnumModel;
  /** The well-known files that `optimize=memory` has to generate too, since the generated files hold their messages. */
  readonly wellKnownStructs: readonly DescFile[];
}

export interface FileModel {
  readonly desc: DescFile;
  readonly codec: Codec;
  readonly reflection: boolean;
  readonly constants: readonly ConstantModel[];
  /** Nested ones included. */
  readonly enums: readonly EnumModel[];
  /** Nested ones included, map entries not. */
  readonly messages: readonly MessageModel[];
  /** Nested ones included. */
  readonly extensions: readonly ExtensionModel[];
  readonly services: readonly ServiceModel[];
  readonly exports: readonly Export[];
}

export interface Export {
  readonly name: string;
  /** A class or an enum is both a value and a type. */
  readonly kind: "class" | "enum" | "const";
}

export interface ConstantModel {
  readonly name: string;
  readonly value: Value;
  /** What its documentation says. */
  readonly note: string | undefined;
}

export interface EnumModel {
  readonly desc: DescEnum;
  readonly name: string;
  /** In the order of `desc.values`. */
  readonly values: readonly { readonly name: string; readonly number: number }[];
}

export interface MessageModel {
  /** Undefined for a map's entry and for an extension's holder. */
  readonly desc: DescMessage | undefined;
  readonly file: DescFile;
  readonly name: string;
  /** In order of declaration. */
  readonly fields: readonly FieldModel[];
  readonly oneofs: readonly OneofModel[];
  readonly constants: readonly ConstantModel[];
  /** A constant for each bound of its fields, exported beside the class. */
  readonly boundConstants: readonly ConstantModel[];
  readonly id: number | undefined;
  /** It, or a message inside it, has required fields or fixed lists. */
  readonly checked: boolean;
  readonly worstCase: WorstCase;
  /** Under `optimize=memory`, where its fields lie. Undefined for a message that is left out, and for the other codecs. */
  readonly layout: StructLayout | undefined;
}

/** Sizes and offsets are in words of four bytes. */
export interface StructLayout {
  readonly words: number;
  /** The words at its start that say which fields are set. */
  readonly marks: number;
  /** How many levels of messages can lie inside it. */
  readonly depth: number;
  /** It has to lie at an even word. */
  readonly isAligned: boolean;
  /** In order of number. */
  readonly slots: readonly Slot[];
}

export interface Slot {
  readonly field: FieldModel;
  readonly offset: number;
  /** All that the field takes, with its count and any padding. The members of a oneof share theirs. */
  readonly words: number;
  /** The word that names the active member of its oneof, or 0. */
  readonly markAt: number;
}

export interface OneofModel {
  readonly desc: DescOneof;
  /** The property that holds the case. */
  readonly name: string;
  /** What follows `clear` in its accessor's name. */
  readonly stem: string;
  readonly members: readonly FieldModel[];
}

/** The type of one value: a singular field, a list's element, or a map's entry. */
export type ValueType =
  | { readonly kind: "scalar"; readonly scalar: ScalarType; readonly verifyUtf8: boolean }
  | { readonly kind: "enum"; readonly enum: EnumModel; readonly closed: boolean }
  | { readonly kind: "message"; readonly message: MessageModel; readonly delimited: boolean };

/**
 * How a field shows that it is set: by differing from its default, by a bit, by its oneof's case, or by its child being
 * there. A map entry's key and value are always set.
 */
export type Presence = "implicit" | "bit" | "oneof" | "child" | "always";

export interface FieldModel {
  /** For a map's key or value, the map field. */
  readonly desc: DescField | DescExtension;
  readonly number: number;
  /** The property that holds the value. */
  readonly name: string;
  /** What follows `set`, `has` and so on in its accessors' names. */
  readonly stem: string;
  readonly shape: "singular" | "list" | "map";
  readonly type: ValueType;
  readonly packed: boolean;
  readonly presence: Presence;
  /** The index of its presence bit, or -1. */
  readonly bit: number;
  readonly required: boolean;
  readonly oneof: OneofModel | undefined;
  /** The default, where it is not zero, false or empty. A string's is its bytes. */
  readonly initial: number | boolean | bigint | Uint8Array | undefined;
  /** For a map, `maxCount` counts here; the rest is repeated on its entry's fields. */
  readonly bounds: FieldBounds & ValueBounds;
}

/** The most wire and memory that a message can take, or the reason why there is no such figure. */
export type WorstCase =
  { readonly bounded: true; readonly encodedSize: number; readonly footprint: number } | Unbounded;

export interface Unbounded {
  readonly bounded: false;
  /**
   * The last field of the path lacks a byte or count bound, closes a cycle, or takes a figure past 2 ** 53.
   * With "oversize", the path is of the fields that make a struct larger than `MAX_STRUCT_BYTES`.
   */
  readonly reason: "bytes" | "count" | "cycle" | "overflow" | "oversize";
  readonly path: readonly FieldModel[];
}

/** A model while it is being built. */
export type Draft<T> = { -readonly [K in keyof T]: T[K] };
