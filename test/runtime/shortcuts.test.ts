// The quick paths bet on the usual case. These tests make each bet fail.

import { fromBinary } from "@bufbuild/protobuf";
import { FixedAllocator, HeapAllocator, Status, statusName, toBytes, unwrap } from "boundbuf";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { context, fromHex, hexOf, parsed } from "../support/messages.js";
import { forSeeds } from "../support/random.js";
import { randomWire } from "../support/random-message.js";
import { int, len } from "../support/wire.js";
import { plainOf, plainOfEs } from "./plain.js";
import { builds, descOf } from "./support.js";

describe.each(builds)("%s", (_, { All, Leaf, Legacy, Tree }) => {
  /** Long strings between short lists, so that blocks grow after the input has been staged. */
  function texts(random) {
    const text = () => String.fromCharCode(97 + random.below(26)).repeat(25 + random.below(150));
    const parts = Array.from({ length: 1 + random.below(6) }, () => [len(5, text()), len(4, [...text()].fill(1))]);
    return Uint8Array.from([...len(2, text()), ...parts.flat(2)]);
  }

  test("a staged input gives way to blocks, in any budget, and never changes what is charged", () =>
    forSeeds(150, (random) => {
      const inputs = [texts(random), texts(random), texts(random)];
      const budget = 1500 + random.below(3000);
      const make = random.pick([() => new FixedAllocator(budget), () => new HeapAllocator()]);
      const [staged, unstaged] = [0, 1].map(() => Tree.create(context({}, make())));
      for (const input of inputs) {
        const mode = random.pick(["parseFrom", "mergeFrom"]);
        // An array of numbers is never staged.
        expect(staged[mode](input)).toBe(unstaged[mode]([...input]));
        expect(hexOf(staged)).toBe(hexOf(unstaged));
        expect(staged.$ctx.allocator.used).toBe(unstaged.$ctx.allocator.used);
        if (random.chance(0.3)) for (const each of [staged, unstaged]) each.text.view();
      }
    }));

  test("a release gives back all that a trim would, and leaves each part empty and unable to take storage", () =>
    forSeeds(60, (random) => {
      const ctx = context({ unknownFields: random.pick(["keep", "skip"]) }, new HeapAllocator());
      const wire = () => randomWire(descOf("All"), random, { type: All });
      const bystander = unwrap(All.parse(ctx, wire()));
      ctx.trim();
      const [used, kept] = [ctx.allocator.used, hexOf(bystander)];
      const message = unwrap(All.parse(ctx, wire()));
      let deep = message;
      for (let level = random.below(12); level > 0; level--) deep = unwrap(deep.ensureNext());
      unwrap(deep.mergeFrom(wire()) || deep.setText("deep"));
      const children = [message.next, message.leaves.at(0), message.leafById.valueAt(0), deep];
      const text = message.texts.at(0);
      if (random.chance(0.5)) unwrap(message.parseFrom(wire()));
      message.release();
      for (const child of children.filter((each) => each && each !== message))
        expect([hexOf(child), child.setText("x")]).toEqual(["", Status.OutOfMemory]);
      expect([ctx.allocator.used, `${text ?? ""}`, hexOf(message)]).toEqual([used, "", ""]);
      unwrap(message.parseFrom(wire()));
      expect(hexOf(bystander)).toBe(kept);
    }));

  test("guarantee 6: the spare entry that a repeated key takes is given back for the fields after it", () => {
    const entry = len(42, [...int(1, 7), ...len(2, "a")]);
    const rest = len(49, "t".repeat(200));
    const once = unwrap(All.parse(context(), [...entry, ...rest]));
    const tight = context({}, new FixedAllocator(once.$ctx.allocator.peak));
    expect(hexOf(unwrap(All.parse(tight, [...entry, ...entry, ...rest]), tight))).toBe(hexOf(once));
  });

  test("staging spares the other messages of the allocator, and reads a range from its own place", () => {
    const allocator = new FixedAllocator(1024);
    const [message, bystander] = [0, 1].map(() => Leaf.create(context({}, allocator)));
    unwrap(message.setText("m".repeat(40)) || bystander.setText("b".repeat(500)));
    for (let before = 0; before < 600; before += 7) {
      const input = Uint8Array.from([...Array(before).fill(0x78), ...len(3, "t".repeat(40)), 0x78]);
      unwrap(message.parseFrom(input, before, input.length - 1));
      expect([`${message.text}`, `${bystander.text}`]).toEqual(["t".repeat(40), "b".repeat(500)]);
    }
  });

  test("guarantee 4, linear time: reading an array range by range does not stage all of it for each", () => {
    const record = len(3, "t".repeat(40));
    const message = Leaf.create(context({}, new FixedAllocator(1 << 16)));
    const set = vi.spyOn(Uint8Array.prototype, "set");
    onTestFinished(() => set.mockRestore());
    function bytesCopied(records) {
      const input = Uint8Array.from(Array(records).fill(record).flat());
      set.mockClear();
      for (let at = 0; at < input.length; at += record.length) unwrap(message.parseFrom(input, at, at + record.length));
      return set.mock.calls.reduce((sum, [source]) => sum + source.length, 0);
    }
    expect(bytesCopied(1)).toBe(record.length);
    expect(bytesCopied(200)).toBeLessThanOrEqual(200 * record.length);
  });

  test.each([
    ["a tag in two bytes", "88 00 01 90 00 02"],
    ["a tag in five bytes", "08 01 90 80 80 80 00 02"],
    ["falling order", "22 01 03 1a 01 61 10 02 08 01"],
    ["a field twice", "08 05 08 01 10 07 10 02"],
    ["both packings in turn", "20 01 22 02 02 03 20 04 22 00 22 01 05"],
    ["an unknown field between", "08 01 98 06 01 10 02"],
  ])("fields are read as protobuf-es reads them with %s", (_name, hex) => {
    const desc = descOf("Leaf");
    expect(plainOf(parsed(Leaf, hex), desc)).toEqual(plainOfEs(fromBinary(desc, fromHex(hex)), desc));
  });

  test("an undeclared value amid a run of closed enums is kept as an unknown field", () => {
    const legacy = parsed(Legacy, "08 01 30 07 38 01 38 09 38 02", context({ unknownFields: "keep" }));
    expect([legacy.hasLevel(), [...legacy.levels]]).toEqual([false, [1, 2]]);
    expect(hexOf(legacy)).toBe("08 01 38 01 38 02 30 07 38 09");
  });

  test("optional fields that an input leaves out are back at their defaults, also in a group and after a failure", () => {
    const full = [...int(1, 1), ...len(2, "t"), ...len(3, "m"), ...int(4, 2), 0x53, ...int(1, 9), 0x54];
    const message = Legacy.create(context());
    const seen = () => [message.count, `${message.title}`, message.magic.length, `${message.wide}`, message.block?.a];
    for (const [input, status, expected] of [
      [[...len(2, "u"), 0x53, 0x54], "Ok", [-7, "u", 2, "-5000000000", 0]],
      [[...int(1, 3), 0x53, ...int(1, 4), 0x0a], "Truncated", [3, "né", 2, "-5000000000", undefined]],
      [[...len(2, "u").slice(0, 2)], "Truncated", [-7, "né", 2, "-5000000000", undefined]],
    ] as const) {
      unwrap(message.parseFrom(full));
      expect([statusName(message.parseFrom(input)), seen()]).toEqual([status, expected]);
    }
  });

  test("a warm map finds the keys that it read or was given, and keeps the last of two alike", () => {
    const keys = Array.from({ length: 40 }, (_, length) => "kéy".repeat(14).slice(0, length));
    const [source, message] = [All.create(context()), All.create(context())];
    for (let pass = 0; pass < 3; pass++) {
      source.clear();
      for (const [i, key] of [...keys, ...keys].entries()) {
        unwrap(source.mutableCounts().set(key, i) || source.mutableNames().set(20 - (i % 40), key));
      }
      const bytes = unwrap(toBytes(source));
      expect(message.parseFrom(Uint8Array.from([...bytes, ...bytes]))).toBe(Status.Ok);
      for (const { counts, names } of [source, message]) {
        expect([counts.size, ...keys.map((key) => counts.get(key))]).toEqual([40, ...keys.map((_, i) => 40 + i)]);
        expect([names.size, ...keys.map((_, i) => `${names.get(20 - i)}`)]).toEqual([40, ...keys]);
      }
    }
  });

  test("a string that was just removed can be put back", () => {
    const all = All.create(context());
    const [counts, names, texts] = [all.mutableCounts(), all.mutableNames(), all.mutableTexts()];
    unwrap(counts.set("a", 1) || counts.set("b", 2) || names.set(1, "one") || texts.assign(["a", "b", "c"]));
    const [key, name, kept] = [counts.keyAt(0), names.get(1), [...texts].slice(0, 2)];
    texts.clear();
    unwrap(counts.delete(key) || counts.set(key, 3) || names.delete(1) || names.set(2, name) || texts.assign(kept));
    expect(JSON.stringify([counts, names, texts])).toBe('[{"b":2,"a":3},{"2":"one"},["a","b"]]');
  });

  test("at() gives undefined for whatever is not one of the indexes", () => {
    const all = All.create(context());
    unwrap(all.setData([1, 2]) || all.mutableInt32s().assign([1, 2]) || all.mutableTexts().assign(["a", "b"]));
    unwrap(all.mutableFloats().assign([1, 2]) || all.mutableBools().assign([true, true]));
    for (const list of [all.data, all.int32s, all.texts, all.floats, all.bools]) {
      expect([-1, 2, 0.5, Number.NaN, "0", 0n, null].map((index) => list.at(index))).toEqual(Array(7).fill(undefined));
    }
  });
});
