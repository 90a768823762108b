import { readFileSync } from "node:fs";
import { Context, FixedAllocator, Status, statusName, toBytes, unwrap } from "boundbuf";
import { describe, expect, test } from "vitest";
import { codecs, generate } from "../support/generate.js";
import { context, fromHex, hexOf } from "../support/messages.js";
import { Random } from "../support/random.js";
import { randomWire } from "../support/random-message.js";

const cases = JSON.parse(readFileSync(new URL("../cases/wire.json", import.meta.url), "utf8"));

describe.each(codecs)("%s", async (codec) => {
  const output = await generate(["test/cases/wire.proto", "test/cases/names.proto"], codec);
  const types = await output.load("wire_bb.ts");
  const names = await output.load("names_bb.ts");
  const descs = output.schemas.files.flatMap((file) => file.messages);

  test.each(cases)("$name", ({ type = "Wide", before = "", input, status, after }) => {
    const fresh = types[type].create(context());
    const used = types[type].create(new Context(new FixedAllocator(1 << 20)));
    const desc = descs.find(({ name }) => name === type)!;
    expect(used.parseFrom(randomWire(desc, new Random(1), { type: types[type], density: 1, depth: 1 }))).toBe(0);
    used.clear();
    for (const message of [fresh, used]) {
      expect(message.mergeFrom(fromHex(before))).toBe(Status.Ok);
      expect(statusName(message.mergeFrom(fromHex(input)))).toBe(status);
      expect(hexOf(message)).toBe(after);
      expect(statusName(message.parseFrom(fromHex(before + input)))).toBe(status);
      expect(hexOf(message)).toBe(after);
    }
  });

  describe("names that collide", () => {
    test("a type yields only to a reserved word or to a top-level type", () => {
      expect(Object.keys(names).sort()).toEqual(
        "A A_B A_B$ Context Kind Math Members Object$ QUOTED Status Uint8Array$ class$ throw$".split(" "),
      );
      expect(names.A_B.create(context()).setY("y")).toBe(Status.Ok);
      expect(names.A_B$.create(context()).setX(1)).toBe(Status.Ok);
      expect(names.Kind).toEqual({ KIND_UNSPECIFIED: 0, KIND_2G: 1, KIND_NEGATIVE: -1 });
    });

    test("a constant keeps its value, and leaves the class's own members alone", () => {
      const { Members } = names;
      expect([names.class$, names.QUOTED]).toEqual([1, `"; throw 1; // */ \`$\{1}\` \u2028`]);
      expect([Members.name$, Members.create$, Members.MAX_ENCODED_SIZE$]).toEqual(["n", 2, 3]);
      expect(Members.MAX_ENCODED_SIZE).toBeUndefined();
    });

    test("a field yields to a member, to an accessor and to a oneof's case", () => {
      const m = names.Members.create(context());
      m.setClear(1);
      m.setSerialize("s");
      m.setToString(3);
      m.setProto(4);
      m.setX(5);
      m.setHasX(true);
      m.setSetX(7);
      m.setPickCase(8);
      m.setDefault(9);
      expect(hexOf(m)).toBe("08 01 12 01 73 18 03 20 04 28 05 30 01 38 07 40 08 48 09");
      expect([
        m.clear$,
        `${m.serialize$}`,
        m.toString$,
        m.Proto,
        m.x,
        m.hasX$,
        m.setX$,
        m.pickCase$,
        m.default,
      ]).toEqual([1, "s", 3, 4, 5, true, 7, 8, 9]);
      expect([m.hasX(), m.pickCase]).toEqual([true, "default"]);
      expect(m.ensureNested()).toBeInstanceOf(names.A_B$);
      expect(m.ensureFlat()).toBeInstanceOf(names.A_B);
    });

    test("types named after globals and imports work like any other", () => {
      const classes = ["Uint8Array$", "Math", "Object$", "Status", "Context", "throw$"];
      for (const name of classes) {
        const desc = descs.find((each) => each.name === name.replace("$", ""))!;
        const input = randomWire(desc, new Random(3), { density: 1 });
        const message = unwrap(names[name].parse(context(), input));
        expect(input.length).toBeGreaterThan(0);
        expect(toBytes(message)).toEqual(input);
      }
    });
  });
});
