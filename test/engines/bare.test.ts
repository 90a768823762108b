import { describe, expect, test } from "vitest";
import { allCodecs } from "../support/generate.js";
import { observeOnNode } from "./observe.js";
import { standIns } from "./stand-ins.js";
import { behave, oracleFor } from "./suite.js";

describe.each(allCodecs)("guarantee 9, %s", (codec) => {
  test("needs only the built-ins that the guarantee names", async () => {
    expect(await observeOnNode(behave, codec, "bare, with symbols")).toEqual(await oracleFor(codec));
  });

  test("works when all that exists at load is frozen", async () => {
    expect(await observeOnNode(behave, codec, "frozen")).toEqual(await oracleFor(codec));
  });
});

test("the bare stand-in lacks what the microcontroller engines lack", () => {
  const lacked = `this.DataView, this.Symbol, this.Map, this.BigInt, ArrayBuffer.isView, Object.freeze, Math.imul,
    Object.getOwnPropertyDescriptor, bytes.fill, bytes.slice, bytes.copyWithin, [].fill, "".startsWith`;
  const script = `var bytes = new Uint8Array(1); function run() { print([${lacked}, 1].join("")); }`;
  expect(standIns.bare(script)).toBe("1\n");
});

test("the frozen stand-in reaches what a module keeps to itself", () => {
  expect(() => standIns.frozen("var cache = { inner: {} }; function run() { cache.inner.a = 1; }")).toThrow(
    "extensible",
  );
  expect(() => standIns.frozen("class A {} function run() { A.prototype.a = 1; }")).toThrow("extensible");
});
