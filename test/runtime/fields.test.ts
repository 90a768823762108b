import { inspect } from "node:util";
import { Int64, Status, toBytes, Uint64, unwrap } from "boundbuf";
import { describe, expect, test } from "vitest";
import { context, hexOf } from "../support/messages.js";
import { Random } from "../support/random.js";
import { len } from "../support/wire.js";
import { builds } from "./support.js";

describe.each(builds)("%s", (_, { All, Tree, Bounded, Narrow }) => {
  const all = () => All.create(context());

  describe("guarantee 7, nothing is cut in silence", () => {
    test.each([
      ["Int32", 1, [1.5, 2 ** 31, -(2 ** 31) - 1, NaN, Infinity], "OutOfRange"],
      ["Uint32", 1, [-1, 2 ** 32, 0.5], "OutOfRange"],
      ["Sfixed32", 1, [2 ** 31], "OutOfRange"],
      ["Color", 1, [0.5, 2 ** 31], "OutOfRange"],
      ["Float", 1, [1e39, -1e39], "OutOfRange"],
      ["Int64", 1, [0.5, 2 ** 53, 2n ** 63n, "9223372036854775808", new Uint64(0, 2 ** 31)], "OutOfRange"],
      ["Uint64", 1, [-1, -1n, 2n ** 64n, "18446744073709551616", "1".repeat(400), new Int64(0, -1)], "OutOfRange"],
      ["Int64", 1, ["", "-", "1.0", "0x1", " 1", null, true], "InvalidArgument"],
      ["Int32", 1, ["1", 1n, undefined], "InvalidArgument"],
      ["Bool", true, [1, "true", null], "InvalidArgument"],
      ["Text", "old", ["\ud800", "a\udc00b", `${"x".repeat(90)}\ud83d`], "InvalidUtf8"],
      ["Text", "old", [1, null, [97]], "InvalidArgument"],
      ["Data", [1], [[256], [-1], [0.5], ["1"]], "OutOfRange"],
      ["Data", [1], ["text", 1, null], "InvalidArgument"],
    ])("set%s keeps %o when it refuses %o", (name, old, values, status) => {
      const message = all();
      unwrap(message[`set${name}`](old));
      const before = hexOf(message);
      for (const value of values)
        expect([message[`set${name}`](value), hexOf(message)]).toEqual([Status[status], before]);
    });

    test("setters, lists and maps keep to the bounds", () => {
      const message = Bounded.create(context());
      const [few, texts, labels] = [message.mutableFew(), message.mutableTexts(), message.mutableLabels()];
      expect([message.setText("éé1"), few.assign([1, 2, 3]), labels.set("abc", "1234")]).toEqual([0, 0, 0]);
      expect([texts.push("abc"), labels.set("b", "")]).toEqual([0, 0]);
      const before = hexOf(message);
      expect([message.setText("ééé"), texts.push("abcd"), labels.set("b", "12345")]).toEqual(
        Array(3).fill(Status.SizeLimit),
      );
      expect([few.push(4), few.assign([1, 2, 3, 4]), labels.set("c", "")]).toEqual(Array(3).fill(Status.CountLimit));
      expect([few.assign([7, 0.5]), texts.assign(["a", "abcd"])]).toEqual([Status.OutOfRange, Status.SizeLimit]);
      expect(message.setKey([1, 2, 3])).toBe(Status.WrongFixedSize);
      expect(hexOf(message)).toBe(before);
    });

    test("narrowed integers refuse what the device could not hold", () => {
      const message = Narrow.create(context());
      expect([message.setSmall(-128), message.setByte(255), message.setMedium(32767)]).toEqual([0, 0, 0]);
      const refusals = [message.setSmall(128), message.setByte(256), message.setMedium(-32769n)];
      expect([...refusals, message.mutableSmalls().push(128)]).toEqual(Array(4).fill(Status.OutOfRange));
    });

    test("a float rounds to 32 bits, and keeps its sign at zero", () => {
      const message = all();
      expect([message.setFloat(0.1), message.float]).toEqual([0, Math.fround(0.1)]);
      expect([message.setFloat(-0), hexOf(message)]).toEqual([0, "5d 00 00 00 80"]);
    });
  });

  test.each([0n, -1n, 2n ** 32n, 2n ** 53n - 1n, -(2n ** 53n), 2n ** 63n - 1n, -(2n ** 63n)])(
    "an int64 holds %o",
    (value) => {
      const message = all();
      for (const input of [value, `${value}`]) {
        unwrap(message.setInt64(input));
        const held = message.int64;
        expect([held.toBigInt(), `${held}`, held.toNumber()]).toEqual([value, `${value}`, Number(value)]);
        expect([held.isZero(), held.isSafeInteger()]).toEqual([value === 0n, Number.isSafeInteger(Number(value))]);
        expect([held.equals(value), held.compare(2n ** 64n - 1n), held.compare(0)]).toEqual([
          true,
          -1,
          Math.sign(Number(value)),
        ]);
      }
      const kept = message.int64.clone();
      message.clearInt64();
      expect([kept.toBigInt(), message.int64.isZero()]).toEqual([value, true]);
    },
  );

  test("text of every length to 600 bytes is set, written, read and compared as Node does it", () => {
    const random = new Random(1);
    const [message, other] = [Tree.create(context()), Tree.create(context())];
    for (let length = 0; length <= 600; length++) {
      for (const alphabet of ["abcxyz\0\x7f", "aaaaaaaaaaaaé", "aé€😀\ufeff"]) {
        let text = "";
        while (Buffer.byteLength(text) < length) text += random.pick([...alphabet]);
        if (length % 2 === 0) message.clear();
        unwrap(message.setText(text));
        const bytes = unwrap(toBytes(message));
        expect([...bytes].join()).toBe(text && len(2, [...Buffer.from(text)]).join());
        unwrap(other.parseFrom(bytes));
        expect([`${other.text}`, other.text.equals(text), other.text.equals(`${text}a`)]).toEqual([text, true, false]);
        if (text === "") continue;
        bytes[bytes.length - 1 - random.below(other.text.byteLength)] = 0xff;
        expect(other.parseFrom(bytes)).toBe(Status.InvalidUtf8);
      }
    }
  });

  test("bytes are resized and filled in place, and fixed ones start as zeros", () => {
    const message = Bounded.create(context());
    const data = unwrap(message.mutableData());
    expect([data.resize(3), data.set(0, 9), data.set(3, 9), data.resize(5)]).toEqual([
      0,
      0,
      Status.OutOfRange,
      Status.SizeLimit,
    ]);
    data.view()[2] = 7;
    expect([data.equals([9, 0, 7]), data.at(3), message.hasKey()]).toEqual([true, undefined, false]);
    unwrap(message.mutableKey());
    expect(hexOf(message)).toBe("12 03 09 00 07 1a 04 00 00 00 00");
  });

  test("a list gives its elements by index, by iteration and as a typed view", () => {
    const message = all();
    const list = message.mutableUint32s();
    expect([list.assign([1, 2, 3]), list.push(2 ** 32 - 1), list.removeAt(0), list.set(1, 5)]).toEqual([0, 0, 0, 0]);
    expect(list.view()).toEqual(Uint32Array.of(2, 5, 2 ** 32 - 1));
    expect([[...list], list.at(3), list.at(-1), list.at(0.5)]).toEqual([
      [2, 5, 2 ** 32 - 1],
      undefined,
      undefined,
      undefined,
    ]);
  });

  test("a map keeps the order of insertion, and finds a key in any of its forms", () => {
    const message = all();
    const [weights, counts] = [message.mutableWeights(), message.mutableCounts()];
    expect([weights.set(2n ** 64n - 1n, 1), weights.set(5, 2), weights.set("7", 3), weights.delete(5n)]).toEqual([
      0, 0, 0, 0,
    ]);
    expect([...weights].map(([key, value]) => `${key}=${value}`)).toEqual(["18446744073709551615=1", "7=3"]);
    expect([weights.get(7), weights.get(weights.keyAt(0)), weights.has(-1)]).toEqual([3, 1, false]);
    expect([message.setText("__proto__"), counts.set(message.text, 4), counts.get("__proto__")]).toEqual([0, 0, 4]);
  });

  test("an inactive member of a oneof reads as its default", () => {
    const message = all();
    unwrap(message.setPickText("a"));
    unwrap(message.setPickInt(0));
    expect([message.choiceCase, `${message.pickText}`, hexOf(message)]).toEqual(["pickInt", "", "80 03 00"]);
    message.clearPickText();
    expect(message.hasPickInt()).toBe(true);
    message.clearChoice();
    expect([message.choiceCase, hexOf(message)]).toEqual([undefined, ""]);
  });

  test("console.log shows the fields, and no internals", () => {
    const message = Tree.create(context());
    unwrap(message.setText("hi"));
    unwrap(unwrap(message.mutableNamed().ensure("k")).setId(7));
    unwrap(message.mutableNumbers().push(3));
    const shown = inspect(message, { depth: 5, breakLength: Infinity, compact: true });
    expect(shown).toMatch(/text: "hi".*numbers: \[ 3 \].*"k" => \{ id: 7/);
    expect(shown).not.toContain("$");
  });
});
