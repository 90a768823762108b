// Random calls of the public API, each with what it should do to a plain model of the message.

import { equal } from "node:assert/strict";
import { type DescField, type DescMessage, fromBinary, ScalarType } from "@bufbuild/protobuf";
import { type Context, isFailure, Status } from "boundbuf";
import { context } from "../support/messages.js";
import type { Random } from "../support/random.js";
import { concat, randomOccurrences, randomWire } from "../support/random-message.js";
import { accessor, fill, isZero, type Plain, plainOf, plainOfEs, scalarOf } from "./plain.js";

/** A message, at any depth, with its model. */
export interface Place {
  readonly message: Plain;
  readonly desc: DescMessage;
  readonly model: Plain;
  readonly parent?: Place;
}

export interface Operation {
  readonly label: string;
  /** Makes the call. Gives its Status or Result, or nothing. */
  call(): unknown;
  /** Changes the model as the call does when it succeeds. */
  succeed?(): void;
  /** Changes the model as the call does when memory runs out. Most change nothing. */
  starve?(): void;
  /** The call must fail in this way. */
  readonly refusal?: Status | undefined;
}

/** A place and all those inside it. */
export function placesIn(place: Place): Place[] {
  const { message, desc, model } = place;
  const children = desc.fields.flatMap(({ localName, fieldKind, message: type }) => {
    const [held, plain] = [message[localName], model[localName]];
    const child = (message, model) => ({ message, model, desc: type!, parent: place });
    if (!type || !plain) return [];
    if (fieldKind === "message") return [child(held, plain)];
    return plain.map((each, i) => (fieldKind === "list" ? child(held.at(i), each) : child(held.valueAt(i), each[1])));
  });
  return [place, ...children.flatMap(placesIn)];
}

function isInside(inner: Place | undefined, outer: Place): boolean {
  return inner !== undefined && (inner.parent === outer || isInside(inner.parent, outer));
}

function replace(model: Plain, contents: Plain) {
  for (const name in model) delete model[name];
  Object.assign(model, contents);
}

/** An argument for a call, and its plain form. */
type Argument = readonly [argument: unknown, plain: unknown];

export class Operations {
  private readonly random: Random;
  private readonly ctx: Context;
  /** Where arguments come from. */
  private readonly places: readonly Place[];

  constructor(random: Random, ctx: Context, places: readonly Place[]) {
    this.random = random;
    this.ctx = ctx;
    this.places = places;
  }

  on(place: Place): Operation {
    const { random } = this;
    if (random.chance(0.25)) return random.chance(0.4) ? this.parsing(place) : this.onMessage(place);
    const field = random.pick(place.desc.fields);
    const operation = random.chance(0.1)
      ? {
          label: "clear",
          call: () => place.message[accessor("clear", field)](),
          succeed: () => delete place.model[field.localName],
        }
      : field.fieldKind === "list"
        ? this.onList(place, field)
        : field.fieldKind === "map"
          ? this.onMap(place, field)
          : this.onSingular(place, field);
    return { ...operation, label: `${field.name}: ${operation.label}` };
  }

  private onMessage(place: Place): Operation {
    const { message, desc, model } = place;
    const other = this.random.pick(this.places.filter((each) => each.desc === desc)) ?? place;
    const contents = structuredClone(other.model);
    const copy = {
      label: "copyFrom",
      call: () => message.copyFrom(other.message),
      succeed: () => replace(model, contents),
    };
    const move = {
      label: "moveFrom",
      call: () => message.moveFrom(other.message),
      succeed: () => [replace(other.model, {}), replace(model, contents)],
      refusal: isInside(place, other) || isInside(other, place) ? Status.InvalidArgument : undefined,
    };
    const empty = (label: string) => ({ label, call: () => message[label](), succeed: () => replace(model, {}) });
    const trim = { label: "trim", call: () => this.ctx.trim() };
    return this.random.pick([copy, copy, move, move, empty("clear"), empty("release"), trim]);
  }

  private parsing({ message, desc, model }: Place): Operation {
    const { random, ctx } = this;
    const label = random.pick(["parseFrom", "mergeFrom", "mergeAtomically"]);
    const parts = randomOccurrences(desc, random, { depth: 1, density: 3 / desc.fields.length });
    const bytes = concat(parts);
    const merge = (end: number) => {
      const roomy = fill(new (message.constructor as never)(context()), desc, label === "parseFrom" ? {} : model);
      roomy.mergeFrom(bytes, 0, end);
      replace(model, plainOf(roomy, desc));
    };
    const starve = () => {
      let end = 0;
      for (const part of parts) {
        if (end + part.length > ctx.error.offset) break;
        end += part.length;
      }
      if (label !== "mergeAtomically") merge(end);
    };
    // The input may lie in a bytes field of any message, the target included.
    const holder = random.pick(this.places);
    let input = bytes;
    if (random.chance(0.5) && holder.message.setData?.(bytes) === Status.Ok) {
      store(holder.model, holder.desc.field.data!, [...bytes], holder.message);
      input = random.chance(0.5) ? holder.message.data : holder.message.data.view();
    }
    return { label, call: () => message[label](input), succeed: () => merge(bytes.length), starve };
  }

  private onSingular({ message, model }: Place, field: DescField): Operation {
    const old = model[field.localName];
    const put = (value) => () => store(model, field, value, message);
    if (field.message)
      return { label: "ensure", call: () => message[accessor("ensure", field)](), succeed: put(old ?? {}) };
    if (field.scalar === ScalarType.BYTES && old && this.random.chance(0.5)) {
      const length = 1 + this.random.below(this.random.pick([10, 400]));
      const call = () => {
        const bytes = message[accessor("mutable", field)]();
        return isFailure(bytes) ? bytes : bytes.resize(length);
      };
      return { label: "resize", call, succeed: put(Array.from({ length }, (_, i) => old[i] ?? 0)) };
    }
    const [value, plain] = this.value(field);
    return { label: "set", call: () => message[accessor("set", field)](value), succeed: put(plain) };
  }

  private onList({ message, model }: Place, field: DescField): Operation {
    const { random } = this;
    const list = message[accessor("mutable", field)]();
    const old = model[field.localName] ?? [];
    const index = random.below(old.length);
    const refusal = old.length === 0 ? Status.OutOfRange : undefined;
    const put = (values) => () => store(model, field, values, message);
    const [value, plain] = this.value(field);
    const several = Array.from({ length: random.below(4) }, () => this.value(field));
    const other = random.pick(this.places.filter((place) => place.desc === field.parent)) ?? { message, model };
    const copied = structuredClone(other.model[field.localName] ?? []);
    const source = other.message[field.localName];
    return random.pick<Operation>([
      { label: "push", call: () => list.push(value), succeed: put([...old, plain]) },
      field.message
        ? { label: "add", call: () => list.add(), succeed: put([...old, {}]) }
        : { label: "push", call: () => list.push(value), succeed: put([...old, plain]) },
      { label: "set", call: () => list.set(index, value), succeed: put(old.toSpliced(index, 1, plain)), refusal },
      { label: "removeAt", call: () => list.removeAt(index), succeed: put(old.toSpliced(index, 1)), refusal },
      { label: "assign", call: () => list.assign(several.map(([a]) => a)), succeed: put(several.map(([, b]) => b)) },
      {
        label: "assign a list",
        call: () => list.assign(random.chance(0.5) ? source : (source.view?.() ?? source)),
        succeed: put(copied),
      },
      { label: "reserve", call: () => list.reserve(random.below(12)) },
    ]);
  }

  private onMap({ message, model }: Place, field: DescField): Operation {
    const { random } = this;
    const map = message[accessor("mutable", field)]();
    const old = model[field.localName] ?? [];
    const at = random.below(old.length);
    const [key, plainKey] =
      old.length > 0 && random.chance(0.5)
        ? [random.pick([map.keyAt(at), old[at][0]]), old[at][0]]
        : this.fresh(field, 0);
    const found = old.findIndex(([each]) => each === plainKey);
    equal(map.has(key), found >= 0);
    equal(map.get(key), map.valueAt(found));
    const put = (entries) => () => store(model, field, entries, message);
    const withValue = (value) => put(old.toSpliced(found < 0 ? old.length : found, 1, [plainKey, value]));
    const [value, plain] = this.value(field);
    const set = { label: "set", call: () => map.set(key, value), succeed: withValue(plain) };
    return random.pick<Operation>([
      set,
      field.message ? { label: "ensure", call: () => map.ensure(key), succeed: withValue(old[found]?.[1] ?? {}) } : set,
      { label: "delete", call: () => map.delete(key), succeed: put(old.filter((_, i) => i !== found)) },
    ]);
  }

  /** One value for a field: a new one, or an object that some message holds. */
  private value(field: DescField): Argument {
    const { random } = this;
    if (field.message) {
      const place = random.pick(this.places.filter(({ desc }) => desc === field.message));
      return place ? [place.message, structuredClone(place.model)] : [undefined, undefined];
    }
    const { message, desc } = random.pick(this.places);
    const held = desc.fields
      .filter((each) => each.scalar === field.scalar && each.enum === field.enum && !each.message)
      .flatMap(({ localName, fieldKind }) => {
        if (fieldKind === "map") return [...message[localName]].map(([, value]) => value);
        return fieldKind === "list" ? [...message[localName]] : [message[localName]];
      });
    if (held.length === 0 || random.chance(0.6)) return this.fresh(field, 1);
    const value = random.pick(held);
    return [field.scalar === ScalarType.BYTES && random.chance(0.4) ? value.view() : value, scalarOf(value)];
  }

  /** A random value of a field. For a map, `side` picks the key or the value. */
  private fresh(field: DescField, side: number): Argument {
    const alone = { ...field.parent, fields: [field], oneofs: field.oneof ? [field.oneof] : [] };
    for (;;) {
      const wire = randomWire(alone, this.random, { density: 1, depth: 1 });
      const held = plainOfEs(fromBinary(field.parent, wire), alone)[field.localName];
      const value = field.fieldKind === "list" ? held?.[0] : field.fieldKind === "map" ? held?.[0][side] : held;
      if (value !== undefined)
        return [Array.isArray(value) && this.random.chance(0.7) ? Uint8Array.from(value) : value, value];
    }
  }
}

function store(model: Plain, field: DescField, value, message) {
  for (const member of field.oneof?.fields ?? []) delete model[member.localName];
  if (!(accessor("has", field) in message) && isZero(value)) delete model[field.localName];
  else model[field.localName] = value;
}
