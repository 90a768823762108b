import { beforeAll, describe, expect, test } from "vitest";
import type { EngineName } from "../../src/bundle/engines.js";
import { encoded, integers, reals, texts, wireCases } from "./inputs.js";
import { deepestFor, entryOf, type Observations, observe, observeOnNode, type Runner } from "./observe.js";
import { BOUNDED_ORACLE, isBounded } from "./schemas.js";
import { stackKiB } from "./stacks.js";

export const behave = 'import { behave } from "./behaviour.js"; export function run() { behave(); }';

const behaveAndNest = entryOf('[...behaviours, ...nesting("default", undefined), ...nesting("largest", 1e6)]');

const oracles = new Map<string, Promise<Observations>>();

/** What `optimize=speed` does on Node, with the schemas that this codec gets. */
export function oracleFor(codec: string): Promise<Observations> {
  const oracle = isBounded(codec) ? BOUNDED_ORACLE : "optimize=speed";
  if (!oracles.has(oracle)) oracles.set(oracle, observeOnNode(behave, oracle));
  return oracles.get(oracle)!;
}

/** Holds one engine and codec to the shared cases, to protobuf-es, and to boundbuf on Node. */
export function describeEngine(engine: Runner, codec: string, target = engine as EngineName): void {
  describe(`${engine}, ${codec}, bundled for ${target}`, () => {
    let seen: Observations;
    let onNode: Observations;
    let deepest: number;
    beforeAll(async () => {
      onNode = await oracleFor(codec);
      ({ seen, deepest } = await observe(engine, target, behaveAndNest, codec, { stackKiB: stackKiB[engine] }));
    });

    test("passes the wire cases, on a new and on a used message", () => {
      const expected = wireCases.flatMap(({ name, type, status, after }) => {
        let result = name === "100 levels of nesting" && deepest < 100 ? "DepthLimit " : `${status} ${after}`;
        // Without a cycle in the schema, the third level is an unknown field.
        if (isBounded(codec) && name.endsWith("levels of nesting")) result = "Ok 6a00";
        return (type === "Wide" ? [name, `${name}, on a used message`] : [name]).map((each) => [each, result]);
      });
      expect(seen.wire).toEqual(Object.fromEntries(expected));
    });

    test("writes, reads, compares and looks up text beyond ASCII", () => {
      const expected = texts.map((string) => `Ok ${encoded({ string })} true true true`);
      expect(seen.text).toEqual({ ...expected, pair: encoded({ string: "a😀" }) });
    });

    test("keeps doubles exact, and rounds floats to the nearest", () => {
      const expected = reals.map(({ whole, power, value }) => {
        const fits = Number.isFinite(Math.fround(value));
        const floats = fits ? { float: Math.fround(value), floats: [value] } : {};
        const bytes = encoded({ double: value, doubles: [value], ...floats });
        return [`${whole}p${power}`, `${fits ? "Ok" : "OutOfRange"} ${bytes} true`];
      });
      expect(seen.reals).toEqual(Object.fromEntries(expected));
    });

    test("keeps 64-bit values exact, and refuses those out of range", () => {
      const expected = integers.map((digits) => {
        const value = BigInt(digits);
        const cuts = [BigInt.asIntN(64, value), BigInt.asUintN(64, value), BigInt.asIntN(32, value)];
        const [int64, uint64, int32] = cuts.map((cut) => (cut === value ? value : 0n));
        const statuses = cuts.map((cut) => (cut === value ? "Ok" : "OutOfRange")).join(" ");
        return [digits, `${statuses} ${encoded({ int64, uint64, int32: Number(int32) })} ${int64} ${uint64}`];
      });
      expect(seen.integers).toEqual(Object.fromEntries(expected));
    });

    test("sets, lists, views and copies every kind of field as on Node", () => {
      expect(seen.setters).toMatchObject({ copies: "true true", "a full writer": "OutputFull", "in use": "0" });
      expect(seen.setters).toEqual(onNode.setters);
    });

    test("converts to and from plain objects and JSON as on Node", () => {
      expect(seen.conversions.object).toBe("Ok true 18446744073709551615 valueOf");
      expect(onNode.conversions["a key named __proto__"]).toBe("__proto__");
      expect(seen.conversions.json).toMatch(/^Ok true \{/);
      // On Espruino, no object has a property of that name.
      const refusal = { "a key named __proto__": "InvalidArgument: byName: no object here can have the key __proto__" };
      expect(seen.conversions).toEqual({ ...onNode.conversions, ...(target === "espruino" && refusal) });
    });

    test("reports and keeps the same as on Node after damaged input", () => {
      expect(Object.values(seen.damage).join()).toMatch(isBounded(codec) ? /InvalidUtf8 at byte/ : /Truncated at byte/);
      expect(seen.damage).toEqual(onNode.damage);
    });

    test("reads and writes through a warm message, from typed input, as on Node", () => {
      const [uint32s, sint32s] = [
        [0, 128, 16384, 4294967295],
        [-1, 64, -2147483648, 2147483647],
      ];
      const expected = {
        texts: Array(texts.length * 2)
          .fill(true)
          .join(" "),
        "lone surrogate": "InvalidUtf8 0",
        sweep: "wrong: ",
        refused: `${"OutOfRange ".repeat(3)}${"InvalidArgument ".repeat(4)}OutOfRange OutOfRange 0`,
        lists: [encoded({ uint32s, sint32s }), ...uint32s, ...sint32s].join(" "),
      };
      expect(onNode.warm).toEqual(expected);
      // njs makes U+FFFD of a lone surrogate before the setter sees it, and Espruino a zero.
      const lone = { njs: "Ok 34", espruino: "Ok 32" }[target as string] ?? expected["lone surrogate"];
      expect(seen.warm).toEqual({ ...expected, "lone surrogate": lone });
      // With bounds, some of the inputs are over them.
      const parsed = Object.values(seen.stream).filter((line) => line.startsWith("Ok"));
      expect(parsed.length).toBeGreaterThan(isBounded(codec) ? 20 : 30);
      // goja writes Go's NaN, whose lowest bit is set.
      const usual = (line: string) =>
        engine === "goja" ? line.replaceAll("010000000000f87f", "000000000000f87f") : line;
      expect(Object.values(seen.stream).map(usual)).toEqual(Object.values(onNode.stream));
    });

    test.each(["default", "largest"])("nests to its %s maxDepth, and answers DepthLimit beyond", (label) => {
      // On njs, the long decoder of this message leaves room for fewer levels.
      expect(deepest).toBe(engine === "njs" && codec === "optimize=speed" ? 2 : deepestFor(target, codec));
      expect(seen.depth[label]).toBe(`${deepest}`);
      for (const shape of ["children", "lists", "maps", "groups", "unknown groups"]) {
        expect(seen.depth[`${shape} to the ${label}`], shape).toMatch(/^Ok( Ok)+$/);
        expect(seen.depth[`${shape} past the ${label}`], shape).toBe("DepthLimit DepthLimit DepthLimit");
      }
      // Comparing and `toObject` have no limit, as they walk without the stack.
      expect(seen.depth[`built past the ${label}`]).toBe(`${"DepthLimit ".repeat(8)}true 0`);
    });
  });
}
