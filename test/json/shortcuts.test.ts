// The plain reader and the plain writer are the oracles of the quick ones.
import { describeError, Status, toBytes, unwrap } from "boundbuf";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { describe, expect, test } from "vitest";
import { readPlainly } from "../../runtime/json/from-json.js";
import { readQuickly } from "../../runtime/json/quick-reader.js";
import { writeQuickly } from "../../runtime/json/quick-writer.js";
import { JsonReader } from "../../runtime/json/reader.js";
import { writePlainly } from "../../runtime/json/to-json.js";
import { mutate } from "../fuzz/target.js";
import { codecs, generate, generateAndLoad } from "../support/generate.js";
import { newContext } from "../support/messages.js";
import { forSeeds } from "../support/random.js";
import { randomWire } from "../support/random-message.js";

const FRAGMENTS = [...'{ } [ ] , : " \\ - . e null 0 01 1.5 "" \\u0041 \\n \ud800 é "x":[1],'.split(" "), " ", "\n"];

/** Reads a text both ways, each time over the same earlier contents, and expects one outcome. */
function expectSameReading(type, text, { options = {}, limits = {}, budget = 1 << 20, earlier = [] as never } = {}) {
  const [quick, plain] = [fromJsonString, readPlainly].map((read) => {
    const ctx = newContext(limits, budget);
    const message = type.create(ctx);
    message.parseFrom(earlier);
    const status = read(message, text, options);
    return { status, words: describeError(ctx), offset: ctx.error.offset, bytes: String(toBytes(message)) };
  });
  expect(quick, text).toEqual(plain);
  return plain!.status;
}

function isReadQuickly(type, text, options = {}) {
  return readQuickly(new JsonReader(newContext(), text, options, new Uint8Array(8)), type);
}

describe.each(codecs)("with %s", async (codec) => {
  const output = await generate(["test/runtime/open.proto", "test/runtime/closed.proto"], `${codec},reflection=true`);
  const exports = await output.load();

  describe.each(["open.All", "open.Bounded", "closed.Legacy", "closed.Narrow"])("%s", (typeName) => {
    const desc = output.schemas.registry.getMessage(typeName);
    const type = exports[desc.name];
    const randomStyle = (random) => ({
      useProtoFieldName: random.chance(0.3),
      enumAsInteger: random.chance(0.3),
      alwaysEmitImplicit: random.chance(0.3) && typeName !== "open.Bounded",
      prettySpaces: random.below(3),
    });

    test("the quick code takes every sound message and text, and agrees with the plain", () => {
      forSeeds(40, (random) => {
        const message = unwrap(type.parse(newContext(), randomWire(desc, random, { type })));
        const style = randomStyle(random);
        const text = unwrap(writePlainly(message, style));
        expect(writeQuickly(message, style)).toBe(text);
        expect(writeQuickly(message, {})).toBe(writePlainly(message, {}));
        expect(isReadQuickly(type, text)).toBe(true);
        expect(expectSameReading(type, text, { earlier: randomWire(desc, random, { type }) })).toBe(Status.Ok);
      });
    });

    test("a message that is incomplete, or deeper than its context allows, is refused as by the plain writer", () => {
      forSeeds(60, (random) => {
        const whole = unwrap(type.parse(newContext(), randomWire(desc, random, { type })));
        if (random.chance(0.5)) whole.$clear(random.pick(type.$table.resolve().fields));
        // No call builds a message that is too deep from a context's input, so the limit is lowered afterwards.
        whole.$ctx.maxDepth = random.below(4);
        expect(toJsonString(whole)).toBe(writePlainly(whole, {}));
      });
    });

    test("damaged text, tight limits and small budgets have one outcome", () => {
      forSeeds(120, (random) => {
        const wire = () => randomWire(desc, random, { type, depth: 2 });
        const sound = unwrap(toJsonString(unwrap(type.parse(newContext(), wire())), randomStyle(random)));
        const limits = { [random.pick(["maxDepth", "maxElements", "maxStringBytes", "none"])]: random.below(6) };
        expectSameReading(type, random.chance(0.7) ? mutate(sound, random, FRAGMENTS) : sound, {
          options: { ignoreUnknownFields: random.chance(0.5) },
          limits: random.chance(0.3) ? limits : {},
          budget: random.pick([1 << 20, random.below(20_000)]),
          earlier: wire(),
        });
      });
    });
  });
});

describe("values", async () => {
  const { Node, Known } = await generateAndLoad("test/json/sample.proto", "reflection=true");
  const digits = (random, count) => Array.from({ length: count }, () => random.below(10)).join("");

  test("a decimal becomes the nearest double", () => {
    const node = Node.create(newContext());
    forSeeds(3000, (random) => {
      const whole = Number(digits(random, random.below(10)));
      const token = `${random.pick(["", "-"])}${whole}.${digits(random, 1 + random.below(22))}`;
      unwrap(fromJsonString(node, `{"exact":${token},"ratio":${token}}`));
      expect([node.exact, node.ratio], token).toEqual([Number(token), Math.fround(Number(token))]);
    });
  });

  test.each(["9007199254740993", "9007199254740995", "4503599627370496.5", "4503599627370497.5", "-0", "-0.0"])(
    "%s is rounded to the even neighbour, and keeps its sign",
    (token) => {
      const node = Node.create(newContext());
      unwrap(fromJsonString(node, `{"exact":${token}}`));
      expect(node.exact).toBe(Number(token));
    },
  );

  test("integers at the ends of each range are taken or refused alike", () => {
    for (const name of ["hopLimit", "renamed", "big", "huge", "mode"]) {
      for (const power of [0n, 31n, 32n, 53n, 63n, 64n, 70n]) {
        for (const value of [-1n, 0n, 1n].flatMap((step) => [2n ** power + step, step - 2n ** power])) {
          for (const token of [`${value}`, `"${value}"`, `0${value}`]) expectSameReading(Node, `{"${name}":${token}}`);
        }
      }
    }
  });

  test("a small integer is read alike, whatever follows it", () => {
    for (const token of ["1", "-1", "127", "128", "99999999", "100000000", "-64", "-65", "1.0", "1e1", "1/", "1 ", "-"])
      for (const name of ["hopLimit", "renamed", "big", "huge"]) expectSameReading(Node, `{"${name}":${token}}`);
  });

  test("base64 with a stray character at any place is refused", () => {
    for (let at = 0; at < 10; at++) {
      for (const stray of "*= é\u0141") {
        const digits = `${"/".repeat(at)}${stray}${"/".repeat(11 - at)}`;
        expect(expectSameReading(Node, `{"data":"${digits}"}`), digits).toBe(Status.InvalidArgument);
      }
    }
  });

  test("a float has the same shortest text", () => {
    const node = Node.create(newContext());
    forSeeds(3000, (random) => {
      node.setRatio(
        Number(`${random.pick(["", "-"])}0.${digits(random, 1 + random.below(9))}e${random.below(13) - 4}`),
      );
      expect(writeQuickly(node, {})).toBe(writePlainly(node, {}));
    });
  });

  test.each([
    ["strings that end in a backslash", '{"name":"a\\\\","pickText":"\\"\\\\"}'],
    ["a long string", `{"name":"${"é\\n😀a".repeat(4000)}"}`],
    ["long bytes", `{"data":"${"AP8A".repeat(600)}"}`],
    ["a long list", `{"children":[${Array(600).fill('{"modes":["MODE_FAST",7]}')}]}`],
    ["a long map", `{"counts":{${Array.from({ length: 600 }, (_, i) => `"key${i}":${i}`)}}}`],
    ["a map with long keys", `{"counts":{"${"a".repeat(200)}":1,"${"a".repeat(199)}b":2}}`],
    ["levels past those of the quick code", `${'{"next":'.repeat(40)}{"hopLimit":1}${"}".repeat(40)}`],
  ])("the quick code reads and writes %s", (_, text) => {
    const node = Node.create(newContext());
    expect([isReadQuickly(Node, text), fromJsonString(node, text)]).toEqual([true, Status.Ok]);
    expect(writeQuickly(node, {})).toBe(text);
    expect(writeQuickly(node, { prettySpaces: 1 })).toBe(JSON.stringify(JSON.parse(text), undefined, 1));
  });

  test("a long key that is given twice is refused", () => {
    const text = `{"counts":{"${"a".repeat(200)}":1,"b":1,"${"a".repeat(199)}\\u0061":2}}`;
    expect(expectSameReading(Node, text)).toBe(Status.InvalidArgument);
  });

  test("the well-known types and ignored values do not make the quick reader give up", () => {
    const known = '{"time":"2024-02-29T23:59:59Z","value":{"a":[null]},"count":"1"}';
    const newer = '{"x":[{}],"mode":"NEW","modes":["NEW",1],"modeById":{"1":"NEW","2":1},"name":null}';
    const options = { ignoreUnknownFields: true };
    expect([isReadQuickly(Known, known), isReadQuickly(Node, newer, options)]).toEqual([true, true]);
    expect([expectSameReading(Known, known), expectSameReading(Node, newer, { options })]).toEqual([0, 0]);
  });
});
