import { factsOf } from "../fields/facts-of.js";
import type { Context } from "../memory/context.js";
import { type Extension, NEEDS_KEEP } from "../message/extension.js";
import type { FieldFacts } from "../message/facts.js";
import type { MessageClass } from "../message/message.js";
import { ENUM } from "../protocol/types.js";
import { type FieldInfo, infoOf, type MessageInfo, WITHOUT_REFLECTION } from "../reflect/message-info.js";
import { INVALID_ARGUMENT, MISSING_REQUIRED, NEEDS_REFLECTION, OK, type Status, WRONG_FIXED_SIZE } from "../status.js";
import { Draft } from "./draft.js";
import { KeySet } from "./key-set.js";
import { type JsonOptions, Registry } from "./options.js";
import { excerpt, type Place, unknownType } from "./problems.js";
import { IGNORED, putString, readEnum, readFieldMask, readKey, readScalar, readTime, takeText } from "./read-scalar.js";
import { CLOSE_ARRAY, CLOSE_OBJECT, COMMA, END, OPEN_ARRAY, OPEN_OBJECT, QUOTE, Scanner } from "./scanner.js";
import { skipValue, type TypePositions } from "./skip.js";
import {
  ANY,
  BOOL_MEMBER,
  FIELD_MASK,
  formOf,
  holdsNull,
  LIST_MEMBER,
  NULL_MEMBER,
  NUMBER_MEMBER,
  PLAIN,
  STRING_MEMBER,
  STRUCT_MEMBER,
  TIMESTAMP,
  VALUE,
  WRAPPER,
} from "./well-known.js";

// What an object has said of a field.
const MENTIONED = 1;
const GIVEN = 2;
// An `Any`'s own keys, in place of field numbers.
const TYPE_KEY = 0;
const VALUE_KEY = -1;

/** An open object or array: a message if it has `$type`, or else the list or map of `$container`. */
interface Frame extends Place {
  readonly $type: MessageClass | undefined;
  readonly $container: FieldInfo | undefined;
  /** The message lies in an `Any`, and shares its object. */
  readonly $inAny: boolean;
  /** How many spans of the draft are open between its members. */
  readonly $spanCount: number;
  readonly $said: Record<number, number | undefined>;
  /** How many members have begun. */
  $begun: number;
  /** The elements or entries so far, without those that were ignored. */
  $count: number;
  $keys: KeySet | undefined;
}

/**
 * Reads any text into a draft, or finds what is wrong with it. It keeps a stack of its own, so the engine's stays shallow.
 * Methods return a status, and some may return `IGNORED`.
 */
export class JsonReader {
  readonly $scanner: Scanner;
  readonly $draft: Draft;
  private readonly $registry: Registry;
  readonly $ignoresUnknown: boolean;
  /** After a failure, these are its path. */
  readonly $frames: Frame[] = [];
  private readonly $typePositions: TypePositions = {};

  constructor(ctx: Context, text: string, options: JsonOptions, buffer: Uint8Array) {
    this.$scanner = new Scanner(text);
    this.$draft = new Draft(ctx, this.$scanner, buffer);
    this.$registry = new Registry(options);
    this.$ignoresUnknown = options.ignoreUnknownFields === true;
  }

  $readText(type: MessageClass): Status {
    const status = this.$finish(this.$readMessage(type)) as Status;
    return status || (this.$scanner.$peek() === END ? OK : this.$scanner.$expected("no more text"));
  }

  /** As `$readValue`, but to the value's end. */
  $readWholeValue(field: FieldInfo): number {
    const status = this.$readValue(field);
    return field.$value.child ? this.$finish(status) : status;
  }

  /** Reads on until no object or array is open, unless `status` is a failure. */
  private $finish(status: number): number {
    const { $draft: draft, $frames: frames } = this;
    while (status >= 0 && frames.length > 0) {
      const frame = frames[frames.length - 1]!;
      status = draft.$closeTo(frame.$spanCount) || this.$advance(frame);
    }
    return status < 0 ? status : draft.$closeTo(0);
  }

  /** Reads one member, or as much of it as opens a frame; or ends the frame. */
  private $advance(frame: Frame): number {
    const scanner = this.$scanner;
    const isList = frame.$container?.shape === "list";
    frame.$member = undefined;
    frame.$fieldNumber = 0;
    if (scanner.$take(isList ? CLOSE_ARRAY : CLOSE_OBJECT)) {
      const status = frame.$type ? this.$checkComplete(frame) : this.$checkCount(frame);
      if (status === OK) this.$frames.pop();
      return status;
    }
    if (frame.$begun++ > 0 && !scanner.$take(COMMA)) return scanner.$expected(isList ? '"," or "]"' : '"," or "}"');
    return frame.$type ? this.$readMember(frame) : isList ? this.$readElement(frame) : this.$readEntry(frame);
  }

  private $push(type: MessageClass | undefined, container: FieldInfo | undefined, inAny: boolean): Status {
    this.$frames.push({
      $type: type,
      $container: container,
      $inAny: inAny,
      $spanCount: this.$draft.$spans.length,
      $said: {},
      $begun: 0,
      $count: 0,
      $keys: undefined,
      $member: undefined,
      $fieldNumber: 0,
    });
    return OK;
  }

  private $readMessage(type: MessageClass): number {
    const { $scanner: scanner, $draft: draft } = this;
    const info = infoOf(factsOf(type));
    if (!info) return scanner.$fail(NEEDS_REFLECTION, WITHOUT_REFLECTION);
    const form = formOf(factsOf(type));
    const fields = factsOf(type).fields;
    if (form === PLAIN)
      return scanner.$take(OPEN_OBJECT) ? this.$push(type, undefined, false) : scanner.$expected("an object");
    if (form === WRAPPER) return this.$readField(info.fields[0]!);
    if (form === VALUE) return this.$readDynamic(info);
    if (form === ANY) return this.$readAny(fields);
    return form === FIELD_MASK
      ? readFieldMask(scanner, draft, fields[0]!)
      : readTime(scanner, draft, fields, form === TIMESTAMP);
  }

  /** A `Value` takes the member that suits the next token. */
  private $readDynamic(info: MessageInfo): number {
    const code = this.$scanner.$peek();
    const first = String.fromCharCode(code);
    let index = NUMBER_MEMBER;
    if (code === QUOTE) index = STRING_MEMBER;
    else if (code === OPEN_OBJECT) index = STRUCT_MEMBER;
    else if (code === OPEN_ARRAY) index = LIST_MEMBER;
    else if (first === "t" || first === "f") index = BOOL_MEMBER;
    else if (first === "n") index = NULL_MEMBER;
    else if (!/[-\d]/.test(first)) return this.$scanner.$expected("a value");
    return this.$readValue(info.fields[index]!);
  }

  private $readAny(fields: readonly FieldFacts[]): number {
    const { $scanner: scanner, $draft: draft, $typePositions: positions } = this;
    if (!scanner.$take(OPEN_OBJECT)) return scanner.$expected("an object");
    const objectAt = scanner.$tokenAt;
    if (scanner.$take(CLOSE_OBJECT)) return OK;
    scanner.$pos = objectAt;
    // A level of messages takes up to two of JSON: the array and the object.
    const typeAt = positions[objectAt] ?? skipValue(scanner, draft.$depth * 2 + 2, positions);
    if (typeAt < 0) return typeAt;
    if (typeAt === 0) {
      scanner.$tokenAt = objectAt;
      return scanner.$expected('an object with "@type"');
    }
    scanner.$pos = typeAt;
    const url = takeText(scanner, "a type URL in a string", draft.$ctx.maxStringBytes);
    if (typeof url === "number") return url;
    const type = this.$registry.$typeAt(url);
    if (!type) return unknownType(scanner, this.$registry, url);
    scanner.$pos = objectAt + 1;
    return (
      putString(draft, fields[0]!, url) || draft.$openPayload(fields[1]!, type) || this.$push(type, undefined, true)
    );
  }

  private $readMember(frame: Frame): number {
    const scanner = this.$scanner;
    const type = frame.$type!;
    const key = scanner.$takeKey(Infinity);
    if (typeof key === "number") return key;
    if (frame.$inAny && key === "@type") return this.$mention(frame, TYPE_KEY, key) || this.$skip();
    const info = infoOf(factsOf(type))!;
    const isPlain = formOf(factsOf(type)) === PLAIN;
    // Some libraries write an `Empty` in an `Any` as they do the types with a form of their own.
    if (frame.$inAny && key === "value" && (!isPlain || info.typeName === "google.protobuf.Empty")) {
      frame.$member = key;
      frame.$fieldNumber = 2;
      return this.$mention(frame, VALUE_KEY, key) || this.$readMessage(type);
    }
    const field = isPlain ? info.$byJsonKey.$find(key) : undefined;
    if (field) return this.$readNamed(frame, field, field.number, key);
    if (key.charAt(0) !== "[") return this.$readUnknown(`${info.typeName} has no field ${excerpt(key)}`);
    const extensions = this.$registry.$extensionsOf(type);
    for (let i = 0; i < extensions.length; i++) {
      const name = extensions[i]!.$holder.$table.reflection?.typeName;
      if (name === undefined) return scanner.$fail(NEEDS_REFLECTION, WITHOUT_REFLECTION);
      if (key === `[${name}]`) return this.$readExtension(frame, extensions[i]!, key);
    }
    return this.$readUnknown(
      `${excerpt(key)} is not among the extensions of ${info.typeName} in the option "extensions"`,
    );
  }

  private $readUnknown(complaint: string): number {
    return this.$ignoresUnknown ? this.$skip() : this.$scanner.$fail(INVALID_ARGUMENT, complaint);
  }

  $skip(): number {
    return skipValue(this.$scanner, this.$draft.$depth + 1, undefined);
  }

  private $mention(frame: Frame, number: number, key: string): Status {
    if (frame.$said[number]) return this.$scanner.$fail(INVALID_ARGUMENT, `${excerpt(key)} is given twice`);
    frame.$said[number] = MENTIONED;
    return OK;
  }

  private $readExtension(frame: Frame, extension: Extension, key: string): number {
    if (this.$draft.$ctx.unknownFields !== "keep") return this.$scanner.$fail(INVALID_ARGUMENT, NEEDS_KEEP);
    const field = infoOf(factsOf(extension.$holder))!.fields[0]!;
    this.$draft.$openExtension(extension);
    return this.$readNamed(frame, field, extension.number, key);
  }

  /** `number` is the field's own, except for an item of a message set. */
  private $readNamed(frame: Frame, field: FieldInfo, number: number, key: string): number {
    const scanner = this.$scanner;
    const keyAt = scanner.$tokenAt;
    let status: number = this.$mention(frame, number, key);
    if (status !== OK) return status;
    frame.$member = key;
    frame.$fieldNumber = number;
    if (!(field.shape === "singular" && holdsNull(field)) && scanner.$takeWord("null")) return OK;
    status = this.$readField(field);
    if (status !== OK) return status;
    const rival = field.$field.oneof?.members.filter((member) => frame.$said[member.number] === GIVEN)[0];
    frame.$said[number] = GIVEN;
    if (!rival) return OK;
    scanner.$tokenAt = keyAt;
    return scanner.$fail(INVALID_ARGUMENT, `${jsonName(frame, rival)} is in the same oneof`);
  }

  private $readField(field: FieldInfo): number {
    if (field.shape === "singular") return this.$readValue(field);
    const isList = field.shape === "list";
    if (!this.$scanner.$take(isList ? OPEN_ARRAY : OPEN_OBJECT))
      return this.$scanner.$expected(isList ? "an array" : "an object");
    if (!field.$field.child && !field.$field.isByteString) this.$draft.$openPacked(field.$field);
    return this.$push(undefined, field, false);
  }

  /** Reads a singular field, a list's element or a map's value. */
  private $readValue(field: FieldInfo): number {
    const row = field.$value;
    if (row.child) return this.$draft.$openMessage(row) || this.$readMessage(row.child);
    if (row.type === ENUM) return readEnum(this.$scanner, this.$draft, field, this.$ignoresUnknown);
    return readScalar(this.$scanner, this.$draft, row);
  }

  private $readElement(frame: Frame): number {
    frame.$member = frame.$begun - 1;
    this.$scanner.$peek();
    return this.$readValue(frame.$container!) || this.$draft.$countElement(frame.$container!.$field, ++frame.$count);
  }

  private $readEntry(frame: Frame): number {
    const { $scanner: scanner, $draft: draft } = this;
    const field = frame.$container!;
    const entryAt = draft.$length;
    let status: number = draft.$openMessage(field.$field);
    const keyStart = draft.$length;
    const key = status || readKey(scanner, draft, field.key!.$field);
    if (typeof key === "number") return key;
    const keyEnd = draft.$length;
    const keyAt = scanner.$tokenAt;
    frame.$member = key;
    status = scanner.$takeColon() || this.$readValue(field);
    if (status === IGNORED) draft.$drop(entryAt);
    if (status !== OK) return status;
    scanner.$tokenAt = keyAt;
    frame.$keys ??= new KeySet();
    if (!frame.$keys.$insert(draft, keyStart, keyEnd)) return scanner.$fail(INVALID_ARGUMENT, "the key is given twice");
    return draft.$countElement(field.$field, ++frame.$count);
  }

  private $checkCount(frame: Frame): Status {
    const { fixedCount, maxCount } = frame.$container!.$field;
    if (!fixedCount || frame.$count === 0 || frame.$count === maxCount) return OK;
    return this.$scanner.$fail(WRONG_FIXED_SIZE, `expected exactly ${maxCount} elements`);
  }

  private $checkComplete(frame: Frame): Status {
    const table = factsOf(frame.$type!);
    if (formOf(table) !== PLAIN) return frame.$said[VALUE_KEY] ? OK : this.$scanner.$expected('the key "value"');
    const missing = table.checked && table.fields.filter((row) => row.required && frame.$said[row.number] !== GIVEN)[0];
    if (!missing) return OK;
    frame.$member = jsonName(frame, missing);
    frame.$fieldNumber = missing.number;
    return this.$scanner.$fail(MISSING_REQUIRED, "this field is required");
  }
}

function jsonName(frame: Frame, field: FieldFacts): string {
  return infoOf(factsOf(frame.$type!))!.$byNumber[field.number]!.jsonName;
}
