// protobuf-es is the oracle.
import { fromBinary, fromJsonString as theirRead, toJsonString as theirWrite, toBinary } from "@bufbuild/protobuf";
import { Status, toBytes, unwrap } from "boundbuf";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { describe, expect, test } from "vitest";
import { codecs, generate } from "../support/generate.js";
import { newContext } from "../support/messages.js";
import { forSeeds } from "../support/random.js";
import { randomMessage } from "../support/random-message.js";

const schemaPaths = ["test/runtime/open.proto", "test/runtime/closed.proto"];

describe.each(codecs)("with %s", async (codec) => {
  const output = await generate(schemaPaths, `${codec},reflection=true`);
  const exports = await output.load();

  describe.each(["open.All", "open.Bounded", "closed.Legacy", "closed.Narrow"])("%s", (typeName) => {
    const desc = output.schemas.registry.getMessage(typeName);
    const type = exports[desc.name];
    const ctx = newContext();
    const [message, copy] = [type.create(ctx), type.create(ctx)];

    test("each library reads what the other writes, under any options", () => {
      forSeeds(60, (random) => {
        const sent = randomMessage(desc, random, { type });
        const options = {
          useProtoFieldName: random.chance(0.5),
          enumAsInteger: random.chance(0.5),
          // The oracle would write the empty default of fixed bytes, which has the wrong size.
          alwaysEmitImplicit: random.chance(0.5) && typeName !== "open.Bounded",
          prettySpaces: random.below(3),
        };
        unwrap(message.parseFrom(toBinary(desc, sent)), ctx);
        const ours = unwrap(toJsonString(message, options), ctx);
        unwrap(fromJsonString(copy, ours), ctx);
        expect(copy.equals(message)).toBe(true);
        // A float has a shorter text here, so it is rounded again on its way through the binary form.
        expect(fromBinary(desc, toBinary(desc, theirRead(desc, ours)))).toEqual(sent);

        // JSON.stringify drops the sign of a zero, so the oracle's own reading of its text is the measure.
        const theirs = theirWrite(desc, sent, options);
        unwrap(fromJsonString(copy, theirs), ctx);
        expect(fromBinary(desc, unwrap(toBytes(copy)))).toEqual(theirRead(desc, theirs));
      });
    });

    test("damaged text is read only if it is JSON, and otherwise changes nothing", () => {
      forSeeds(100, (random) => {
        unwrap(message.parseFrom(toBinary(desc, randomMessage(desc, random, { type, depth: 1 }))), ctx);
        const text = unwrap(toJsonString(message), ctx);
        const at = random.below(text.length);
        const damaged = text.slice(0, at) + random.pick(["", ...'{}[]",:\\-.e0 \n']) + text.slice(at + random.below(3));
        if (fromJsonString(message, damaged) === Status.Ok) expect(JSON.parse(damaged)).toBeTypeOf("object");
        else expect(toJsonString(message)).toBe(text);
      });
    });
  });
});
