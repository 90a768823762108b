import { describeError, FixedAllocator, Status, statusName, toBytes, unwrap, Writer } from "boundbuf";
import { describe, expect, test } from "vitest";
import { context } from "../support/messages.js";
import { int, len } from "../support/wire.js";
import { builds } from "./support.js";

const NOT_UTF8 = [0xff];
const bytesOf = (message) => [...unwrap(toBytes(message))];

describe.each(builds)("guarantee 3, an occurrence commits whole or not at all: %s", (_, types) => {
  const { Tree, Bounded, Need, Legacy } = types;

  /** Merges `bad` after `good`, in one call and in two, and expects no trace of it. */
  function expectRefused(type, good: number[], bad: number[], status: string, budget = 1 << 16) {
    const fresh = () => type.create(context({}, new FixedAllocator(budget)));
    const expected = fresh();
    unwrap(expected.parseFrom(good));
    const [inTwo, inOne, replaced] = [fresh(), fresh(), fresh()];
    unwrap(inTwo.mergeFrom(good));
    expect(statusName(inTwo.mergeFrom(bad))).toBe(status);
    expect(statusName(inOne.mergeFrom([...good, ...bad]))).toBe(status);
    expect(statusName(replaced.parseFrom([...good, ...bad]))).toBe(status);
    for (const message of [inTwo, inOne, replaced]) {
      expect(bytesOf(message)).toEqual(bytesOf(expected));
      expect(JSON.stringify(message)).toBe(JSON.stringify(expected));
    }
    return inTwo;
  }

  test("keeps earlier occurrences, and reads none after the one that fails", () => {
    const message = expectRefused(Tree, int(1, 5), [...len(2, NOT_UTF8), ...int(1, 6)], "InvalidUtf8");
    expect(message.id).toBe(5);
  });

  test("keeps a string's old value when the new one is cut short, ill-formed or too long", () => {
    expectRefused(Bounded, len(1, "old"), len(1, "new").slice(0, -1), "Truncated");
    expectRefused(Bounded, len(1, "old"), len(1, "ne", NOT_UTF8), "InvalidUtf8");
    expect(`${expectRefused(Bounded, len(1, "old"), len(1, "longer"), "SizeLimit").text}`).toBe("old");
  });

  test("keeps bytes when the budget cannot hold the new ones", () => {
    const message = expectRefused(Tree, len(3, [1, 2]), len(3, Array(600).fill(9)), "OutOfMemory", 512);
    expect([...message.data.view()]).toEqual([1, 2]);
  });

  test("leaves absent bytes absent", () => {
    expect(expectRefused(Bounded, [], len(3, [1, 2, 3]), "WrongFixedSize").hasKey()).toBe(false);
  });

  test("keeps the old oneof case when the new member is cut short", () => {
    const message = expectRefused(Tree, len(10, [7]), len(11, int(1, 1), [0x08]), "Truncated");
    expect([message.choiceCase, message.pickTree, message.pickData.at(0)]).toEqual(["pickData", undefined, 7]);
  });

  test("starts a oneof's child anew when another member came between", () => {
    const message = unwrap(Tree.parse(context(), [...len(11, int(1, 1)), ...len(10), ...len(11, len(2, "b"))]));
    expect(bytesOf(message)).toEqual(len(11, len(2, "b")));
  });

  test("merges a second occurrence of a child into it, at any depth", () => {
    const first = len(6, int(1, 1), len(6, len(2, "a"), len(4, [1])));
    const message = unwrap(Tree.parse(context(), [...first, ...len(6, len(6, int(1, 2), len(4, [2])))]));
    expect(bytesOf(message)).toEqual(len(6, int(1, 1), len(6, int(1, 2), len(2, "a"), len(4, [1, 2]))));
  });

  test("shows nothing of a child's second occurrence that fails deep inside", () => {
    const good = len(6, int(1, 1), len(10, [1]), len(6, len(2, "a"), len(4, [1]), len(9, int(1, 1), len(2, [1]))));
    const changes = [len(2, "b"), len(4, [2]), len(7), len(9, int(1, 1), len(2, [2])), len(9, int(1, 2))];
    expectRefused(Tree, good, len(6, int(1, 2), len(11), len(6, ...changes, len(5, NOT_UTF8))), "InvalidUtf8");
  });

  test("leaves an absent child absent", () => {
    expect(expectRefused(Tree, [], len(6, int(1, 1), [0]), "InvalidTag").hasNext()).toBe(false);
  });

  test("adds all of a packed run or none of it", () => {
    expectRefused(Tree, len(4, [1]), len(4, [2, 3, 0x80]), "Truncated");
    expect([...expectRefused(Bounded, len(4, [1]), len(4, [2, 3, 4]), "CountLimit").few]).toEqual([1]);
  });

  test("adds only complete elements to a list", () => {
    expectRefused(Tree, len(5, "a"), len(5, "b", NOT_UTF8), "InvalidUtf8");
    expect(expectRefused(Tree, len(7), len(7, int(1, 1), [0x12]), "Truncated").children.length).toBe(1);
  });

  test("adds only complete entries to a map", () => {
    const message = expectRefused(Bounded, [], len(7, len(1, "k"), len(2, "longer")), "SizeLimit");
    expect([message.labels.size, message.labels.has("k")]).toEqual([0, false]);
  });

  test("leaves the value under a key alone when a bad entry has that key", () => {
    const entry = (...value: number[][]) => len(8, len(1, "k"), len(2, ...value));
    const message = expectRefused(Tree, entry(int(1, 1)), entry(int(1, 2), len(2, NOT_UTF8)), "InvalidUtf8");
    expect(message.named.get("k").id).toBe(1);
  });

  test("replaces the value under a key in a full map, and keeps its place", () => {
    const entry = (key: string, value: string) => len(7, len(1, key), len(2, value));
    const full = [...entry("a", "1"), ...entry("b", "2"), ...entry("a", "3")];
    expect(bytesOf(expectRefused(Bounded, full, entry("c", "4"), "CountLimit"))).toEqual([
      ...entry("a", "3"),
      ...entry("b", "2"),
    ]);
  });

  test("checks a fixed list's count at the end of the call, and undoes nothing for it", () => {
    const message = Bounded.create(context());
    expect(message.parseFrom([...int(5, 2), ...len(1, "a"), ...int(5, 4)])).toBe(Status.Ok);
    expect(message.parseFrom(int(5, 2))).toBe(Status.WrongFixedSize);
    expect([...message.pair]).toEqual([1]);
    expect(message.encodedSize()).toBe(Status.WrongFixedSize);
    expect(message.serialize(new Writer(new Uint8Array(64)))).toBe(Status.WrongFixedSize);
    expect(message.mergeFrom(int(5, 4))).toBe(Status.Ok);
  });

  test("checks required fields at the end of the call, in children too", () => {
    const message = Legacy.create(context());
    expect(message.mergeFrom(len(12, int(1, 1)))).toBe(Status.MissingRequired);
    expect([message.need.id, message.$ctx.error.path]).toEqual([1, [12, 2]]);
    expect(message.mergeFrom(len(12, len(2, "n")))).toBe(Status.Ok);
  });

  test("mergeAtomically takes nothing from input that fails at its end, or at the final check", () => {
    const message = unwrap(Need.parse(context(), [...int(1, 1), ...len(2, "a")]));
    const before = bytesOf(message);
    expect(message.mergeAtomically([...int(1, 2), 0x12])).toBe(Status.Truncated);
    expect(message.mergeAtomically([...int(1, 2), ...len(3, int(1, 3))])).toBe(Status.MissingRequired);
    expect(bytesOf(message)).toEqual(before);
    expect([message.mergeAtomically(int(1, 2)), message.id]).toEqual([Status.Ok, 2]);
  });

  test("reports the innermost failing occurrence, as an index into the input", () => {
    const ctx = context();
    const input = [9, 9, 9, ...len(1, "a"), ...len(10, len(9, len(1, "longer")))];
    expect(Bounded.create(ctx).parseFrom(input, 3)).toBe(Status.SizeLimit);
    expect([ctx.error.status, ctx.error.offset, ctx.error.path]).toEqual([Status.SizeLimit, 10, [10, 9, 1]]);
    expect(describeError(ctx)).toBe("SizeLimit at byte 10, field 10.9.1");
    expect(() => unwrap(Status.SizeLimit, ctx)).toThrow("SizeLimit at byte 10, field 10.9.1");
  });
});
