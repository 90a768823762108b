import { stripVTControlCharacters } from "node:util";
import { processError } from "@vitest/utils/error";
import { unwrap } from "boundbuf";
import { assign } from "boundbuf/object";
import { messageEquality } from "boundbuf/testing";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { allCodecs, generateAndLoad } from "../support/generate.js";
import { newContext } from "../support/messages.js";

const schema = `syntax = "proto3";
  message Point { int32 x = 1; }
  message Other { int32 x = 1; }
  message Item { string name = 1; bytes raw = 2; int64 id = 3; repeated Point points = 4; map<string, Point> named = 5; }`;

// A tester cannot be taken back, and the files of this suite share their `expect`.
let isOn = false;
expect.addEqualityTesters([
  function (...args) {
    return isOn ? messageEquality.apply(this, args) : undefined;
  },
]);
beforeAll(() => {
  isOn = true;
});
afterAll(() => {
  isOn = false;
});

describe.each(allCodecs)("%s", async (codec) => {
  const { Item, Other, Point } = await generateAndLoad(schema, `${codec},default_max_bytes=8,default_max_count=3`);
  const fields = { name: "north", raw: [1, 2], id: 7, points: [{ x: 1 }], named: { a: { x: 2 }, b: { x: 0 } } };

  function item(...inits) {
    const message = Item.create(newContext());
    for (const init of inits) unwrap(assign(message, init));
    return message;
  }

  it("finds two messages equal whatever their contexts, past contents and order of keys", () => {
    const reused = item({ name: "longer", points: [{}, {}] }, { ...fields, named: { b: {}, a: { x: 2 } } });
    expect(reused).toEqual(item(fields));
    expect({ inside: [reused, reused.points, reused.named] }).toStrictEqual({
      inside: [item(fields), item(fields).points, item(fields).named],
    });
  });

  it.each([{ name: "south" }, { raw: [1, 3] }, { id: 8 }, { points: [{ x: 2 }] }, { named: { a: { x: 2 } } }])(
    "tells them apart by %j",
    (change) => {
      const [name] = Object.keys(change);
      const changed = item({ ...fields, ...change });
      expect(changed).not.toEqual(item(fields));
      expect(changed).not.toEqual(fields);
      expect(changed[name]).not.toEqual(item(fields)[name]);
    },
  );

  it("tells types apart", () => {
    expect(Point.create(newContext())).not.toEqual(Other.create(newContext()));
  });

  it("compares with plain data", () => {
    expect(item(fields)).toStrictEqual(fields);
    expect(item(fields)).toEqual({ ...fields, raw: Uint8Array.of(1, 2), id: 7n, points: [{ x: expect.any(Number) }] });
    expect(item(fields)).toMatchObject({ name: "north", id: "7" });
    expect(item(fields)).not.toMatchObject({ name: "south" });
  });

  it("leads to a difference that shows the fields and nothing else", () => {
    let diff = "";
    try {
      expect(item(fields)).toEqual(item({ ...fields, name: "south" }));
    } catch (error) {
      diff = stripVTControlCharacters(processError(error).diff);
    }
    expect(diff.match(/^[-+] {2,}.*/gm)).toEqual(['-   "name": "south",', '+   "name": "north",']);
    expect(diff).not.toContain("$");
  });
});
