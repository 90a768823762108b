import { decodeExtension, isPresent } from "../extension/occurrences.js";
import { factsOf } from "../fields/facts-of.js";
import type { Context } from "../memory/context.js";
import { describeError } from "../memory/error.js";
import { countOf, type List, type MapField } from "../message/collections.js";
import type { Extension } from "../message/extension.js";
import { classOf, type Message } from "../message/message.js";
import type { Bytes, Utf8 } from "../message/strings.js";
import type { Integer64 } from "../protocol/int64.js";
import { ENUM, STRING } from "../protocol/types.js";
import { type FieldInfo, infoOf, type MessageInfo, WITHOUT_REFLECTION } from "../reflect/message-info.js";
import {
  DEPTH_LIMIT,
  INVALID_ARGUMENT,
  INVALID_UTF8,
  MISSING_REQUIRED,
  NEEDS_REFLECTION,
  OK,
  OUT_OF_RANGE,
  type Status,
  WRONG_FIXED_SIZE,
} from "../status.js";
import { type JsonOptions, Registry } from "./options.js";
import { Output } from "./output.js";
import { type Place, unknownType } from "./problems.js";
import { ANY, FIELD_MASK, formOf, NUMBER_MEMBER, PLAIN, TIMESTAMP, VALUE, WRAPPER } from "./well-known.js";
import { writeEnum, writeFieldMask, writeScalar, writeTime } from "./write-scalar.js";

type Repeated = List<unknown> & MapField<unknown, unknown>;

/** An open object or array: the list or map of `$container` if it has one, or else a message. */
interface Frame extends Place {
  readonly $source: Message | Repeated;
  readonly $container: FieldInfo | undefined;
  /** How many more levels may open. */
  readonly $depth: number;
  /** How many unpacked messages are in use between its members. */
  readonly $unpackedCount: number;
  /** The index of the next element, entry or field. Extensions follow the fields. */
  $next: number;
  $isEmpty: boolean;
  $extensions: readonly Extension[] | undefined;
}

/** Writes any message, or finds what is wrong with it. It keeps a stack of its own, so the engine's stays shallow. */
export class JsonWriter {
  private readonly $ctx: Context;
  private readonly $options: JsonOptions;
  private readonly $registry: Registry;
  readonly $out: Output;
  /** After a failure, these are its path. */
  readonly $frames: Frame[] = [];
  /** The contents of each `Any` and extension that is being written. They take room in the budget until they end. */
  private readonly $unpacked: Message[] = [];

  constructor(ctx: Context, options: JsonOptions, margin: string) {
    this.$ctx = ctx;
    this.$options = options;
    this.$registry = new Registry(options);
    this.$out = new Output(options.prettySpaces, margin);
  }

  /** `depth` is how many more levels may open. */
  $write(message: Message, depth: number): Status {
    const frames = this.$frames;
    let status = this.$writeMessage(message, depth);
    while (status === OK && frames.length > 0) {
      const frame = frames[frames.length - 1]!;
      this.$releaseTo(frame.$unpackedCount);
      status = frame.$container ? this.$nextElement(frame) : this.$nextField(frame);
    }
    this.$releaseTo(0);
    return status;
  }

  private $releaseTo(count: number): void {
    while (this.$unpacked.length > count) this.$unpacked.pop()!.release();
  }

  private $push(source: Message | Repeated, container: FieldInfo | undefined, depth: number): Frame {
    const frame: Frame = {
      $source: source,
      $container: container,
      $depth: depth,
      $unpackedCount: this.$unpacked.length,
      $next: 0,
      $isEmpty: true,
      $extensions: undefined,
      $member: undefined,
      $fieldNumber: 0,
    };
    this.$frames.push(frame);
    this.$out.$open(container?.shape === "list" ? "[" : "{");
    return frame;
  }

  private $pop(): Status {
    const frame = this.$frames.pop()!;
    this.$out.$close(frame.$container?.shape === "list" ? "]" : "}", frame.$isEmpty);
    return OK;
  }

  private $beginMember(frame: Frame, member: string | number, fieldNumber: number): void {
    this.$out.$separate(frame.$isEmpty);
    frame.$isEmpty = false;
    frame.$member = member;
    frame.$fieldNumber = fieldNumber;
    if (frame.$container) return;
    this.$out.$putString(member as string);
    this.$out.$putColon();
  }

  private $writeMessage(message: Message, depth: number): Status {
    const out = this.$out;
    const table = factsOf(classOf(message));
    const info = infoOf(table);
    if (!info) return out.$fail(NEEDS_REFLECTION, WITHOUT_REFLECTION);
    if (depth < 0) return out.$fail(DEPTH_LIMIT, "nested too deeply");
    const form = formOf(table);
    if (form === PLAIN) {
      this.$push(message, undefined, depth);
      return OK;
    }
    if (form === WRAPPER) return this.$writeField(message, info.fields[0]!, depth);
    if (form === VALUE) return this.$writeDynamic(message, info, depth);
    const values = table.fields.map((field) => message.$read(field));
    if (form === ANY) return this.$writeAny(values[0] as Utf8, values[1] as Bytes, depth);
    if (form === FIELD_MASK) return writeFieldMask(out, values[0] as List<Utf8>);
    return writeTime(out, values[0] as Integer64, values[1] as number, form === TIMESTAMP);
  }

  private $writeDynamic(message: Message, info: MessageInfo, depth: number): Status {
    const member = info.fields.filter((field) => message.$isSet(field.$field))[0];
    if (!member) return this.$out.$fail(INVALID_ARGUMENT, "a Value must have one of its members set");
    const value = message.$read(member.$field);
    if (member === info.fields[NUMBER_MEMBER] && !(Math.abs(value as number) < Infinity))
      return this.$out.$fail(OUT_OF_RANGE, `a Value in JSON cannot be ${value}`);
    return this.$writeValue(member, value, depth);
  }

  private $writeAny(typeUrl: Utf8, payload: Bytes, depth: number): Status {
    const out = this.$out;
    if (typeUrl.$length === 0 && payload.$length === 0) {
      out.$put("{}");
      return OK;
    }
    if (depth <= 0) return out.$fail(DEPTH_LIMIT, "nested too deeply");
    const url = typeUrl.toString();
    const type = this.$registry.$typeAt(url);
    if (!type) return unknownType(out, this.$registry, url);
    const message = new type(this.$ctx);
    const status = this.$unpack(message, message.parseFrom(payload));
    if (status !== OK) return status;
    this.$beginMember(this.$push(message, undefined, depth - 1), "@type", 0);
    out.$putString(url);
    return OK;
  }

  /** Takes charge of a message that was just parsed. Its required fields are checked as it is written. */
  private $unpack(message: Message, status: Status): Status {
    this.$unpacked.push(message);
    if (status === OK || status === MISSING_REQUIRED) return OK;
    return this.$out.$fail(status, `its bytes give ${describeError(this.$ctx)}`);
  }

  private $nextField(frame: Frame): Status {
    const message = frame.$source as Message;
    const table = factsOf(classOf(message));
    const options = this.$options;
    if (formOf(table) !== PLAIN) {
      // In an `Any`, a type with a form of its own stands under "value".
      if (frame.$next++ > 0) return this.$pop();
      this.$beginMember(frame, "value", 2);
      return this.$writeMessage(message, frame.$depth);
    }
    while (frame.$next < table.fields.length) {
      const row = table.fields[frame.$next++]!;
      const present = message.$isSet(row);
      const isMissing = !present && row.required && !options.allowPartial;
      if (!present && !isMissing && !(options.alwaysEmitImplicit && !row.isExplicit)) continue;
      const field = infoOf(table)!.$byNumber[row.number]!;
      this.$beginMember(frame, options.useProtoFieldName ? field.name : field.jsonName, row.number);
      if (isMissing) return this.$out.$fail(MISSING_REQUIRED, "this field is required");
      return this.$writeField(message, field, frame.$depth);
    }
    return message.$unknown?.$length ? this.$nextExtension(frame, message) : this.$pop();
  }

  private $nextExtension(frame: Frame, message: Message): Status {
    frame.$extensions ??= this.$registry.$extensionsOf(message.constructor);
    const extension = frame.$extensions[frame.$next++ - factsOf(classOf(message)).fields.length];
    frame.$member = undefined;
    if (!extension) return this.$pop();
    if (!isPresent(message, extension)) return OK;
    const info = infoOf(factsOf(extension.$holder));
    if (!info) return this.$out.$fail(NEEDS_REFLECTION, WITHOUT_REFLECTION);
    this.$beginMember(frame, `[${info.typeName}]`, extension.number);
    const holder = new extension.$holder(this.$ctx);
    const status = this.$unpack(holder, decodeExtension(message, extension, holder));
    return status || this.$writeField(holder, info.fields[0]!, frame.$depth);
  }

  private $writeField(message: Message, field: FieldInfo, depth: number): Status {
    const value = message.$read(field.$field);
    if (field.shape === "singular") return this.$writeValue(field, value, depth);
    const count = countOf(value, field.$field);
    if (field.fixedCount && count > 0 && count !== field.maxCount && !this.$options.allowPartial)
      return this.$out.$fail(WRONG_FIXED_SIZE, `expected exactly ${field.maxCount} elements`);
    this.$push(value as Repeated, field, depth);
    return OK;
  }

  private $nextElement(frame: Frame): Status {
    const out = this.$out;
    const field = frame.$container!;
    const index = frame.$next++;
    const list = frame.$source as Repeated;
    if (index >= countOf(list, field.$field)) return this.$pop();
    if (!field.key) {
      this.$beginMember(frame, index, 0);
      return this.$writeValue(field, list.at(index), frame.$depth);
    }
    const key = list.keyAt(index) as Utf8 | Integer64 | number | boolean;
    this.$beginMember(frame, key.toString(), 0);
    if (frame.$depth <= 0) return out.$fail(DEPTH_LIMIT, "nested too deeply");
    if (field.key.$field.type !== STRING) out.$putString(frame.$member as string);
    else if (writeScalar(out, this.$ctx, field.key.$field, key) !== OK) return INVALID_UTF8;
    out.$putColon();
    return this.$writeValue(field, list.valueAt(index), frame.$depth - 1);
  }

  /** Writes a singular field, a list's element or a map's value. */
  private $writeValue(field: FieldInfo, value: unknown, depth: number): Status {
    const row = field.$value;
    if (row.child) return this.$writeMessage(value as Message, depth - 1);
    if (row.type === ENUM) return writeEnum(this.$out, field, value as number, this.$options.enumAsInteger === true);
    return writeScalar(this.$out, this.$ctx, row, value);
  }
}
