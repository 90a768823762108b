// A shortcut for writer.ts, which gives the same text. It writes objects, arrays and maps itself, and asks the plain
// writer for each message that has a form of its own, or extensions. It reports nothing: at any fault it gives up, and the
// plain writer starts over. Its functions give the empty string for that, which no value of JSON is.
//
// biome-ignore-all lint/style/useTemplate: lowered to ES5, a template is a call, and `+` is not

import {
  type Access,
  ASK,
  accessOf,
  BY_BIT,
  BY_CASE,
  BY_COUNT,
  BY_LENGTH,
  BY_VALUE,
  integersOf,
} from "../fields/quick-access.js";
import { COMPILES, EXACT_PRINTING } from "../host/host.js";
import { base64Slice, latin1Slice, QUOTES_STRINGS } from "../host/native.js";
import type { Context } from "../memory/context.js";
import type { List, MapField } from "../message/collections.js";
import type { FieldFacts } from "../message/facts.js";
import { classOf, type Message, type MessageClass } from "../message/message.js";
import type { Bytes, Utf8 } from "../message/strings.js";
import type { Integer64 } from "../protocol/int64.js";
import { BOOL, BYTES, DOUBLE, ENUM, FLOAT, STRING } from "../protocol/types.js";
import { isUtf8 } from "../protocol/unicode.js";
import { reflectEnum } from "../reflect/enum-info.js";
import type { FieldInfo } from "../reflect/message-info.js";
import { OK } from "../status.js";
import { encodeBase64 } from "./base64.js";
import { isPlainName, plainFieldsOf, QUICK_LEVELS } from "./members.js";
import { printDouble, printFloat } from "./numbers.js";
import type { JsonOptions } from "./options.js";
import { indentOf, Output, RUN } from "./output.js";
import { isNullValue } from "./well-known.js";
import { writeScalar } from "./write-scalar.js";
import { JsonWriter } from "./writer.js";

/** The text is set aside in pieces of about this length, since `+=` copies its left side on engines without ropes. */
const PIECE = 2048;
/** Up to this many bytes, looking for a character to escape is quicker than `JSON.stringify`. */
const SHORT_TEXT = 32;
// biome-ignore lint/suspicious/noControlCharactersInRegex: those are what JSON escapes
const NEEDS_ESCAPE = /["\\\x00-\x1f]/;

/** Gives what stands for a value that is no message: its text, or a number that prints as that. */
type Print = (value: never, writer: QuickWriter, field: FieldFacts) => string | number;

interface Member extends Access {
  readonly $name: string;
  /** What comes before the value, without options: as an object's first member, and as a later one. */
  readonly $first: string;
  readonly $later: string;
  readonly $info: FieldInfo;
  readonly $field: FieldFacts;
  readonly $value: FieldFacts;
  /** A singular field whose value prints as it is. */
  readonly $isSimple: boolean;
  /** For a singular field, an element or a map's value. */
  readonly $print: Print | undefined;
  readonly $isRepeated: boolean;
  readonly $isRequired: boolean;
  $child: readonly Member[] | null | undefined;
}

export function writeQuickly(message: Message, options: JsonOptions): string {
  const members = membersOf(classOf(message));
  if (!members) return "";
  const writer = new QuickWriter(message.$ctx, options);
  try {
    const text = writer.$addMessage("", members, message, message.$ctx.maxDepth, writer.$indent && "\n");
    if (!isFlattened(text)) return "";
    return writer.$pieces ? writer.$pieces.concat(text).join("") : text;
  } catch {
    // The text is longer than a string can be.
    return "";
  }
}

/**
 * False only for the empty string. V8 keeps a sum of strings as a tree of its parts until a character is read. That tree
 * is several times the size, and a large one is slow to collect.
 */
function isFlattened(text: string): boolean {
  return text.charAt(0) !== "";
}

/** Null for a type that only the plain writer knows. */
function membersOf(type: MessageClass): readonly Member[] | null {
  const notes = type.$table.reflection?.$cache();
  if (notes && notes.$jsonWriting === undefined) {
    const fields = plainFieldsOf(type);
    notes.$jsonWriting = fields?.every((info) => isPlainName(info.jsonName))
      ? fields.map((info) => memberOf(type, info))
      : null;
  }
  return notes ? (notes.$jsonWriting as readonly Member[] | null) : null;
}

function memberOf(type: MessageClass, info: FieldInfo): Member {
  const field = info.$field;
  const access = accessOf(type, field);
  const print = printFor(info);
  return {
    $test: access.$test,
    $marker: access.$marker,
    $bit: access.$bit,
    $name: field.name,
    $first: `{"${info.jsonName}":`,
    $later: `,"${info.jsonName}":`,
    $info: info,
    $field: field,
    $value: info.$value,
    $isSimple: print === printSimple && !field.isRepeated,
    $print: print,
    $isRepeated: field.isRepeated,
    $isRequired: field.required,
    $child: undefined,
  };
}

function printFor(info: FieldInfo): Print | undefined {
  const field = info.$value;
  if (field.child) return undefined;
  if (field.type === STRING) return printText;
  if (field.type === BYTES) return printBytes;
  if (field.type === DOUBLE) return printDouble;
  if (field.type === FLOAT) return shortenFloat;
  if (field.type !== ENUM) return field.isWide ? printWide : printSimple;
  if (isNullValue(info)) return () => "null";
  const names = reflectEnum(info.enumType!);
  return (value: number, writer) => {
    if (writer.$options.enumAsInteger === true) return value;
    if (typeof names === "number") return "";
    const name = names.nameOf(value);
    return name === undefined ? value : '"' + name + '"';
  };
}

function printSimple(value: number): number {
  return value;
}

function printWide(value: Integer64): string {
  const hi = value.hi;
  return (
    '"' + (EXACT_PRINTING && hi < 0x200000 && hi > -0x200000 ? hi * 4294967296 + value.lo : value.toString()) + '"'
  );
}

/**
 * The double with the fewest digits that rounds to a float. In the range of most measurements, a float times the powers
 * of ten that are tried is exact. They start at six digits, to which a float that needs fewer rounds as well.
 */
function shortenFloat(value: number, writer: QuickWriter): string | number {
  const size = value < 0 ? -value : value;
  if (!(EXACT_PRINTING && size >= 0.001 && size < 1e7)) return printFloat(writer.$ctx, value);
  const float = writer.$ctx.$float;
  let scale = size < 100 ? 1e4 : size < 1e4 ? 100 : 1;
  while (size * scale < 1e5) scale *= 10;
  for (; ; scale *= 10) {
    const rounded = Math.round(size * scale) / scale;
    float[0] = rounded;
    if (float[0] === size) return value < 0 ? -rounded : rounded;
  }
}

function printText(value: Utf8, writer: QuickWriter, field: FieldFacts): string {
  const length = value.$length;
  const isFit = field.verifyUtf8 || isUtf8(value.$data, value.$start, value.$start + length);
  if (!isFit || (length > RUN * 16 && !latin1Slice)) return printInRuns(value, writer, field);
  const text = value.toString();
  if ((length <= SHORT_TEXT || !QUOTES_STRINGS) && !NEEDS_ESCAPE.test(text)) return '"' + text + '"';
  return QUOTES_STRINGS ? JSON.stringify(text) : printInRuns(value, writer, field);
}

function printBytes(value: Bytes, writer: QuickWriter, field: FieldFacts): string {
  const { $start: start, $length: length } = value;
  if (base64Slice && length > SHORT_TEXT) return '"' + base64Slice.call(value.$data, start, start + length) + '"';
  return length <= RUN ? `"${encodeBase64(value.$data, start, start + length)}"` : printInRuns(value, writer, field);
}

function printInRuns(value: Utf8 | Bytes, writer: QuickWriter, field: FieldFacts): string {
  const out = new Output(0, "");
  return (writeScalar(out, writer.$ctx, field, value) === OK && out.$finish()) || "";
}

/**
 * Each method adds a value to the text so far, and returns the sum. `depth` is how many more levels may open. `margin` is
 * the line break and the spaces before the value's last line, or empty without an indent.
 */
class QuickWriter {
  readonly $ctx: Context;
  readonly $options: JsonOptions;
  readonly $indent: string;
  /** What comes before the text so far. */
  $pieces: string[] | undefined = undefined;
  /** The options change how a key is written. */
  private readonly $stylesKeys: boolean;
  private readonly $emitsImplicit: boolean;
  /** The plain writer takes the messages that have less depth left than this. */
  private readonly $leastDepth: number;

  constructor(ctx: Context, options: JsonOptions) {
    this.$ctx = ctx;
    this.$options = options;
    this.$indent = indentOf(options.prettySpaces);
    this.$stylesKeys = this.$indent !== "" || !!options.useProtoFieldName;
    this.$emitsImplicit = !!options.alwaysEmitImplicit;
    this.$leastDepth = ctx.maxDepth > QUICK_LEVELS ? ctx.maxDepth - QUICK_LEVELS : 0;
  }

  $addMessage(
    text: string,
    members: readonly Member[] | null,
    message: Message,
    depth: number,
    margin: string,
  ): string {
    if (members === null || depth < this.$leastDepth || (message.$unknown?.$length && this.$options.extensions)) {
      const plain = new JsonWriter(this.$ctx, this.$options, margin);
      const whole = plain.$write(message, depth) === OK && plain.$out.$finish();
      return whole ? text + whole : "";
    }
    const properties = message as unknown as Record<string, unknown>;
    const { $stylesKeys: stylesKeys, $emitsImplicit: emitsImplicit } = this;
    const inner = margin && margin + this.$indent;
    let isFirst = true;
    // Neighbours mostly share their word of presence bits, or their oneof, so it is read once.
    let markerName = "";
    let marker: unknown;
    for (let i = 0, count = members.length; i < count; i++) {
      const member = members[i]!;
      const test = member.$test;
      let value: unknown;
      let isSet = false;
      if (test === BY_VALUE) {
        value = properties[member.$name];
        // biome-ignore lint/suspicious/noSelfCompare: only NaN differs from itself
        isSet = !!value || (value === 0 ? 1 / value < 0 : value !== value);
      } else if (test === BY_BIT || test === BY_CASE) {
        if (member.$marker !== markerName) {
          markerName = member.$marker;
          marker = properties[markerName];
        }
        isSet = test === BY_BIT ? ((marker as number) & member.$bit) !== 0 : marker === member.$name;
        if (isSet) value = properties[member.$name];
      } else if (test !== ASK) {
        value = properties[member.$name];
        isSet = (test === BY_LENGTH ? (value as Bytes).$length : (value as List<unknown>).length) > 0;
      } else {
        isSet = message.$isSet(member.$field);
        if (isSet || emitsImplicit) value = message.$read(member.$field);
      }
      if (!isSet) {
        if (member.$isRequired && !this.$options.allowPartial) return "";
        if (!emitsImplicit || member.$field.isExplicit) continue;
      }
      let key = isFirst ? member.$first : member.$later;
      if (stylesKeys) key = this.$styledKey(member.$info, isFirst, inner);
      isFirst = false;
      if (member.$isSimple) {
        text += key + value;
      } else if (member.$isRepeated) {
        text = this.$addRepeated(text + key, member, value as never, depth, inner);
        if (text === "") return "";
      } else if (member.$print !== undefined) {
        const token = member.$print(value as never, this, member.$value);
        if (token === "") return "";
        text += key + token;
      } else {
        text = this.$addMessage(text + key, member.$child || childOf(member), value as Message, depth - 1, inner);
        if (text === "") return "";
      }
    }
    return text + (isFirst ? "{}" : margin === "" ? "}" : margin + "}");
  }

  private $styledKey(info: FieldInfo, isFirst: boolean, margin: string): string {
    const name = this.$options.useProtoFieldName ? info.name : info.jsonName;
    return (isFirst ? "{" : ",") + margin + '"' + name + (margin ? '": ' : '":');
  }

  private $addRepeated(
    text: string,
    member: Member,
    values: List<unknown> & MapField<unknown, unknown>,
    depth: number,
    margin: string,
  ): string {
    const { $field: field, $value: valueField, $print: print } = member;
    const keyField = member.$info.key?.$field;
    const count = keyField ? values.size : values.length;
    if (count === 0) return text + (keyField ? "{}" : "[]");
    if (field.fixedCount && count !== field.maxCount && !this.$options.allowPartial) return "";
    // A map's entry takes a level.
    if (keyField && --depth < 0) return "";
    const inner = margin && margin + this.$indent;
    const separator = "," + inner;
    let before = (keyField ? "{" : "[") + inner;
    if (count > 3 && print === printSimple && member.$test === BY_COUNT && !keyField && field.type !== BOOL)
      return text + before + joinIntegers(integersOf(values), separator) + margin + "]";
    const child = print ? null : member.$child || childOf(member);
    for (let i = 0; i < count; i++, before = separator) {
      if (text.length > PIECE && isFlattened(text)) {
        this.$pieces ??= [];
        this.$pieces.push(text);
        text = "";
      }
      if (keyField) {
        const key = values.keyAt(i) as never;
        const token = keyField.isByteString
          ? printText(key, this, keyField)
          : keyField.isWide
            ? printWide(key)
            : '"' + key + '"';
        if (token === "") return "";
        before += token + (margin ? ": " : ":");
      }
      const value = keyField ? values.valueAt(i) : values.at(i);
      if (print) {
        const token = print(value as never, this, valueField);
        if (token === "") return "";
        text += before + token;
      } else {
        text = this.$addMessage(text + before, child, value as Message, depth - 1, inner);
        if (text === "") return "";
      }
    }
    return text + (margin + (keyField ? "}" : "]"));
  }
}

function joinIntegers(integers: ArrayLike<number> & { join?(separator: string): string }, separator: string): string {
  if (!COMPILES && integers.join) return integers.join(separator);
  const array: number[] = [];
  for (let i = 0; i < integers.length; i++) array.push(integers[i]!);
  // V8 prints a plain array as JSON in a fraction of the time that it takes to join any array.
  return separator === "," ? JSON.stringify(array).slice(1, -1) : array.join(separator);
}

function childOf(member: Member): readonly Member[] | null {
  member.$child = membersOf(member.$value.child!);
  return member.$child;
}
