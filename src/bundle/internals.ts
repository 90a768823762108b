// What the bundler takes for granted about the core of the runtime. test/bundle/internals.test.ts has the compiler
// check these lists against the runtime's sources.

import ts from "typescript";
import type { Role } from "./modules.js";

/** Properties of `Field`, `Table`, `Oneof` and `Maker`. The core has these names on nothing else, apart from `Math`. */
export const recordProperties: ReadonlySet<string> = new Set(
  `always bit cell checked child closed container cost defaulted dense fields fixedBytes fixedCount initial keeper make
  isByteString isExplicit isMap isReal isRepeated isUnsigned isWide leastCost
  max maxBytes maxCount members min name narrow number oneof packed reflection required resolve route stem tag type
  verifyUtf8 wire word zeroFill`.split(/\s+/),
);

/** Public properties that the core has on nothing but its own objects, and on `options`. */
export const hiddenUnlessNamed: ReadonlySet<string> = new Set(
  `allocator capacity charge detail error isSafeInteger isZero keyAt MAX_ENCODED_SIZE MAX_FOOTPRINT maxDepth maxElements
  maxMessageBytes maxStringBytes memory moveTo offset peak pinned place size status toNumber used valueAt`.split(/\s+/),
);

/** The classes that can stand behind a public interface. */
export const implementers: ReadonlyMap<string, readonly string[]> = new Map([
  ["Message", ["TreeMessage"]],
  ["MessageAsBytes", ["TreeMessage"]],
  ["Utf8", ["TreeUtf8"]],
  ["Bytes", ["TreeBytes"]],
  ["MutableBytes", ["TreeMutableBytes"]],
]);

/** Methods that lists share with arrays, and that the core calls on no list but through `this` or `super`. */
export const arrayMethods: ReadonlySet<string> = new Set(["filter", "find", "forEach", "map", "push", "some"]);

/** How the core spells a typed array's `set`, and never a list's or a map's. */
export const TYPED_SET: RegExp = /^(bytes|data|target)\d*\.set$/;

/** Public properties of `Context` that only its constructor writes, from the `options` of the same names. */
export const contextSettings: ReadonlySet<string> = new Set(["borrowInput", "unknownFields"]);

/** How codegenv1/define.ts starts a call or an assignment that gives a message an accessor. The group is its verb. */
export const ADDS_ACCESSOR: RegExp = /^(?:add\d*\(|(?:slotsOf\d*\()?prototype\d*\)?\[)"(set|has|clear|ensure|mutable)"/;

/** Whether a property's name, where it stands, is one that only the runtime and generated code know. */
export function isInternal({ text, parent }: ts.Identifier | ts.StringLiteralLike, role: Role): boolean {
  if (/^\$[a-z]/.test(text)) return role !== "user";
  const ofMath = ts.isPropertyAccessExpression(parent) && parent.expression.getText() === "Math";
  return role === "core" && recordProperties.has(text) && !ofMath;
}
