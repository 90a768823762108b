// A shortcut for reader.ts, which keeps the same limits and makes a draft of the same value. It reads objects, arrays and
// maps itself, and asks the plain reader for each value that is unusual. It reports nothing: at any fault, and at an
// extension, it gives up, and the plain reader starts over.

import { factsOf } from "../fields/facts-of.js";
import type { FieldFacts } from "../message/facts.js";
import type { MessageClass } from "../message/message.js";
import { BOOL, LEN, START_GROUP } from "../protocol/types.js";
import { type FieldInfo, infoOf } from "../reflect/message-info.js";
import { NameIndex } from "../reflect/names.js";
import { OK } from "../status.js";
import type { Draft } from "./draft.js";
import { KeySet } from "./key-set.js";
import { plainFieldsOf, QUICK_LEVELS } from "./members.js";
import { type Take, takeFor, UNUSUAL } from "./quick-scalars.js";
import { IGNORED, readKey } from "./read-scalar.js";
import type { JsonReader } from "./reader.js";
import { CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, END, OPEN_ARRAY, OPEN_OBJECT, QUOTE, SPACE } from "./scanner.js";
import { holdsNull } from "./well-known.js";

const GIVE_UP = -1;
const LOWER_N = 110;
/** The fields that an object has mentioned are bits of one small integer, as far as those go. */
const BITS = 30;

/** A field, under one of its two names. */
interface Member {
  /** The name in quotes, and the colon. */
  readonly $key: string;
  /** Its length, with the bracket or the comma before it. */
  readonly $span: number;
  readonly $info: FieldInfo;
  readonly $field: FieldFacts;
  readonly $value: FieldFacts;
  /** For a singular field, an element or a map's value. */
  readonly $take: Take | undefined;
  readonly $takeKey: Take | undefined;
  /** Tells the field from the others. The members of a oneof share one, since only one of them may be given. */
  readonly $slot: number;
  readonly $entryCost: number;
  readonly $holdsNull: boolean;
  $child: ObjectForm | null | undefined;
  /** The member that came after it last time. Objects of one type tend to have the same keys, in the same order. */
  $next: Member | undefined;
}

interface ObjectForm {
  readonly $members: NameIndex<Member>;
  readonly $requiredCount: number;
  readonly $cost: number;
  /** The member that came first last time. */
  $next: Member | undefined;
}

/** Reads a whole text into the plain reader's draft. If this returns false, that reader is of no more use. */
export function readQuickly(plain: JsonReader, type: MessageClass): boolean {
  const form = objectFormOf(type);
  if (!form) return false;
  const scanner = plain.$scanner;
  scanner.$peek();
  scanner.$pos = new QuickReader(plain).$readObject(form, scanner.$pos, QUICK_LEVELS);
  return scanner.$pos >= 0 && scanner.$peek() === END;
}

/** Null for a type that only the plain reader knows. */
function objectFormOf(type: MessageClass): ObjectForm | null {
  const notes = type.$table.reflection?.$cache();
  if (notes && notes.$jsonReading === undefined) notes.$jsonReading = makeObjectForm(type);
  return notes ? (notes.$jsonReading as ObjectForm | null) : null;
}

function makeObjectForm(type: MessageClass): ObjectForm | null {
  const fields = plainFieldsOf(type);
  if (!fields) return null;
  const facts = factsOf(type);
  const declared = infoOf(facts)!.fields;
  const members = new NameIndex<Member>();
  const add = (name: string, info: FieldInfo): void => {
    const field = info.$field;
    members.$add(name, {
      $key: `"${name}":`,
      $span: name.length + 4,
      $info: info,
      $field: field,
      $value: info.$value,
      $take: takeFor(info),
      $takeKey: info.key && info.key.$field.type !== BOOL ? takeFor(info.key) : undefined,
      $slot: facts.fields.indexOf(field.oneof ? field.oneof.members[0]! : field),
      $entryCost: field.isMap ? factsOf(field.child!).cost : 0,
      $holdsNull: !field.isRepeated && holdsNull(info),
      $child: undefined,
      $next: undefined,
    });
  };
  // Where two fields share a name, the same one has it as in the plain reader.
  declared.forEach((info) => void add(info.jsonName, info));
  declared.forEach((info) => void add(info.name, info));
  const required = facts.fields.filter((field) => field.required);
  return { $members: members, $requiredCount: required.length, $cost: facts.cost, $next: undefined };
}

/** Each method takes the position of a token, and returns the position after what it read, or `GIVE_UP`. */
class QuickReader {
  private readonly $plain: JsonReader;
  private readonly $draft: Draft;
  private readonly $text: string;
  private readonly $budget: number;
  /** The last value was an unknown one of an enum, and has been passed over. */
  private $wasIgnored: boolean = false;

  constructor(plain: JsonReader) {
    this.$plain = plain;
    this.$draft = plain.$draft;
    this.$text = plain.$scanner.$text;
    this.$budget = plain.$draft.$ctx.allocator.capacity;
  }

  $readObject(form: ObjectForm, pos: number, levels: number): number {
    const { $text: text, $draft: draft } = this;
    if (text.charCodeAt(pos) !== OPEN_OBJECT) return GIVE_UP;
    let missing = form.$requiredCount;
    let mentioned = 0;
    let alsoMentioned: Record<number, boolean> | undefined;
    let previous: Member | ObjectForm = form;
    for (let isFirst = true; ; isFirst = false) {
      let member: Member | undefined = previous.$next;
      if (member !== undefined && text.slice(pos + 1, pos + member.$span) === member.$key) {
        pos += member.$span;
      } else {
        pos = this.$tokenAt(pos + 1);
        if (isFirst && text.charCodeAt(pos) === CLOSE_OBJECT) break;
        const close = text.charCodeAt(pos) === QUOTE ? text.indexOf('"', pos + 1) : GIVE_UP;
        member = close < 0 ? undefined : form.$members.$find(text.slice(pos + 1, close));
        pos = member ? this.$afterColon(close + 1) : this.$skipUnknown(form, pos);
        if (pos < 0) return GIVE_UP;
        previous.$next = member;
      }
      if (member !== undefined) {
        previous = member;
        const { $slot: slot, $field: field, $take: take } = member;
        if (slot < BITS) {
          if (mentioned & (1 << slot)) return GIVE_UP;
          mentioned |= 1 << slot;
        } else {
          alsoMentioned ??= {};
          if (alsoMentioned[slot]) return GIVE_UP;
          alsoMentioned[slot] = true;
        }
        let end = take !== undefined && !field.isRepeated ? take(draft, field, text, pos) : UNUSUAL;
        if (end < 0) {
          const before = draft.$length;
          end = this.$readField(member, pos, levels);
          if (end < 0 || (field.required && draft.$length === before)) return GIVE_UP;
        }
        if (field.required) missing--;
        pos = end;
      }
      let code = text.charCodeAt(pos);
      if (code <= SPACE) {
        pos = this.$tokenAt(pos);
        code = text.charCodeAt(pos);
      }
      if (code === CLOSE_OBJECT) break;
      if (code !== COMMA) return GIVE_UP;
    }
    return missing > 0 ? GIVE_UP : pos + 1;
  }

  /** Passes over a key that is no field's, and its value, if the options allow that. */
  private $skipUnknown(form: ObjectForm, pos: number): number {
    const { $scanner: scanner, $ignoresUnknown: ignoresUnknown } = this.$plain;
    scanner.$pos = pos;
    const key = ignoresUnknown && scanner.$takeKey(Infinity);
    const isUnknown = typeof key === "string" && key.charAt(0) !== "[" && !form.$members.$find(key);
    return isUnknown && this.$plain.$skip() === OK ? scanner.$pos : GIVE_UP;
  }

  /** White space may come before the value. */
  private $readField(member: Member, pos: number, levels: number): number {
    const text = this.$text;
    const field = member.$field;
    let code = text.charCodeAt(pos);
    if (code <= SPACE) {
      pos = this.$tokenAt(pos);
      code = text.charCodeAt(pos);
    }
    if (code === LOWER_N && !member.$holdsNull) return text.slice(pos, pos + 4) === "null" ? pos + 4 : GIVE_UP;
    if (!field.isRepeated) return this.$readValue(member, pos, levels);
    return code === (field.isMap ? OPEN_OBJECT : OPEN_ARRAY) ? this.$readRepeated(member, pos, levels) : GIVE_UP;
  }

  private $readRepeated(member: Member, pos: number, levels: number): number {
    const { $text: text, $draft: draft, $budget: budget } = this;
    const { $field: field } = member;
    const { isMap, leastCost } = field;
    const take = isMap ? undefined : member.$take;
    const close = isMap ? CLOSE_OBJECT : CLOSE_ARRAY;
    pos = this.$tokenAt(pos + 1);
    if (text.charCodeAt(pos) === close) return pos + 1;
    const keys = isMap ? new KeySet() : undefined;
    const run = field.child || field.isByteString ? -1 : draft.$begin((field.number << 3) | LEN, 0);
    const limit = Math.min(field.maxCount, draft.$ctx.maxElements);
    let count = 0;
    for (; ; pos++) {
      let end = take === undefined ? UNUSUAL : take(draft, field, text, pos);
      if (end < 0) {
        if (text.charCodeAt(pos) <= SPACE) pos = this.$tokenAt(pos);
        this.$wasIgnored = false;
        end = keys ? this.$readEntry(member, keys, pos, levels) : this.$readValue(member, pos, levels);
        if (end < 0) return GIVE_UP;
        if (this.$wasIgnored && !member.$value.child) {
          count--;
          draft.$leastCost -= leastCost;
        }
      }
      draft.$leastCost += leastCost;
      if (++count > limit || draft.$leastCost > budget) return GIVE_UP;
      pos = end;
      if (text.charCodeAt(pos) === COMMA) continue;
      pos = this.$tokenAt(pos);
      if (text.charCodeAt(pos) !== COMMA) break;
    }
    if (run >= 0) draft.$end(run);
    const isWhole = !field.fixedCount || count === 0 || count === field.maxCount;
    return isWhole && text.charCodeAt(pos) === close ? pos + 1 : GIVE_UP;
  }

  private $readEntry(member: Member, keys: KeySet, pos: number, levels: number): number {
    const { $text: text, $draft: draft } = this;
    const { $length: before, $leastCost: costBefore } = draft;
    const keyField = member.$info.key!.$field;
    draft.$leastCost += member.$entryCost;
    if (--draft.$depth < 0 || draft.$leastCost > this.$budget || text.charCodeAt(pos) !== QUOTE) return GIVE_UP;
    const start = draft.$begin(member.$field.tag, 0);
    let end = member.$takeKey ? member.$takeKey(draft, keyField, text, pos) : UNUSUAL;
    if (end < 0) {
      const scanner = this.$plain.$scanner;
      scanner.$pos = pos;
      if (typeof readKey(scanner, draft, keyField) === "number") return GIVE_UP;
      end = scanner.$pos;
    }
    const keyLength = draft.$length - start;
    pos = text.charCodeAt(end) === COLON ? end + 1 : this.$afterColon(end);
    if (pos < 0) return GIVE_UP;
    end = this.$readValue(member, text.charCodeAt(pos) <= SPACE ? this.$tokenAt(pos) : pos, levels);
    if (end < 0) return GIVE_UP;
    draft.$depth++;
    if (this.$wasIgnored && !member.$value.child) {
      draft.$length = before;
      draft.$leastCost = costBefore;
      return end;
    }
    const keyAt = draft.$end(start);
    return keys.$insert(draft, keyAt, keyAt + keyLength) ? end : GIVE_UP;
  }

  /** Reads a singular field, a list's element or a map's value. */
  private $readValue(member: Member, pos: number, levels: number): number {
    const { $draft: draft, $plain: plain } = this;
    const field = member.$value;
    if (member.$take) {
      const end = member.$take(draft, field, this.$text, pos);
      if (end >= 0) return end;
    } else if (field.child && levels > 0) {
      if (member.$child === undefined) member.$child = objectFormOf(field.child);
      const form = member.$child;
      if (form !== null) {
        draft.$leastCost += form.$cost;
        if (--draft.$depth < 0 || draft.$leastCost > this.$budget) return GIVE_UP;
        const start = draft.$begin(field.tag, 0);
        pos = this.$readObject(form, pos, levels - 1);
        draft.$depth++;
        if (field.wire === START_GROUP) draft.$putVarint(field.tag + 1);
        else draft.$end(start);
        return pos;
      }
    }
    plain.$scanner.$pos = pos;
    const status = plain.$readWholeValue(member.$info);
    this.$wasIgnored = status === IGNORED;
    return status < 0 ? GIVE_UP : plain.$scanner.$pos;
  }

  private $afterColon(pos: number): number {
    pos = this.$tokenAt(pos);
    return this.$text.charCodeAt(pos) === COLON ? pos + 1 : GIVE_UP;
  }

  /** The first position from `pos` on that is not white space. */
  private $tokenAt(pos: number): number {
    const text = this.$text;
    for (let code = text.charCodeAt(pos); code <= SPACE; code = text.charCodeAt(++pos)) {
      if (code !== SPACE && code !== 10 && code !== 13 && code !== 9) break;
    }
    return pos;
  }
}
