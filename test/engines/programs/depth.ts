import { type Context, isFailure, type Result, Status, statusName, toBytes, unwrap } from "boundbuf";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { assign, toObject } from "boundbuf/object";
import inputs from "./inputs.json";
import type { Kinds } from "./kinds_bb.js";
import { levelsBeyond, roots, unknownFields } from "./nesting.js";
import { fromHex, newContext, newWriter, report } from "./support.js";

/** The program's own frames beneath each call, which the engine's figure leaves room for. */
const CALLER_FRAMES = 8;

const isBounded = unknownFields !== "keep";

const BAD_STRING = [0x72, 1, 0xff];

function beneathCallers(frames: number, work: () => void): void {
  if (frames > 1) beneathCallers(frames - 1, work);
  else work();
}

function prefixed(tag: number[], body: number[]): number[] {
  const head = tag.slice();
  let length = body.length;
  for (; length > 127; length >>= 7) head.push((length & 127) | 128);
  return head.concat([length], body);
}

/** Each wraps a message in as many levels as it says. */
const shapes = [
  { name: "children", type: roots.children, levels: 1, wrap: (body: number[]) => prefixed([0xc2, 2], body) },
  { name: "lists", type: roots.lists, levels: 1, wrap: (body: number[]) => prefixed([0xca, 2], body) },
  { name: "maps", type: roots.maps, levels: 2, wrap: (body: number[]) => prefixed([0xd2, 2], prefixed([0x12], body)) },
  { name: "groups", type: roots.groups, levels: 1, wrap: (body: number[]) => [0xdb, 2].concat(body, [0xdc, 2]) },
  {
    name: "unknown groups",
    type: roots.children,
    levels: 1,
    wrap: (body: number[]) => [0xe3, 2].concat(body, [0xe4, 2]),
  },
];

function operations(type: typeof Kinds, ctx: Context, bytes: number[], damaged: number[]): (() => Status)[] {
  const message = type.create(ctx);
  const other = type.create(ctx);
  return [
    () => message.parseFrom(bytes),
    () => other.mergeFrom(bytes),
    () => {
      // A bounded chain has room for one element in each list.
      if (isBounded) other.clear();
      return other.mergeAtomically(bytes);
    },
    () => message.validate(),
    () => statusOf(toBytes(message)),
    () => other.copyFrom(message),
    () => (message.equals(unwrap(message.clone())) ? Status.Ok : Status.InvalidArgument),
    () => assign(other, unwrap(toObject(message))),
    () => fromJsonString(other, unwrap(toJsonString(message))),
    () => other.moveFrom(message),
    () => {
      other.clear();
      return other.encodedSize() === 0 ? Status.Ok : Status.InvalidArgument;
    },
    // A fault at the bottom has the decoder fail, and the plan look for it.
    () => (other.parseFrom(damaged) === Status.InvalidUtf8 ? Status.Ok : Status.InvalidArgument),
  ];
}

function statusOf(result: Result<object | string | number>): Status {
  return isFailure(result) ? result : Status.Ok;
}

/** The parts of the trial, each of which can run by itself. */
export function nesting(label: string, maxDepth: number | undefined): (() => void)[] {
  return shapes.map((shape) => () => parseNested(label, maxDepth, shape)).concat(() => buildNested(label, maxDepth));
}

function parseNested(
  label: string,
  maxDepth: number | undefined,
  { name, type, levels, wrap }: (typeof shapes)[0],
): void {
  const ctx = newContext({ maxDepth, unknownFields });
  let bytes = fromHex(isBounded ? inputs.smallLeaf : inputs.leaf);
  let damaged = name === "unknown groups" ? [] : BAD_STRING;
  for (let depth = levels; depth <= ctx.maxDepth; depth += levels) {
    bytes = wrap(bytes);
    damaged = wrap(damaged);
  }
  const statuses: string[] = [];
  const run = (operation: () => Status): void => {
    beneathCallers(CALLER_FRAMES, () => statuses.push(statusName(operation())));
  };
  operations(type, ctx, bytes, damaged.concat(BAD_STRING)).forEach(run);
  report("depth", `${name} to the ${label}`, ...statuses.splice(0, statuses.length));
  operations(type, ctx, wrap(bytes), []).slice(0, 3).forEach(run);
  report("depth", `${name} past the ${label}`, ...statuses);
}

/** Setters can nest past the limit. */
function buildNested(label: string, maxDepth: number | undefined): void {
  const ctx = newContext({ maxDepth });
  report("depth", label, ctx.maxDepth);
  const root = roots.children.create(ctx);
  const other = roots.children.create(ctx);
  const levels = ctx.maxDepth + levelsBeyond;
  for (let depth = 0, inner = root; depth < levels; depth++) inner = unwrap(inner.ensureChild());
  const json = `${Array(levels + 1).join('{"child":')}{}${Array(levels + 1).join("}")}`;
  beneathCallers(CALLER_FRAMES, () => {
    const statuses = [
      root.validate(),
      statusOf(root.encodedSize()),
      root.serialize(newWriter(8 * levels)),
      other.copyFrom(root),
      statusOf(root.clone()),
      assign(other, unwrap(toObject(root))),
      statusOf(toJsonString(root)),
      fromJsonString(other, json),
    ];
    const equal = root.equals(root);
    root.release();
    other.release();
    report("depth", `built past the ${label}`, ...statuses.map(statusName), equal, ctx.allocator.used);
  });
}
