// Random calls of a message's API, good and bad. A call is made of choices alone, so that it can be made on each codec.

import type { DescField, DescMessage } from "@bufbuild/protobuf";
import { isFailure, Uint64, Writer } from "boundbuf";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { assign, toObject } from "boundbuf/object";
import { clearField, getField, mutableField, reflectMessage, setField } from "boundbuf/reflect";
import type { Random } from "../support/random.js";
import { damage, randomWire } from "../support/random-message.js";

/** One codec's messages: two roots in one context, and a third in another. */
export type Roots = readonly [unknown, unknown, unknown];

export interface Call {
  readonly text: string;
  /** Whether a failure leaves its place in `ctx.error`. */
  readonly reports?: boolean;
  make(message, roots: Roots): unknown;
}

/** A message under the first root, with the way to the same one under any root of any codec. */
export interface Target {
  readonly desc: DescMessage;
  readonly text: string;
  under(root): unknown;
}

/** `sample` is a root of `optimize=speed`. Its contents and its tables guide the choices. */
export function randomTarget(desc: DescMessage, sample, random: Random): Target {
  let target: Target = { desc, text: "m", under: (root) => root };
  for (let message = sample; random.chance(0.55); message = target.under(sample)) {
    const field = random.pick(target.desc.fields.filter((each) => each.message));
    if (!field) break;
    const { name } = rowOf(message, field);
    const index = random.below(message[name]?.size ?? (field.fieldKind === "list" ? message[name].length : 0));
    const step = (owner) =>
      field.fieldKind === "map"
        ? owner?.[name].valueAt(index)
        : field.fieldKind === "list"
          ? owner?.[name].at(index)
          : owner?.[name];
    if (!step(message)) break;
    const outer = target;
    target = {
      desc: field.message!,
      text: `${outer.text}.${name}[${index}]`,
      under: (root) => step(outer.under(root)),
    };
  }
  return target;
}

export function randomCall(target: Target, sample, random: Random): Call {
  const field = random.chance(0.6) ? random.pick(target.desc.fields) : undefined;
  return field ? fieldCall(target, field, sample, random) : wholeCall(target, sample, random);
}

function rowOf(message, field: DescField) {
  return message.constructor.$table.resolve().find(field.number);
}

function wholeCall({ desc, under }: Target, sample, random: Random): Call {
  const type = sample.constructor;
  const sound = randomWire(desc, random, { type: random.chance(0.85) ? type : undefined, wild: random.chance(0.7) });
  const input = random.chance(0.35) ? damage(sound, random) : sound;
  const hex = Buffer.from(input).toString("hex");
  const other = random.below(3);
  const reading = (method: string): Call => ({
    text: `${method}(${hex})`,
    reports: true,
    make: (m) => m[method](input),
  });
  const withOther = (method: string): Call => ({
    text: `${method}(root ${other})`,
    make: (m, roots) => m[method](under(roots[other])),
  });
  const room = random.below(40);
  const [start, end] = [random.below(3), random.below(input.length + 2)];
  const parsed = type.create(sample.$ctx);
  parsed.parseFrom(input);
  const [plain, json] = [toObject(parsed), toJsonString(parsed, { allowPartial: true })];
  parsed.release();
  return random.pick<Call>([
    ...["parseFrom", "mergeFrom", "mergeFrom", "mergeAtomically", "mergeAtomically"].map(reading),
    ...["copyFrom", "moveFrom", "equals"].map(withOther),
    ...["clear", "release", "encodedSize", "validate"].map((method) => ({ text: method, make: (m) => m[method]() })),
    { text: `mergeFrom(${hex}, ${start}, ${end})`, reports: true, make: (m) => m.mergeFrom([...input], start, end) },
    { text: `root ${other} = ${hex}`, make: (_, roots) => (under(roots[other]) as typeof sample)?.parseFrom(input) },
    { text: `into root ${other}`, make: (m, roots) => (under(roots[other]) as typeof sample)?.copyFrom(m) },
    { text: "clone", make: (m) => JSON.stringify(m.clone()) },
    { text: `serialize into ${room}`, reports: true, make: (m) => m.serialize(new Writer(new Uint8Array(room))) },
    { text: `assign(${hex})`, reports: true, make: (m) => assign(m, plain as never) },
    { text: `fromJsonString(${json})`, reports: true, make: (m) => fromJsonString(m, json as string) },
  ]);
}

function fieldCall(target: Target, field: DescField, sample, random: Random): Call {
  const row = rowOf(sample, field);
  const { name, stem } = row;
  const [keyRow, valueRow] = row.isMap ? row.child.$table.resolve().fields : [undefined, row];
  const value = randomValue(valueRow, field.message, random);
  const other = random.below(3);
  const call = (text: string, make: Call["make"]): Call => ({ text: `${name}: ${text} with ${value.text}`, make });
  const info = (m) => (reflectMessage(m) as { field(number: number): never }).field(field.number);
  const theirs = (roots: Roots) => target.under(roots[other])?.[name];
  const calls = [
    call("clear", (m) => m[`clear${stem}`]()),
    call("clearField", (m) => clearField(m, info(m))),
    call(`setField from root ${other}`, (m, roots) => setField(m, info(m), theirs(roots))),
    call("mutableField", (m) => isFailure(mutableField(m, info(m)))),
    call("getField", (m) => JSON.stringify(getField(m, info(m)))),
  ];
  const index = random.pick([0, 0, 1, 2, random.below(6), -1, 0.5, "0"]);
  const on = (text: string, make: (list, m, roots: Roots) => unknown): Call =>
    call(text, (m, roots) => make(m[`mutable${stem}`](), m, roots));

  if (row.isMap) {
    const key = randomValue(keyRow, undefined, random);
    const keyIn = (map, m) => (index === 0 || index === 1 ? map.keyAt(index) : key.of(m));
    const keyed = `key ${index} or ${key.text}`;
    const set = on(`set ${keyed}`, (map, m) => map.set(keyIn(map, m), value.of(m)));
    calls.push(
      set,
      set,
      set,
      on(`delete ${keyed}`, (map, m) => map.delete(keyIn(map, m))),
    );
    calls.push(
      on(`get ${keyed}`, (map, m) => JSON.stringify([map.has(keyIn(map, m)), map.get(keyIn(map, m)), [...map]])),
    );
    if (valueRow.child) calls.push(on(`ensure ${keyed}`, (map, m) => JSON.stringify(map.ensure(keyIn(map, m)))));
  } else if (row.isRepeated) {
    const values = Array.from({ length: random.below(4) }, () => randomValue(row, field.message, random));
    const push = on("push", (list, m) => list.push(value.of(m)));
    calls.push(
      push,
      push,
      on(`push own ${index}`, (list) => list.push(list.at(index))),
    );
    calls.push(on(`set ${index}`, (list, m) => list.set(index, value.of(m))));
    calls.push(on(`removeAt ${index}`, (list) => list.removeAt(index)));
    calls.push(on(`reserve ${index}`, (list) => list.reserve(index)));
    calls.push(on(`assign ${values.map(({ text }) => text)}`, (list, m) => list.assign(values.map(({ of }) => of(m)))));
    calls.push(on("assign reversed", (list) => list.assign([...list].reverse())));
    if (row.child) calls.push(on("add", (list) => JSON.stringify(list.add())));
    else if (!row.cell && field.scalar !== 8) calls.push(on("view", (list) => list.view().slice()));
  } else if (row.child) {
    const ensure = call("ensure", (m) => JSON.stringify(m[`ensure${stem}`]()));
    calls.push(
      ensure,
      ensure,
      call("setField", (m) => setField(m, info(m), value.of(m))),
    );
  } else {
    const set = call("set", (m) => m[`set${stem}`](value.of(m)));
    calls.push(
      set,
      set,
      set,
      call("read", (m) => JSON.stringify([m[name], row.cell && m[name].equals(value.of(m))])),
    );
    const sibling = rowOf(sample, random.pick(target.desc.fields));
    if (!sibling.child)
      calls.push(
        call(`set from ${sibling.name}`, (m) =>
          m[`set${stem}`](sibling.isRepeated ? m[sibling.name].at(0) : m[sibling.name]),
        ),
      );
    if (field.scalar === 12) {
      const length = random.pick([0, 1, 3, row.maxBytes, row.maxBytes + 1, -1]);
      calls.push(
        on(`resize ${length}`, (bytes) =>
          isFailure(bytes) ? bytes : [bytes.resize(length), bytes.set(index, 7), bytes.view().slice()],
        ),
      );
      calls.push({ ...call("mergeFrom itself", (m) => m.mergeFrom(m[name])), reports: true });
    }
  }
  if (row.isExplicit) calls.push(call("has", (m) => m[`has${stem}`]()));
  if (row.oneof) calls.push(call("case", (m) => [m[row.oneof.name], m[`clear${row.oneof.stem}`]()]));
  return random.pick(calls);
}

const NUMBERS = [
  0,
  -0,
  1,
  3,
  -1,
  -2,
  127,
  128,
  255,
  256,
  -129,
  65_535,
  2 ** 31,
  -(2 ** 31),
  2 ** 32 - 1,
  2 ** 32,
  2 ** 53,
];
const ODD_VALUES = [undefined, null, true, 1, 0.5, NaN, 1e39, -Infinity, "", "7", "\ud800", {}, [256], [1, 2], 5n];

/** A value for a field, made for the codec of the message that takes it. */
function randomValue(row, desc: DescMessage | undefined, random: Random): { text: string; of(message): unknown } {
  const plain = (value: unknown) => ({ text: `${typeof value} ${String(value)}`, of: () => value });
  if (random.chance(0.12)) return plain(random.pick(ODD_VALUES));
  if (row.child) {
    const input = randomWire(desc!, random, { type: row.child });
    const of = (message) => {
      const fields = (reflectMessage(message) as { fields: { messageType }[] }).fields;
      const type = fields.find(
        ({ messageType }) => messageType?.$table.reflection.typeName === desc!.typeName,
      )!.messageType;
      const child = type.create(message.$ctx);
      child.parseFrom(input);
      return child;
    };
    return { text: Buffer.from(input).toString("hex"), of };
  }
  const length = Math.min(random.pick([0, 1, 2, 5, row.maxBytes, row.maxBytes, row.maxBytes + 1]), 400);
  if (row.type === 9) return plain(random.pick(["a", "b", "é", "😀"]).repeat(length));
  if (row.type === 12) return plain(random.chance(0.5) ? random.bytes(length) : [...random.bytes(length)]);
  if (row.type === 8) return plain(random.chance(0.5));
  if (row.isWide && random.chance(0.5)) {
    return plain(
      random.pick([-(2n ** 63n), 2n ** 63n, 2n ** 64n - 1n, "-5", "18446744073709551615", new Uint64(1, 2)]),
    );
  }
  return plain(random.pick(row.isReal ? [...NUMBERS, 0.1, NaN, Infinity, 1e39] : NUMBERS));
}
