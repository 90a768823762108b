// What is particular to a struct: values that share their bytes, and handles that can outlive their place.

import {
  Bytes,
  Context,
  describeError,
  FixedAllocator,
  HeapAllocator,
  Int64,
  Message,
  Status,
  toBytes,
  Utf8,
  unwrap,
  Writer,
} from "boundbuf";
import { getExtension, hasExtension, setExtension } from "boundbuf/extension";
import { delimited, FrameReader, Router, writeFrame } from "boundbuf/framing";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { assign } from "boundbuf/object";
import { Duration, Timestamp } from "boundbuf/wkt";
import { describe, expect, test } from "vitest";
import { generate, generateAndLoad } from "../support/generate.js";
import { context, hexOf, parsed } from "../support/messages.js";

const { Frame, Leaf } = await generateAndLoad("test/struct/link.proto", "optimize=memory");
const trees = await generateAndLoad("test/struct/link.proto", "optimize=speed");
const kinds = await generate(
  "test/struct/kinds.proto",
  "optimize=memory,reflection=true,default_max_bytes=64,default_max_count=3",
);
const { Known, Parcel, Series } = await kinds.load();

describe("a stale handle", () => {
  test("of a oneof's member refuses every write, and reads as empty", () => {
    const frame = Frame.create(context());
    const first = frame.ensureFirst();
    const [data, numbers, text, wide] = [first.mutableData(), first.mutableNumbers(), first.text, first.wide];
    unwrap(frame.ensureSecond().parseFrom([8, 7, 18, 1, 65, 26, 1, 9, 34, 1, 3, 40, 2]));
    const before = hexOf(frame);
    const statuses = [
      first.setA(1),
      first.setText("x"),
      first.parseFrom([8, 1]),
      first.mergeFrom([8, 1]),
      first.copyFrom(frame.second),
    ];
    statuses.push(data.resize(2), numbers.push(1), numbers.assign([1]), first.mutableData());
    expect(statuses).toEqual(Array(9).fill(Status.InvalidArgument));
    first.clear();
    first.clearA();
    numbers.clear();
    first.release();
    expect(hexOf(frame)).toBe(before);
    expect([first.a, text.toString(), data.length, numbers.length, wide.toString()]).toEqual([0, "", 0, 0, "0"]);
  });

  test("is refused as a source, where it would give an empty value", () => {
    const frame = parsed(Frame, "4a 03 12 01 41");
    const { first } = frame;
    const { text, numbers } = first;
    const second = frame.ensureSecond();
    const statuses = [
      second.copyFrom(first),
      second.setText(text),
      second.mutableNumbers().assign(numbers),
      toBytes(first),
    ];
    expect(statuses).toEqual(Array(4).fill(Status.InvalidArgument));
  });

  test("of any kind is refused by a setter and by assign", () => {
    const frame = parsed(Frame, "4a 0b 12 01 41 1a 01 07 22 01 03 28 02");
    const { first } = frame;
    const { text, data, numbers, wide } = first;
    const second = frame.ensureSecond();
    unwrap(second.setA(1));
    const before = hexOf(frame);
    const statuses = [
      second.setWide(wide),
      ...[first, { text }, { data }, { numbers }, { wide }].map((init) => assign(second, init)),
      ...[{ leaves: [first] }, { counts: new Map([[text, 1]]) }, { leaf: first }].map((init) => assign(frame, init)),
    ];
    expect(statuses).toEqual(Array(9).fill(Status.InvalidArgument));
    expect(describeError(frame.$ctx)).toBe("InvalidArgument: leaf: the value is no longer in its message");
    expect(hexOf(frame)).toBe(before);
  });

  test("of an element that was removed is refused as a source", async () => {
    const schema = 'syntax = "proto3"; message Lists { repeated string texts = 1; repeated int64 ids = 2; }';
    const { Lists } = await generateAndLoad(schema, "optimize=memory,default_max_bytes=4,default_max_count=4");
    const lists = parsed(Lists, "0a 01 41 0a 01 42 12 02 01 02");
    for (const list of [lists.mutableTexts(), lists.mutableIds()]) {
      const [removed, kept] = list;
      unwrap(list.removeAt(0));
      expect([list.push(removed), list.push(kept)]).toEqual([Status.InvalidArgument, Status.Ok]);
    }
    expect(hexOf(lists)).toBe("0a 01 42 0a 01 42 12 02 02 02");
  });

  test("of bytes that have left their oneof cannot bring them back", () => {
    const frame = Frame.create(context());
    const blob = frame.mutableBlob();
    unwrap(blob.resize(2) || frame.setNote("note"));
    expect([blob.resize(4), blob.set(0, 1)]).toEqual([Status.InvalidArgument, Status.OutOfRange]);
    expect(frame.note.toString()).toBe("note");
  });

  test("under a root that was released reaches no other message in its block", () => {
    const ctx = new Context(new FixedAllocator(Frame.MAX_FOOTPRINT));
    const [gone, next] = [Frame.create(ctx), Frame.create(ctx)];
    const leaf = gone.ensureLeaf();
    gone.release();
    unwrap(next.ensureLeaf().setA(5));
    expect([leaf.setA(1), leaf.a, next.leaf.a]).toEqual([Status.InvalidArgument, 0, 5]);
  });
});

test("a member of a oneof can be set from the bytes that it replaces", () => {
  const frame = Frame.create(context());
  const text = "a text that is long enough to overlap the place where it goes";
  unwrap(frame.ensureFirst().setText(text) || frame.setNote(frame.first.text) || frame.setBlob(frame.note.view()));
  expect(Buffer.from(frame.blob.view()).toString()).toBe(text);
});

test("a message parses its own bytes, and a view of them", () => {
  for (const inputOf of [(frame) => frame.payload, (frame) => frame.payload.view()]) {
    const frame = parsed(Frame, "1a 0b 1a 03 01 02 03 12 02 68 69 08 05");
    expect(frame.parseFrom(inputOf(frame))).toBe(Status.Ok);
    expect(hexOf(frame)).toBe("08 05 12 02 68 69 1a 03 01 02 03");
  }
});

test("a handle is kept, and follows its element and its block", () => {
  const ctx = new Context(new HeapAllocator());
  const frame = parsed(Frame, "2a 02 08 01 2a 02 08 02 68 09", ctx);
  const [second, time] = [frame.leaves.at(1), frame.time];
  const others = Array.from({ length: 20 }, () => parsed(Frame, "08 01", ctx));
  unwrap(frame.mutableLeaves().removeAt(0) || frame.setTime(10));
  expect([second.a, time.toNumber(), others.length]).toEqual([2, 10, 20]);
  expect(frame.leaves.at(0)).toBe(second);
  expect(frame.time).toBe(time);
});

test("a move between roots hands over the block, so it needs no second one", () => {
  const ctx = new Context(new FixedAllocator(Frame.MAX_FOOTPRINT));
  const [source, target] = [parsed(Frame, "08 01", ctx), Frame.create(ctx)];
  expect([target.moveFrom(source), hexOf(target), hexOf(source)]).toEqual([Status.Ok, "08 01", ""]);
});

test("a list of doubles has a view into the buffer, wherever it lies", () => {
  const buffer = new ArrayBuffer(Series.MAX_FOOTPRINT);
  const series = Series.create(new Context(new FixedAllocator(buffer)));
  unwrap(series.mutableValues().assign([0.1, -2]));
  expect(series.values.view()).toEqual(Float64Array.of(0.1, -2));
  expect(series.values.view().buffer).toBe(buffer);
});

test("its values are instances of the public classes", () => {
  const frame = parsed(Frame, "22 00");
  const classes = [Message, Leaf, trees.Leaf, Utf8, Bytes, Int64];
  const classesOf = (value) => classes.filter((type) => value instanceof type);
  expect([frame.leaf, frame.text, frame.payload, frame.leaf.wide, {}].map(classesOf)).toEqual([
    [Message, Leaf],
    [Utf8],
    [Bytes],
    [Int64],
    [],
  ]);
});

test("strings, bytes and lists pass between the storages, in one budget", () => {
  const ctx = new Context(new FixedAllocator(8192));
  const [tree, struct] = [parsed(trees.Leaf, "12 01 41 1a 02 08 03 22 01 07 28 01", ctx), Leaf.create(ctx)];
  const again = trees.Leaf.create(ctx);
  for (const [to, from] of [
    [struct, tree],
    [again, struct],
  ]) {
    unwrap(
      to.setText(from.text) ||
        to.setData(from.data) ||
        to.mutableNumbers().assign(from.numbers) ||
        to.setWide(from.wide),
    );
    expect(hexOf(to)).toBe(hexOf(tree));
  }
  expect([again.parseFrom(struct.data), again.a, struct.parseFrom(tree.data), struct.a]).toEqual([0, 3, 0, 3]);
  expect([struct.copyFrom(tree), tree.copyFrom(struct)]).toEqual([Status.InvalidArgument, Status.InvalidArgument]);
});

describe("the well-known types", () => {
  test("are copied to and from those of boundbuf/wkt, and equal them", () => {
    const ctx = context();
    const [known, time, wait] = [
      Known.create(ctx),
      parsed(Timestamp, "08 05 10 07", ctx),
      parsed(Duration, "08 09", ctx),
    ];
    unwrap(known.ensureAt().copyFrom(time) || known.mutableWaits().push(wait));
    expect(toJsonString(known)).toBe('{"at":"1970-01-01T00:00:05.000000007Z","waits":["9s"]}');
    const back = Timestamp.create(ctx);
    expect([back.copyFrom(known.at), back.equals(known.at), known.at.equals(back)]).toEqual([Status.Ok, true, true]);
    expect([known.at.copyFrom(wait), back.copyFrom(known.waits.at(0))]).toEqual([
      Status.InvalidArgument,
      Status.InvalidArgument,
    ]);
  });

  test("are moved to and from them, within one context", () => {
    const ctx = context();
    const [known, time] = [Known.create(ctx), parsed(Timestamp, "08 05", ctx)];
    expect([known.ensureAt().moveFrom(time), hexOf(known), hexOf(time)]).toEqual([Status.Ok, "0a 02 08 05", ""]);
    expect([Timestamp.create(context()).moveFrom(known.at), Duration.create(ctx).moveFrom(known.at)]).toEqual([
      Status.InvalidArgument,
      Status.InvalidArgument,
    ]);
    expect([time.moveFrom(known.at), hexOf(known), hexOf(time)]).toEqual([Status.Ok, "0a 00", "08 05"]);
  });

  test("take the default bounds, and have their JSON forms", () => {
    const parcel = Parcel.create(context());
    const text = '{"contents":{"@type":"x/kinds.Known","note":"hi","mask":"a,bC"}}';
    expect(fromJsonString(parcel, text, { types: [Known] })).toBe(Status.Ok);
    expect(toJsonString(parcel, { types: [Known] })).toBe(text);
    expect(parcel.contents.setValue(new Uint8Array(65))).toBe(Status.SizeLimit);
  });
});

describe("what needs growing storage is refused by name:", () => {
  test('unknownFields: "keep"', () => {
    const ctx = context({ unknownFields: "keep" });
    expect([Frame.parse(ctx, [8, 1]), Frame.create(ctx).mergeFrom([8, 1])]).toEqual([
      Status.InvalidArgument,
      Status.InvalidArgument,
    ]);
    expect(describeError(ctx)).toContain('optimize=memory has no room for unknownFields: "keep"');
  });

  test("extensions", async () => {
    const schema = 'syntax = "proto2"; message Base { extensions 9; } extend Base { optional int32 extra = 9; }';
    const { Base, extra } = await generateAndLoad(schema, "optimize=memory");
    const base = Base.create(context({ unknownFields: "keep" }));
    expect([setExtension(base, extra, 1), getExtension(base, extra), hasExtension(base, extra)]).toEqual([
      Status.InvalidArgument,
      Status.InvalidArgument,
      false,
    ]);
    expect(describeError(base.$ctx)).toContain("optimize=memory has no room for extensions");
  });
});

test("framing writes and routes a struct by its id", async () => {
  const schema =
    'syntax = "proto3"; import "boundbuf/options.proto"; message Ping { option (boundbuf.message).id = 7; int32 n = 1; }';
  const { Ping } = await generateAndLoad(schema, "optimize=memory");
  const router = new Router(context());
  const heard: number[] = [];
  unwrap(router.on(Ping, (ping: { n: number }, id) => heard.push(ping.n, id)));
  const writer = new Writer(new Uint8Array(16));
  unwrap(writeFrame(delimited, writer, parsed(Ping, "08 03")));
  new FrameReader(delimited, new Uint8Array(16), (bytes, start, end) => router.onFrame(bytes, start, end, 7)).push(
    writer.view(),
  );
  expect(heard).toEqual([3, 7]);
});
