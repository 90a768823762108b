import { Context, describeError, FixedAllocator, isFailure, type Message, statusName, unwrap } from "boundbuf";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { assign, decodeObject, encodeObject, toObject } from "boundbuf/object";
import { reflectEnum, reflectMessage } from "boundbuf/reflect";
import inputs from "./inputs.json";
import { Color, Kinds } from "./kinds_bb.js";
import { unknownFields } from "./nesting.js";
import { fromHex, newContext, newWriter, report, toHex, written } from "./support.js";
import { warm } from "./warm.js";
import { Empty, Small, Wide } from "./wire_bb.js";

function wireCases(): void {
  const reused = Wide.create(newContext());
  for (const { name, type, before, input } of inputs.wire) {
    const run = (label: string, message: Message): void => {
      message.mergeFrom(fromHex(before));
      report("wire", name + label, statusName(message.mergeFrom(fromHex(input))), written(message));
    };
    run("", (type === "Empty" ? Empty : type === "Small" ? Small : Wide).create(newContext()));
    if (type !== "Wide") continue;
    reused.clear();
    run(", on a used message", reused);
  }
}

function text(): void {
  const message = Kinds.create(newContext());
  inputs.texts.forEach(({ value, hex }, index) => {
    message.clear();
    const status = statusName(message.setString(value));
    const bytes = written(message);
    message.parseFrom(fromHex(hex));
    const { string } = message;
    message.mutableByName().set(string, 1);
    const found = message.byName.has(value);
    report("text", `${index}`, status, bytes, string.toString() === value, string.equals(value), found);
  });
  message.clear();
  message.setString(String.fromCharCode(0x61, 0xd83d, 0xde00));
  report("text", "pair", written(message));
}

function reals(): void {
  const message = Kinds.create(newContext());
  for (const { name, whole, power } of inputs.reals) {
    // Not every engine reads a decimal literal exactly.
    const value = (whole[0] * 2 ** 26 + whole[1]) * 2 ** power;
    message.clear();
    message.setDouble(value);
    message.mutableDoubles().push(value);
    const status = statusName(message.setFloat(value));
    const rounded = message.float;
    message.mutableFloats().reserve(1);
    message.mutableFloats().push(value);
    const roundedInList = (message.floats.at(0) ?? 0) === rounded;
    const bytes = written(message);
    message.parseFrom(fromHex(bytes));
    const kept = message.double === value && message.doubles.at(0) === value && message.float === rounded;
    report("reals", name, status, bytes, kept && roundedInList);
  }
}

function integers(): void {
  const message = Kinds.create(newContext());
  for (const digits of inputs.integers) {
    message.clear();
    const statuses = [message.setInt64(digits), message.setUint64(digits), message.setInt32(parseInt(digits, 10))];
    const bytes = written(message);
    message.parseFrom(fromHex(bytes));
    report("integers", digits, ...statuses.map(statusName), bytes, message.int64.toString(), `${message.uint64}`);
  }
}

function fill(message: Kinds): void {
  const statuses = [
    message.setInt32(-1),
    message.setUint32(4294967295),
    message.setUint32(-1),
    message.setSint32(-2147483648),
    message.setSint32(1.5),
    message.setFixed32(4294967295),
    message.setSfixed32(-2),
    message.setSint64(-9007199254740991),
    message.setFixed64("18446744073709551615"),
    message.setSfixed64(message.preset),
    message.setFloat(-0),
    message.setDouble(-Infinity),
    message.setBool(true),
    message.setBytes([0, 127, 255]),
    message.setBytes([256]),
    message.setColor(Color.RED),
    message.mutableUint32s().assign([0, 300, 4294967295]),
    message.mutableSint32s().assign([-1, 2147483647]),
    message.mutableFixed32s().push(4294967295),
    message.mutableSint64s().assign([-1, "9223372036854775807"]),
    message.mutableFloats().assign([0.5, Infinity]),
    message.mutableDoubles().assign([0.25, -0]),
    message.mutableBools().assign([true, false, true]),
    message.mutableBools().removeAt(0),
    message.mutableStrings().assign(["", "ü"]),
    message.mutableByName().set("__proto__", 1),
    message.mutableByName().set("gone", 2),
    message.mutableByName().delete("gone"),
    message.setWord("first"),
    message.setShare(0),
    unwrap(message.ensureChild()).setString("x".concat(Array(300).join("y"))),
    unwrap(message.mutableChildren().add()).setBool(true),
    unwrap(message.mutableByNumber().ensure(-7)).setInt32(7),
    unwrap(message.ensureGroup()).setInt32(1),
  ];
  report("setters", "statuses", ...statuses.map(statusName));
}

function setters(): void {
  const ctx = new Context(new FixedAllocator(65536));
  const message = Kinds.create(ctx);
  fill(message);
  const bytes = written(message);
  report("setters", "bytes", bytes, message.encodedSize());

  const read = unwrap(Kinds.parse(ctx, fromHex(bytes)));
  const listed: number[] = [];
  for (const value of read.uint32s) listed.push(value);
  for (const [key, value] of read.byNumber) listed.push(key, value.int32);
  report(
    "setters",
    "read",
    read.uint32,
    read.fixed32,
    `${read.fixed64}`,
    `${read.choiceCase}`,
    ...listed,
    ...read.bools,
  );
  report("setters", "between elements", `${read.bytes.at(0.5)} ${read.sint32s.at(0.5)} ${read.floats.at(-1)}`);
  report("setters", "views", toHex(read.bytes.view()), read.sint32s.view()[0], read.floats.view().length);
  report("setters", "copies", read.equals(message), written(unwrap(read.clone(newContext()))) === bytes);

  unwrap(read.mutableBytes()).view()[1] = 9;
  const writer = newWriter(1024);
  report("setters", "appending", read.serialize(writer), message.serialize(writer), toHex(writer.view()));
  report("setters", "a full writer", statusName(message.serialize(newWriter(16))));
  message.release();
  read.release();
  ctx.trim();
  report("setters", "in use", ctx.allocator.used);
}

function conversions(): void {
  const ctx = newContext();
  const message = Kinds.create(ctx);
  const other = Kinds.create(ctx);
  fill(message);
  const withProto = toObject(message);
  report(
    "conversions",
    "a key named __proto__",
    isFailure(withProto) ? describeError(ctx) : Object.keys(withProto.byName).join(),
  );
  const withProtoJson = unwrap(toJsonString(message), ctx);
  message.mutableByName().delete("__proto__");
  message.mutableByName().set("valueOf", 1 / 3);
  const plain = unwrap(toObject(message, { bytes: "array" }), ctx);
  const assigned = statusName(assign(other, plain));
  report("conversions", "object", assigned, other.equals(message), plain.fixed64, Object.keys(plain.byName).join());
  // A group would take the general way.
  message.clearGroup();
  const encoded = unwrap(encodeObject(newContext(), Kinds, unwrap(toObject(message), ctx)), ctx);
  const decoded = unwrap(decodeObject(newContext(), Kinds, encoded), ctx);
  const again = statusName(assign(other, decoded));
  report("conversions", "bytes", toHex(encoded) === written(message), again, other.equals(message));
  const misspelt = Object.create({ int32: 1 });
  misspelt.int33 = 1;
  report("conversions", "refusals", statusName(assign(other, misspelt)), statusName(assign(other, { int32: 0.5 })));
  const json = unwrap(toJsonString(message), ctx);
  report("conversions", "json", statusName(fromJsonString(other, json)), other.equals(message), json);
  report(
    "conversions",
    "json __proto__",
    statusName(fromJsonString(other, withProtoJson)),
    other.byName.get("__proto__")!,
  );
  const info = unwrap(reflectMessage(Kinds));
  const names = [info.field(28)!.jsonName, unwrap(reflectEnum(Color)).nameOf(1)!, Object.keys(Color).length];
  report("conversions", "reflection", info.fields.length, ...names);
  fromJsonString(other, '{"string": "\\ud83d\\ude00 😀 \\u00e9", "float": 0.1, "int64": "-9007199254740993"}');
  report("conversions", "json text", written(other), unwrap(toJsonString(other), ctx));
}

function damage(): void {
  const ctx = newContext({ unknownFields });
  const message = Kinds.create(ctx);
  const bytes = fromHex(inputs.sample);
  for (let at = 0; at < bytes.length; at += 3) {
    const damaged = bytes.slice();
    damaged[at] ^= 1 << (at % 8);
    message.parseFrom(bytes, 0, at);
    const status = message.mergeFrom(damaged);
    report("damage", `${at}`, status === 0 ? "Ok" : describeError(ctx), message.encodedSize());
  }
}

/** Each can run by itself. */
export const behaviours = [wireCases, text, reals, integers, setters, conversions, damage, warm];

export function behave(): void {
  for (const each of behaviours) each();
}
