// Lists what an object that a program gave holds, whether it is a literal, an instance of a class, a `Map` or a map field.

import { ASSIGNS_STORED } from "../host/program.js";
import { Context } from "../memory/context.js";
import type { MapField } from "../message/collections.js";
import type { FieldFacts, MessageFacts } from "../message/facts.js";
import { isBuiltIn } from "../message/given.js";
import type { Plain } from "../message/plain-form.js";
import type { Utf8 } from "../message/strings.js";
import { isByteRange } from "../protocol/bytes.js";
import { Integer64, split64 } from "../protocol/int64.js";
import { BOOL, STRING } from "../protocol/types.js";
import { OK } from "../status.js";
import { fieldNamed } from "./fields.js";

/** Whether it is a message, or the value of a field. */
function isStored(value: unknown): boolean {
  return (value as { $ctx?: unknown } | undefined)?.$ctx instanceof Context || value instanceof Integer64;
}

/** Whether an object's properties are its contents. */
export function isPlain(value: unknown): value is Plain {
  return isBuiltIn(value, "Object") && !(ASSIGNS_STORED && isStored(value));
}

export function isMapField(value: unknown): value is MapField<unknown, unknown> {
  return isStored(value) && (value as MapField<unknown, unknown>).keyAt !== undefined;
}

/**
 * The getters of an object's classes, and all that it inherits by `Object.create`. The other members of a class are its
 * methods, or defaults that stand for absent fields, as in protobufjs.
 */
function inheritedNames(value: object): string[] {
  const names: string[] = [];
  for (let at = Object.getPrototypeOf(value); at && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    // The smallest engines have neither function, and no property that is not enumerable.
    const all = (Object.getOwnPropertyNames ?? Object.keys)(at);
    const isClass = all.indexOf("constructor") >= 0;
    for (let i = 0; i < all.length; i++) {
      const name = all[i]!;
      const isData = Object.getOwnPropertyDescriptor
        ? !isClass || Object.getOwnPropertyDescriptor(at, name)!.get
        : typeof at[name] !== "function";
      if (isData && name !== "__proto__") names.push(name);
    }
  }
  return names;
}

function distinct(names: string[]): string[] {
  return names.filter((name, index) => names.indexOf(name) === index);
}

/**
 * The properties to read for a message. A name that is no field is among them if it looks meant as one, so that it is
 * refused: any key, except a `_private` one beside getters for fields, and any getter of an object that gives nothing else.
 */
export function propertiesOf(table: MessageFacts, value: Plain): string[] {
  const keys = Object.keys(value);
  const inherited = inheritedNames(value);
  const own = (Object.getOwnPropertyNames ?? Object.keys)(value);
  if (inherited.length === 0 && own.length === keys.length) return keys;
  const hidden = own.concat(inherited).filter((name) => keys.indexOf(name) < 0 && fieldNamed(table, name));
  if (hidden.length === 0) return keys.length > 0 ? keys : inherited;
  return distinct(keys.filter((key) => key.charAt(0) !== "_" || fieldNamed(table, key)).concat(hidden));
}

/** The keys of a map, and a way to read the value at each index. */
export interface Entries {
  readonly $keys: readonly unknown[];
  $valueAt(index: number): unknown;
}

export function entriesOf(value: unknown): Entries | undefined {
  let keys: unknown[] = [];
  if (ASSIGNS_STORED && isMapField(value)) {
    for (let i = 0; i < value.size; i++) keys.push(value.keyAt(i));
    return { $keys: keys, $valueAt: (index) => value.valueAt(index) };
  }
  if (isBuiltIn(value, "Map")) {
    const map = value as Map<unknown, unknown>;
    map.forEach((_, key) => {
      keys.push(key);
    });
    return { $keys: keys, $valueAt: (index) => map.get(keys[index]) };
  }
  if (!isPlain(value)) return undefined;
  const inherited = inheritedNames(value);
  keys = inherited.length > 0 ? distinct(Object.keys(value).concat(inherited)) : Object.keys(value);
  return { $keys: keys, $valueAt: (index) => value[keys[index] as string] };
}

/** A key as a map takes it, or undefined. As text it has one spelling, the one that `toObject` gives. */
export function keyOf(field: FieldFacts, key: unknown): string | number | boolean | undefined {
  const text = String(key);
  if (field.type === STRING) {
    return typeof key === "string" ||
      (ASSIGNS_STORED && isByteRange(key) && key.$isText() && (key as Utf8).equals(text))
      ? text
      : undefined;
  }
  if (typeof key === "object" && !(ASSIGNS_STORED && key instanceof Integer64)) return undefined;
  if (field.type === BOOL) return text === "true" ? true : text === "false" ? false : undefined;
  const isInteger = text === "0" || /^[1-9]\d*$/.test(text) || /^-[1-9]\d*$/.test(text);
  // A number that is not a safe integer has lost digits already.
  if (!isInteger || (typeof key === "number" && split64(key, true) !== OK)) return undefined;
  // On MuJS, `Number` takes no negative integer.
  return field.isWide ? text : parseInt(text, 10);
}
