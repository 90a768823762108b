// The runtime has constants for what the bundler knows of a program. With them set, the code that they rule out is dead.

import ts from "typescript";
import {
  accessorVerbs,
  deleteMethod,
  errorReaders,
  implementers,
  kindFlags,
  names,
  type ProgramSettings,
  readLayout,
} from "../../runtime/bundling.js";
import { stemOf } from "../../runtime/message/facts.js";
import * as layout from "../../runtime/struct/layout.js";
import { assignSettings } from "./assign-settings.js";
import { isCallOf, isNamed } from "./internals.js";
import { declaredName, propertyUse, type Statement, walk } from "./source.js";
import type { Usage } from "./usage/usage.js";

/** By the name of the constant. */
export type Settings = Readonly<Record<string, number | boolean | string | undefined>>;

/** `statements` are those of the program as it is linked without any of these settings. */
export function settingsFor(statements: readonly Statement[], usage: Usage): Settings {
  const has = (name: string): boolean =>
    statements.some(({ node, role }) => role === "core" && isNamed(declaredName(node), name));
  const layouts = layoutsIn(statements);
  const tables = layouts.map(([table]) => readLayout(table));
  const accessors = usedAccessors(usage, new Set(layouts.flatMap(([, fields]) => fields.split(" "))));
  const program: ProgramSettings = {
    MAY_HAVE_TREES: has(names.treeTable),
    MAY_HAVE_STRUCTS: has(names.structClass),
    MAY_ASSIGN_FIELDS: usage.mayAssign,
    MAY_MISCALL: usage.mayMiscall,
    MAY_READ_ERRORS:
      has(errorReaders.describer) || (usage.members?.some(({ name }) => name === errorReaders.member) ?? true),
    USED_ACCESSORS: accessors && (accessors.length > 0 ? ` ${accessors.join(" ")} ` : ""),
    MAY_USE_HANDLES: accessors?.some((name) => !isOfNumbers(name, layouts)) ?? true,
    MAY_DELETE_KEYS:
      statements.some(({ role }) => role === "runtime") ||
      (usage.members?.some(({ name }) => name === deleteMethod) ?? true),
    MAY_CHECK_STRUCTS: tables.some(({ isChecked }) => isChecked),
    STRUCT_DEPTH: Math.max(0, ...tables.map(({ depth }) => depth || 0)),
    ...assignSettings(statements, usage, has(names.treeTable)),
  };
  const kinds = tables.flatMap((table) => table.kinds).reduce((all, kind) => all | kind, 0);
  const unused = Object.entries(layout).filter(
    ([name, flag]) => kindFlags.includes(name as never) && !(Number(flag) & kinds),
  );
  return { ...program, ...Object.fromEntries(unused.map(([name]) => [name, 0])) };
}

/** Adds what helpers such as `timestampDate` read from the structs of well-known types, on the program's behalf. */
export function withHelperUses(usage: Usage, statements: readonly Statement[]): Usage {
  const wellKnown = statements.filter(({ node: statement }) => {
    let isWellKnown = false;
    walk(statement, (node) => {
      isWellKnown ||= isCallOf(node, names.wellKnown);
    });
    return isWellKnown;
  });
  const fields = layoutsIn(wellKnown).flatMap(([, text]) => text.split(" "));
  const accessors = new Set(fields.flatMap((field) => [field, ...accessorVerbs.map((verb) => verb + stemOf(field))]));
  const used = new Set<string>();
  for (const { node: statement } of statements.filter(({ role }) => role === "runtime")) {
    walk(statement, (node) => {
      if (ts.isIdentifier(node) && accessors.has(node.text) && propertyUse(node)) used.add(node.text);
    });
  }
  const added = [...used].flatMap((name) => implementers.Message.map((owner) => ({ name, owner })));
  return { ...usage, members: usage.members?.concat(added) };
}

/** The verb of an accessor's name, such as "set". */
export function verbOf(name: string): string | undefined {
  return accessorVerbs.find((verb) => name.startsWith(verb) && /^[^a-z]/.test(name.slice(verb.length)));
}

/** The two strings that open each layout. Another array that starts so can only make the script keep more. */
function layoutsIn(statements: readonly Statement[]): [table: string, fields: string][] {
  const layouts: [string, string][] = [];
  for (const { node: statement } of statements.filter(({ role }) => role === "generated")) {
    walk(statement, (node) => {
      const [table, fields] = ts.isArrayLiteralExpression(node) ? node.elements : [];
      if (table && fields && ts.isStringLiteral(table) && ts.isStringLiteral(fields))
        layouts.push([table.text, fields.text]);
    });
  }
  return layouts;
}

function usedAccessors({ members }: Usage, fields: ReadonlySet<string>): string[] | undefined {
  const messages: readonly (string | undefined)[] = [...implementers.Message, undefined];
  const used = members?.filter(({ name, owner }) => messages.includes(owner) && (fields.has(name) || verbOf(name)));
  return used && [...new Set(used.map(({ name }) => name))].sort();
}

/** Whether every field that can have an accessor of this name is a singular number or bool. */
function isOfNumbers(accessor: string, layouts: readonly [table: string, fields: string][]): boolean {
  const verb = verbOf(accessor);
  if (verb === "has" || verb === "clear") return true;
  // A stem that is taken gains a suffix, so any field whose stem the name starts with may be the one.
  const isMeant = (field: string): boolean => field === accessor || accessor.startsWith(verb + stemOf(field));
  return layouts.every(([table, fields]) => {
    const { kinds } = readLayout(table);
    return fields
      .split(" ")
      .every((field, index) => !isMeant(field) || layout.isNumber(kinds[index] ?? layout.IS_CHILD));
  });
}
