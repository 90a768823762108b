import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { FixedAllocator, isFailure, Status, statusName, toBytes, unwrap } from "boundbuf";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { descOf, schemaPaths } from "../runtime/support.js";
import { codecs, generateAndLoad } from "../support/generate.js";
import { context } from "../support/messages.js";
import { randomWire } from "../support/random-message.js";
import { mutate, type Target } from "./target.js";

const builds = await Promise.all(codecs.map((codec) => generateAndLoad(schemaPaths, `${codec},reflection=true`)));

const FRAGMENTS = [
  ...'{ } [ ] , : " \\ - . e null true 0 01 1e400 1.5 -0 "NaN" "" \\u00 \\ud800 \\udc00 \ud800 = _ 4294967296'.split(
    " ",
  ),
  '"next":{',
  '"__proto__":1,',
  '"18446744073709551616"',
  " \t\r\n",
];

/** Reads a message's JSON, usually mutated, over other contents. All of it must be taken, or none. */
export const json: Target = (random, note) => {
  const name = random.pick(["All", "Tree", "Legacy", "Bounded", "Narrow"]);
  const type = random.pick(builds)[name];
  const wire = () => randomWire(descOf(name), random, { type, depth: 2 });
  const source = unwrap(type.parse(context(), wire()));
  const style = {
    useProtoFieldName: random.chance(0.3),
    enumAsInteger: random.chance(0.3),
    prettySpaces: random.below(2),
  };
  const sound = unwrap(toJsonString(source, style));
  const text = random.chance(0.85) ? mutate(sound, random, FRAGMENTS) : sound;
  const budget = random.pick([1 << 18, random.below(12_000)]);
  const ignoreUnknownFields = random.chance(0.3);
  note({ name, budget, ignoreUnknownFields, text });

  const ctx = context({}, new FixedAllocator(budget));
  const message = type.create(ctx);
  message.parseFrom(wire());
  const before = [JSON.stringify(message), toBytes(message)];
  const status = fromJsonString(message, text, { ignoreUnknownFields });
  if (isFailure(status)) {
    deepStrictEqual([JSON.stringify(message), toBytes(message)], before);
    ok(text !== sound || status === Status.OutOfMemory, statusName(status));
  } else {
    // Throws if the reader took what is not JSON.
    JSON.parse(text.replace(/^\ufeff/, ""));
    const again = type.create(context());
    unwrap(fromJsonString(again, unwrap(toJsonString(message))));
    ok(again.equals(message) && (text !== sound || message.equals(source)));
  }
  message.release();
  ctx.trim();
  equal(ctx.allocator.used, 0);
  return statusName(status);
};
