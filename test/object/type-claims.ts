// Compiled beside the generated file by types.test.ts, and never run.

import { type Failure, unwrap } from "boundbuf";
import {
  assign,
  decodeObject,
  encodeObject,
  type MessageInit,
  type ObjectOptions,
  type PlainObject,
  toObject,
} from "boundbuf/object";
import { Leaf, type Mode, type Tree } from "./shapes_bb.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<A>(value: A): { is<B>(...proof: Same<A, B> extends true ? [] : [never]): void };

declare const tree: Tree;
declare const leaf: Leaf;
declare const anyOptions: ObjectOptions;
declare const somePaths: string[];

typeOf(toObject(leaf)).is<{ text: string; stamp: string } | Failure>();
// @ts-expect-error: the check itself can fail
typeOf(toObject(leaf)).is<{ text: string; stamp: number } | Failure>();
typeOf(unwrap(toObject(leaf, { int64: "bigint" }))).is<{ text: string; stamp: bigint }>();
typeOf(unwrap(toObject(leaf, anyOptions))).is<{ text?: string; stamp?: string | number | bigint }>();
typeOf(unwrap(toObject(leaf, { paths: somePaths }))).is<{ text?: string; stamp?: string }>();

const plain = unwrap(toObject(tree));
typeOf(plain).is<{
  count: number;
  flag?: boolean;
  id: string;
  name: string;
  blob: Uint8Array;
  mode: Mode;
  leaf?: PlainObject<Leaf>;
  reals: number[];
  tags: string[];
  trees: PlainObject<Tree>[];
  totals: { [key: string]: string };
  leaves: { [key: string]: PlainObject<Leaf> };
  modes: { [key: string]: Mode };
  blobs: { [key: string]: Uint8Array };
  history: Mode[];
  clear$?: number;
  ratio?: number;
  next?: PlainObject<Tree>;
}>();

const other = unwrap(toObject(tree, { int64: "number", bytes: "array", enums: "name" }));
typeOf(other.next!.blobs).is<{ [key: string]: number[] }>();
typeOf(other.trees[0]!.id).is<number>();
typeOf(other.history).is<(Mode | string)[]>();
typeOf(other.count).is<number>();

const some = unwrap(toObject(tree, { paths: ["count", "leaf", "trees.leaf.text", "leaves.stamp"] }));
typeOf(some).is<{
  count: number;
  leaf?: { text: string; stamp: string };
  trees: { leaf?: { text: string } }[];
  leaves: { [key: string]: { stamp: string } };
}>();

// @ts-expect-error: no such field
toObject(tree, { paths: ["leaf.txt"] });
// @ts-expect-error: a number has no fields
toObject(tree, { paths: ["count.x"] });
// @ts-expect-error: no such form
toObject(tree, { int64: "long" });

assign(tree, plain);
assign(tree, other);
assign(tree, some);
assign(tree, { id: 1n, name: leaf.text, reals: new Float32Array(2), tags: tree.tags, leaves: { 1: { stamp: 2 } } });
export const init: MessageInit<Tree> = { flag: undefined, next: { next: { mode: 1 } } };

// @ts-expect-error: no such field
assign(tree, { leaf: { txt: "" } });
// @ts-expect-error: a wrong type
assign(tree, { count: "1" });
// @ts-expect-error: a string is not a list
assign(tree, { tags: "ab" });
// @ts-expect-error: the case of a oneof is not a field
assign(tree, { choiceCase: "ratio" });
// @ts-expect-error: a message of another type
assign(tree, { leaf: tree });
// @ts-expect-error: null has no meaning without the option
assign(tree, { leaf: null });
// @ts-expect-error: a Date is for a Timestamp
assign(tree, { leaf: new Date() });

assign(tree, { leaf, trees: tree.trees, totals: new Map([["a", 1]]), leaves: new Map([[1, leaf]]), modes: tree.modes });
assign(tree, { leaf: null, count: null, trees: [null] }, { nulls: "empty" });

const ctx = tree.$ctx;
typeOf(decodeObject(ctx, Leaf, [])).is<{ text: string; stamp: string } | Failure>();
typeOf(unwrap(decodeObject(ctx, Leaf, [], { int64: "bigint", paths: ["stamp"] }))).is<{ stamp: bigint }>();
typeOf(encodeObject(ctx, Leaf, { text: null }, { nulls: "absent" })).is<Uint8Array | Failure>();
// @ts-expect-error: no such field
encodeObject(ctx, Leaf, { txt: "" });
