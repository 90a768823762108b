// A message's contents as plain data, read and written through the generated accessors alone. A field that is absent,
// or has no presence and holds its default, is left out. 64 bits are a bigint, bytes an array, a map a list of pairs.

import assert from "node:assert";
import { type DescField, type DescMessage, type Message, ScalarType } from "@bufbuild/protobuf";
import { reflect } from "@bufbuild/protobuf/reflect";
import { Bytes, Int64, Status, Uint64, Utf8, unwrap } from "boundbuf";

// biome-ignore lint/suspicious/noExplicitAny: the shape depends on the descriptor
export type Plain = Record<string, any>;

export function accessor(verb: string, { localName }: { localName: string }) {
  return verb + localName[0]!.toUpperCase() + localName.slice(1);
}

export function plainOf(message, desc: DescMessage): Plain {
  const plain: Plain = {};
  for (const field of desc.fields) {
    const held = message[field.localName];
    const read = (value) => (field.message ? plainOf(value, field.message) : scalarOf(value));
    if (field.fieldKind === "list") {
      if (held.length > 0) plain[field.localName] = [...held].map(read);
    } else if (field.fieldKind === "map") {
      if (held.size > 0) plain[field.localName] = [...held].map(([key, value]) => [scalarOf(key), read(value)]);
    } else if (message[accessor("has", field)]?.() ?? !isZero(read(held))) {
      plain[field.localName] = read(held);
    } else {
      assert.deepStrictEqual(scalarOf(held), defaultOf(field), `${field.name} is absent, but is not its default`);
    }
    if (field.oneof) {
      assert.equal(message[`${field.oneof.localName}Case`] === field.localName, field.localName in plain, field.name);
    }
  }
  return plain;
}

export function scalarOf(value) {
  if (value instanceof Int64 || value instanceof Uint64) return value.toBigInt();
  return value instanceof Utf8 || value instanceof Bytes ? value.toJSON() : value;
}

export function isZero(value) {
  return Object.is(value, 0) || value === 0n || value === false || value.length === 0;
}

function defaultOf(field: DescField) {
  if (field.fieldKind === "enum") return field.getDefaultValue() ?? field.enum.values[0]!.number;
  if (field.fieldKind !== "scalar") return undefined;
  const name = ScalarType[field.scalar];
  const zero = { BOOL: false, STRING: "", BYTES: [] }[name] ?? (name.endsWith("64") ? 0n : 0);
  const value = field.getDefaultValue() ?? zero;
  return value instanceof Uint8Array ? [...value] : value;
}

/** The same form of a protobuf-es message. */
export function plainOfEs(message: Message, desc: DescMessage): Plain {
  const reflected = reflect(desc, message);
  const plain: Plain = {};
  for (const field of desc.fields) {
    const held = reflected.get(field) as never;
    const read = (value) =>
      field.message ? plainOfEs(value.message, field.message) : value instanceof Uint8Array ? [...value] : value;
    if (!reflected.isSet(field) && !(Object.is(held, -0) && !field.oneof && field.getDefaultValue() === undefined))
      continue;
    if (field.fieldKind === "list") plain[field.localName] = [...held].map(read);
    else if (field.fieldKind === "map") plain[field.localName] = [...held].map(([key, value]) => [key, read(value)]);
    else plain[field.localName] = read(held);
  }
  return plain;
}

/** Turns the lists of pairs into Maps, which compare in any order: protobuf-es does not keep the order of insertion. */
export function unordered(plain: Plain, desc: DescMessage): Plain {
  const result = { ...plain };
  for (const field of desc.fields) {
    const held = plain[field.localName];
    const inner = (value) => (field.message ? unordered(value, field.message) : value);
    if (held === undefined) continue;
    if (field.fieldKind === "map") result[field.localName] = new Map(held.map(([key, value]) => [key, inner(value)]));
    else result[field.localName] = field.fieldKind === "list" ? held.map(inner) : inner(held);
  }
  return result;
}

/** Writes plain data into an empty message, and returns the message. */
export function fill(message, desc: DescMessage, plain: Plain) {
  const ok = (status) => assert.equal(status, Status.Ok);
  for (const field of desc.fields) {
    const value = plain[field.localName];
    if (value === undefined) continue;
    if (field.fieldKind === "list") {
      const list = message[accessor("mutable", field)]();
      for (const each of value) field.message ? fill(unwrap(list.add()), field.message, each) : ok(list.push(each));
    } else if (field.fieldKind === "map") {
      const map = message[accessor("mutable", field)]();
      for (const [key, each] of value)
        field.message ? fill(unwrap(map.ensure(key)), field.message, each) : ok(map.set(key, each));
    } else if (field.message) {
      fill(unwrap(message[accessor("ensure", field)]()), field.message, value);
    } else {
      ok(message[accessor("set", field)](value));
    }
  }
  return message;
}
