// A shortcut for writer.ts, which gives the same text. It writes objects, arrays and maps itself, and asks the plain
// writer for each message that has a form of its own, or extensions. It reports nothing: at any fault it gives up, and the
// plain writer starts over.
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
import { MAY_HAVE_TREES } from "../host/program.js";
import type { Context } from "../memory/context.js";
import type { List, MapField } from "../message/collections.js";
import type { FieldFacts } from "../message/facts.js";
import { giveUp } from "../message/give-up.js";
import { classOf, type Message, type MessageClass } from "../message/message.js";
import type { Bytes } from "../message/strings.js";
import { BOOL } from "../protocol/types.js";
import type { FieldInfo } from "../reflect/message-info.js";
import { OK } from "../status.js";
import { plainFieldsOf, QUICK_LEVELS } from "./members.js";
import type { JsonOptions } from "./options.js";
import { indentOf } from "./output.js";
import { isFlattened, joinIntegers, keyPrintFor, PIECE, type Print, printFor, printSimple } from "./quick-print.js";
import { type StraightWriting, straightPrintOf } from "./straight-writer.js";
import { JsonWriter } from "./writer.js";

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
  readonly $printKey: Print | undefined;
  readonly $isRepeated: boolean;
  readonly $isRequired: boolean;
  $child: readonly Member[] | null | undefined;
}

/** Gives the empty string, which no value of JSON is, where it gives up. */
export function writeQuickly(message: Message, options: JsonOptions): string {
  const type = classOf(message);
  const writer = new QuickWriter(message.$ctx, options);
  const straight = MAY_HAVE_TREES && writer.$isUsual && straightPrintOf(type);
  const members = straight ? null : membersOf(type);
  if (!straight && !members) return "";
  try {
    const text = straight
      ? (straight(message as never, writer) as string)
      : writer.$addMessage("", members, message, writer.$depth, writer.$indent && "\n");
    return isFlattened(text) && writer.$pieces ? writer.$pieces.concat(text).join("") : text;
  } catch {
    // A fault, or a text that is longer than a string can be.
    return "";
  }
}

/** Null for a type that only the plain writer knows. */
function membersOf(type: MessageClass): readonly Member[] | null {
  const notes = type.$table.reflection?.$cache();
  if (notes && notes.$jsonWriting === undefined) {
    notes.$jsonWriting = plainFieldsOf(type)?.map((info) => memberOf(type, info)) ?? null;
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
    $printKey: info.key && keyPrintFor(info),
    $isRepeated: field.isRepeated,
    $isRequired: field.required,
    $child: undefined,
  };
}

/**
 * Each method adds a value to the text so far, and returns the sum. `depth` is how many more levels may open. `margin` is
 * the line break and the spaces before the value's last line, or empty without an indent.
 */
class QuickWriter implements StraightWriting {
  readonly $ctx: Context;
  readonly $options: JsonOptions;
  readonly $indent: string;
  /** No option changes what a message's fields look like. */
  readonly $isUsual: boolean;
  $depth: number;
  /** What comes before the text so far. */
  $pieces: string[] | undefined = undefined;
  /** The options change how a key is written. */
  private readonly $stylesKeys: boolean;
  private readonly $emitsImplicit: boolean;
  /** The plain writer takes the messages that have less depth left than this. */
  readonly $leastDepth: number;

  constructor(ctx: Context, options: JsonOptions) {
    this.$ctx = ctx;
    this.$options = options;
    this.$indent = indentOf(options.prettySpaces);
    this.$stylesKeys = this.$indent !== "" || !!options.useProtoFieldName;
    this.$emitsImplicit = !!options.alwaysEmitImplicit;
    this.$leastDepth = ctx.maxDepth > QUICK_LEVELS ? ctx.maxDepth - QUICK_LEVELS : 0;
    this.$isUsual = !(this.$stylesKeys || this.$emitsImplicit || options.allowPartial || options.extensions);
    this.$depth = ctx.maxDepth;
  }

  $printOther(message: Message): string {
    const text = this.$addMessage("", membersOf(classOf(message)), message, this.$depth, "");
    const pieces = this.$pieces;
    this.$pieces = undefined;
    return pieces ? pieces.concat(text).join("") : text;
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
      return text + (whole || giveUp());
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
        if (member.$isRequired && !this.$options.allowPartial) giveUp();
        if (!emitsImplicit || member.$field.isExplicit) continue;
      }
      let key = isFirst ? member.$first : member.$later;
      if (stylesKeys) key = this.$styledKey(member.$info, isFirst, inner);
      isFirst = false;
      if (member.$isSimple) {
        text += key + value;
      } else if (member.$isRepeated) {
        text = this.$addRepeated(text + key, member, value as never, depth, inner);
      } else if (member.$print !== undefined) {
        text += key + member.$print(value as never, this);
      } else {
        text = this.$addMessage(text + key, member.$child || childOf(member), value as Message, depth - 1, inner);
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
    const { $field: field, $print: print } = member;
    const keyField = member.$info.key?.$field;
    const count = keyField ? values.size : values.length;
    if (count === 0) return text + (keyField ? "{}" : "[]");
    if (field.fixedCount && count !== field.maxCount && !this.$options.allowPartial) giveUp();
    // A map's entry takes a level.
    if (keyField && --depth < 0) giveUp();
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
      if (keyField) before += member.$printKey!(values.keyAt(i) as never, this) + (margin ? ": " : ":");
      const value = keyField ? values.valueAt(i) : values.at(i);
      if (print) text += before + print(value as never, this);
      else text = this.$addMessage(text + before, child, value as Message, depth - 1, inner);
    }
    return text + (margin + (keyField ? "}" : "]"));
  }
}

function childOf(member: Member): readonly Member[] | null {
  member.$child = membersOf(member.$value.child!);
  return member.$child;
}
