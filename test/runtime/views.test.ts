import { FixedAllocator, HeapAllocator, Status, statusName, toBytes, unwrap, Writer } from "boundbuf";
import { assign } from "boundbuf/object";
import { describe, expect, test } from "vitest";
import { codecs, generateAndLoad } from "../support/generate.js";
import { context } from "../support/messages.js";
import { int, len } from "../support/wire.js";

const schema = {
  "test.proto": `syntax = "proto3";
    message Pair { bytes a = 1; bytes b = 2; }
    message Outer { Pair pair = 1; bytes note = 2; }
    message Lists { repeated bytes blobs = 1; repeated int32 x = 2; repeated int32 y = 3; repeated float z = 4; }`,
  "test.options": "Pair.a max_size:4000\nPair.b max_size:16\nOuter.note max_size:16",
};

const filled = (length: number, byte = 1) => new Uint8Array(length).fill(byte);

describe.each(codecs)("%s", async (codec) => {
  const { Pair, Outer, Lists } = await generateAndLoad(schema, codec);
  const exact = (type) => type.create(context({}, new FixedAllocator(type.MAX_FOOTPRINT)));

  test("an old view does not keep a setter from the room that MAX_FOOTPRINT promises", () => {
    const pair = exact(Pair);
    unwrap(pair.setA(filled(2000)) || pair.setB([1]));
    pair.b.view();
    expect([statusName(pair.setA(filled(4000))), pair.b.toJSON()]).toEqual(["Ok", [1]]);
  });

  test("nor does a view of a sibling keep a child from it", () => {
    const outer = exact(Outer);
    unwrap(unwrap(outer.ensurePair()).setA(filled(2000)) || outer.setNote([1]));
    outer.note.view();
    expect([statusName(outer.pair.parseFrom(len(1, [...filled(4000)]))), outer.note.toJSON()]).toEqual(["Ok", [1]]);
  });

  test.each([
    ["push", (lists, view) => lists.mutableBlobs().push(view)],
    ["assign", (lists, view) => lists.mutableBlobs().assign([[], view])],
    ["boundbuf/object", (lists, view) => assign(lists, { blobs: [[], view] })],
  ])("a view that is given to %s survives the trim that makes room for it", (_, write) => {
    let trimmed = 0;
    for (let budget = 2000; budget < 4400; budget += 40) {
      const lists = Lists.create(context({}, new FixedAllocator(budget)));
      const value = Uint8Array.from({ length: 700 }, (_, i) => i);
      unwrap(lists.mutableX().reserve(220) || lists.mutableBlobs().push(value));
      const status = write(lists, lists.blobs.at(0).view());
      expect(lists.blobs.at(status === Status.Ok ? 1 : 0).equals(value)).toBe(true);
      if (status === Status.Ok && lists.x.view().buffer.byteLength === 0) trimmed++;
    }
    expect(trimmed).toBeGreaterThan(0);
  });

  test("a list can be assigned views of its own elements", () => {
    const blobs = Lists.create(context()).mutableBlobs();
    unwrap(blobs.assign([[1], [2]]) || blobs.assign([blobs.at(1).view(), blobs.at(0).view()]));
    expect(JSON.stringify(blobs)).toBe("[[2],[1]]");
  });

  test("a view of a buffer that a HeapAllocator has outgrown is not borrowed from", () => {
    const ctx = context({ borrowInput: true }, new HeapAllocator());
    const [pair, other] = [Pair.create(ctx), Pair.create(ctx)];
    unwrap(pair.setA(len(2, [1, 2, 3])));
    const view = pair.a.view();
    unwrap(other.setA(filled(4000)));
    other.a.view();
    unwrap(pair.parseFrom(view) || pair.setA(filled(5, 9)));
    expect(pair.b.toJSON()).toEqual([1, 2, 3]);
  });

  test("bytes that were written in place never pass through a double, which could change a NaN", () => {
    const pair = unwrap(Pair.parse(context(), len(1, [...filled(32, 0)])));
    unwrap(pair.mutableA()).view().fill(0xff);
    const writer = new Writer(new Uint8Array(64));
    writer.$view.setFloat64 = () => expect.fail("wrote a double");
    unwrap(pair.serialize(writer));
    expect(writer.view()).toEqual(toBytes(pair));
  });

  test("two lists that grow in turn fill the budget with few trims", () => {
    const lists = Lists.create(context({}, new FixedAllocator(1 << 20)));
    const [x, y] = [lists.mutableX(), lists.mutableY()];
    let trims = 0;
    const trim = x.$trim;
    x.$trim = (...args) => ++trims && trim.apply(x, args);
    while ((x.push(1) || y.push(1) || y.push(1)) === Status.Ok);
    expect(trims).toBeLessThan(100);
    expect((x.length + y.length) * 4).toBeGreaterThan(0.94 * 2 ** 20);
  });

  test("a packed run fits the same budget whether it is parsed or merged", () => {
    for (const input of [
      len(4, Array(4000).fill(0)),
      len(2, Array(1000).fill(1)),
      [...int(2, 1), ...len(2, [...filled(999)])],
    ]) {
      for (const method of ["parseFrom", "mergeFrom", "mergeAtomically"]) {
        expect(statusName(Lists.create(context({}, new FixedAllocator(4320)))[method](input))).toBe("Ok");
      }
    }
  });
});
