// Which kinds of field `assign` and `encodeObject` can come to, in a program that has only structs.

import ts from "typescript";
import { layoutPrefix, type ProgramSettings, readLayout } from "../../runtime/bundling.js";
import { LEN } from "../../runtime/protocol/types.js";
import * as layout from "../../runtime/struct/layout.js";
import { type Statement, walk } from "./source.js";
import type { Usage } from "./usage/usage.js";

type AssignSettings = Pick<ProgramSettings, keyof ProgramSettings & `ASSIGNS_${string}`>;

interface Struct {
  readonly kinds: readonly number[];
  /** Those of its fields, and then those of its oneofs. */
  readonly names: readonly string[];
  /** The variables that its layout refers to. */
  readonly inner: readonly string[];
}

export function assignSettings(statements: readonly Statement[], usage: Usage, hasTrees: boolean): AssignSettings {
  // Other entry points of the runtime call `assign` too, and nothing here shows with which messages.
  const assignments = statements.some(({ role }) => role === "runtime") ? undefined : usage.assignments;
  const structs = structsIn(statements);
  const meant = assignments?.map(({ fields }) =>
    [...structs.values()].filter(({ names }) => fields.every((field) => names.includes(field))),
  );
  const isOpen = hasTrees || meant === undefined || meant.some((each) => each.length === 0);
  const reached = new Set(meant?.flat());
  for (const { inner } of reached)
    for (const each of inner.flatMap((name) => structs.get(name) ?? [])) reached.add(each);
  const has = (test: (kind: number) => unknown): boolean =>
    isOpen || [...reached].some(({ kinds }) => kinds.some(test));
  return {
    ASSIGNS_STORED: assignments?.some(({ takesStored }) => takesStored) ?? true,
    ASSIGNS_VALUES: has((kind) => !layout.isNumber(kind & ~layout.IS_REPEATED)),
    ASSIGNS_CHILDREN: has((kind) => kind & layout.IS_CHILD),
    ASSIGNS_LISTS: has((kind) => kind & layout.IS_REPEATED),
    ASSIGNS_MAPS: has((kind) => kind & layout.IS_MAP),
    ASSIGNS_BYTES: has((kind) => (kind & (layout.WIRE | layout.IS_CHILD | layout.IS_TEXT)) === LEN),
    ASSIGNS_ENUMS: has((kind) => kind & layout.IS_ENUM),
    ASSIGNS_ONEOFS: isOpen || [...reached].some(({ kinds, names }) => names.length > kinds.length),
  };
}

/** By the name of each one's layout. */
function structsIn(statements: readonly Statement[]): Map<string, Struct> {
  const structs = new Map<string, Struct>();
  for (const { node: statement } of statements.filter(({ role }) => role === "generated")) {
    walk(statement, (node) => {
      if (!ts.isVariableDeclaration(node) || !node.name.getText().startsWith(layoutPrefix)) return;
      const { initializer } = node;
      const [table, names, ...rest] =
        initializer && ts.isArrayLiteralExpression(initializer) ? initializer.elements : [];
      if (!table || !names || !ts.isStringLiteral(table) || !ts.isStringLiteral(names)) return;
      const inner = rest.filter(ts.isIdentifier).map(({ text }) => text);
      structs.set(node.name.getText(), { kinds: readLayout(table.text).kinds, names: names.text.split(" "), inner });
    });
  }
  return structs;
}
