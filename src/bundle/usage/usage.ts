// Which methods a program can call on messages, lists and the runtime's other objects. The types answer that as long as
// every such object stays in the script, under a type that says what it is.

import { relative, resolve } from "node:path";
import type ts from "typescript";
import { compile } from "../compile.js";
import type { Linked } from "../link.js";
import type { MemberUse } from "../trim/shake.js";
import { Annotations } from "./annotate.js";
import { type Assignment, assignmentsAt } from "./assignments.js";
import { escapes } from "./escapes.js";
import { assignsToMessage, isUnvouchedCall, membersAt } from "./members.js";
import { Types } from "./types.js";

export interface Usage {
  /** What the user's modules read from such objects; undefined if they, or other code, may read anything. */
  readonly members: MemberUse[] | undefined;
  /** The first place that makes it so, as `file:line:column`. */
  readonly escape?: string;
  /** Whether any code may assign to a message's field, as JavaScript allows. */
  readonly mayAssign: boolean;
  /** Whether any code may make a call that its types refuse, such as `create` without a context. */
  readonly mayMiscall: boolean;
  /** Undefined if any message may be written from any object. */
  readonly assignments?: readonly Assignment[];
}

/** Each pass follows an object through one more untyped function or variable, and takes a compiler run. */
const MAX_PASSES = 6;

export function findUsage(linked: Linked): Usage {
  const annotations = new Annotations();
  for (let pass = 1; ; pass++) {
    const program = compile(annotations.apply(linked));
    const files = [...linked.modules].flatMap(([path, { role }]) =>
      role === "user" ? program.getSourceFile(path)! : [],
    );
    const types = new Types(program, files);
    const members: MemberUse[] = [];
    const escaped = [exportedObject(types, program.getSourceFile(linked.entry)!) ?? []].flat();
    const assignments: Assignment[] = [];
    let mayAssign = false;
    let mayMiscall = false;
    const visit = (node: ts.Node): void => {
      if (escapes(types, node)) escaped.push(node);
      else members.push(...membersAt(types, node));
      assignments.push(...assignmentsAt(types, node));
      mayAssign ||= assignsToMessage(types, node);
      mayMiscall ||= isUnvouchedCall(types, node);
      node.forEachChild(visit);
    };
    files.forEach(visit);
    if (escaped.length === 0) return { members, mayAssign, mayMiscall, assignments };
    if (pass === MAX_PASSES || !annotations.learn(types, escaped)) {
      return {
        members: undefined,
        mayAssign: true,
        mayMiscall: true,
        escape: placeOf(escaped[0]!, linked, annotations),
      };
    }
  }
}

function exportedObject(types: Types, entry: ts.SourceFile): ts.Node | undefined {
  const { checker } = types;
  const module = checker.getSymbolAtLocation(entry);
  const exported = module && checker.getExportsOfModule(module);
  const symbol = exported?.find((each) => types.givesAway(checker.getTypeOfSymbol(each)));
  return symbol && (symbol.declarations?.find((each) => each.getSourceFile() === entry) ?? entry);
}

function placeOf(node: ts.Node, { modules }: Linked, annotations: Annotations): string {
  const path = resolve(node.getSourceFile().fileName);
  const lines = modules
    .get(path)!
    .text.slice(0, annotations.originalPosition(path, node.getStart()))
    .split(/\r\n?|\n/);
  return `${relative(process.cwd(), path)}:${lines.length}:${lines.at(-1)!.length + 1}`;
}
