// All that `boundbuf bundle` relies on in the runtime, beyond what the language promises. The bundler finds things by
// these names and by no others, and each has a type that a rename breaks. What a type cannot say is checked by
// test/bundle/contract.test.ts. No program imports this file.

import type * as define from "./codegenv1/define.js";
import type * as link from "./codegenv1/link.js";
import type * as rows from "./codegenv1/rows.js";
import type * as struct from "./codegenv1/struct.js";
import type * as merge from "./fields/merge.js";
import type * as host from "./host/host.js";
import type * as native from "./host/native.js";
import type * as program from "./host/program.js";
import type { Allocator, Block } from "./memory/allocator.js";
import type * as context from "./memory/context.js";
import type * as error from "./memory/error.js";
import type { ErrorReport } from "./memory/error-report.js";
import type { MapField } from "./message/collections.js";
import type { Message, MessageClass } from "./message/message.js";
import type * as plain from "./object/index.js";
import type { Integer64 } from "./protocol/int64.js";
import type * as scan from "./protocol/scan.js";
import type * as accessors from "./struct/accessors.js";
import type * as structBytes from "./struct/handles/bytes.js";
import type * as structList from "./struct/handles/list.js";
import type * as structMap from "./struct/handles/map.js";
import type * as structText from "./struct/handles/text.js";
import type * as layout from "./struct/layout.js";
import { CHECKED, COLUMNS, DEPTH, FIRST_ROW, KIND } from "./struct/layout.js";
import type * as structMessage from "./struct/message.js";
import type * as shape from "./struct/shape.js";
import { Shape } from "./struct/shape.js";
import type * as twins from "./struct/twins.js";
import type * as treeMessage from "./tree/message.js";
import type * as table from "./tree/table.js";
import type * as treeBytes from "./tree/values/bytes.js";
import type * as treeList from "./tree/values/list.js";
import type * as treeMap from "./tree/values/map.js";
import type * as treeText from "./tree/values/utf8.js";
import type * as treeSteps from "./tree/write-steps.js";

/** A function or a class of the runtime. */
type Name = keyof (typeof context &
  typeof define &
  typeof link &
  typeof merge &
  typeof rows &
  typeof scan &
  typeof shape &
  typeof struct &
  typeof structBytes &
  typeof structList &
  typeof structMap &
  typeof structMessage &
  typeof structText &
  typeof table &
  typeof treeBytes &
  typeof treeList &
  typeof treeMap &
  typeof treeMessage &
  typeof treeSteps &
  typeof treeText &
  typeof twins);

/** The keys of `T` whose values are of the type `V`. */
type KeysOf<T, V> = { [K in keyof T]: T[K] extends V ? K : never }[keyof T];

// Modules, by their paths from this folder.

/**
 * The core, for which the rest of this file holds. Defining its functions, classes and constants has no effect, and
 * neither has reading a property there. It calls no accessor of a generated message by name.
 */
export const core: readonly string[] = [
  "classes",
  "codegenv1",
  "fields",
  "host",
  "memory",
  "message",
  "object",
  "protocol",
  "status",
  "struct",
  "tree",
];

/** An extension has a `number`, as a field has, but programs read it. */
export const notCore: readonly string[] = ["message/extension"];

export const modules: Readonly<Record<"top" | "host" | "plainHost" | "plainData", string>> = {
  /** It marks the runtime's folder, wherever `runtime=emit` has put that. */
  top: "status",
  host: "host/host",
  /** Takes the place of `host` on an engine without typed arrays. */
  plainHost: "host/host-plain",
  /** Its types are those of what `toObject` gives and `assign` takes. */
  plainData: "object/types",
};

// Constants that the bundler sets. Each is declared with a literal, and in no module but these.

export const settable: readonly string[] = ["host", "struct/layout"];

type Host = typeof host & typeof native;

export type EngineSettings = Partial<Pick<Host, KeysOf<Host, number | boolean>>>;
export type ProgramSettings = typeof program;

/** The flags in a field's kind that are only ever masks, so one that no field of a program has can be 0. */
export const kindFlags: readonly (keyof typeof layout)[] = [
  "FILLS_ZEROS",
  "HAS_FIXED_BYTES",
  "HAS_FIXED_COUNT",
  "IS_BOOL",
  "IS_CHILD",
  "IS_CLOSED",
  "IS_ENUM",
  "IS_EXPLICIT",
  "IS_MAP",
  "IS_NARROW",
  "IS_PACKED",
  "IS_REAL",
  "IS_REQUIRED",
  "IS_UNCHECKED",
  "IS_ZIGZAG",
];

/** Generated code declares each layout as a variable whose name starts so. */
export const layoutPrefix: string = "$layout_";

/** What the first string of a layout says: each field's kind, and two numbers of the struct as a whole. */
export function readLayout(text: string): { kinds: number[]; depth: number; isChecked: boolean } {
  // What the table refers to makes no difference here.
  const { $rows: numbers } = new Shape([text, "", ...text.split("").map(() => ({}))], {});
  const kinds = [...numbers].filter((_, index) => index >= FIRST_ROW && index % COLUMNS === KIND);
  return { kinds, depth: numbers[DEPTH]!, isChecked: numbers[CHECKED] !== 0 };
}

// Functions and classes.

export const names: Readonly<
  Record<
    | "context"
    | "treeTable"
    | "structClass"
    | "wellKnown"
    | "fieldNames"
    | "fieldNameText"
    | "tableClass"
    | "linkCodec"
    | "childRow"
    | "groupRow"
    | "varint",
    Name
  >
> = {
  /** Nothing makes a context but a `new` of this class, whose second parameter is the options. */
  context: "Context",
  /** Every message of object storage needs this, and every message of struct storage the next. */
  treeTable: "$table",
  structClass: "$struct",
  /** The layout of a well-known type calls this. Outside the core, the runtime calls accessors of these types alone. */
  wellKnown: "$wellKnown",
  /** Only these two read the second string of a layout. */
  fieldNames: "namesOf",
  fieldNameText: "nameTextOf",
  /** Makes a class of `optimize=size`. */
  tableClass: "$define",
  /** Takes a class of `optimize=speed`, and a function that returns its table and its methods as one literal. */
  linkCodec: "$link",
  /** The third argument of each of these two is the child's class. */
  childRow: "$message",
  groupRow: "$group",
  /** A decoder of `optimize=speed` calls this once for each varint field. */
  varint: "finishVarint",
};

/** The static method that makes an empty message. Its first parameter is the context. */
export const createMethod: keyof MessageClass = "create";

/**
 * The functions that write a plain object into a message, with the positions of that message or its class, and of the
 * object. The core calls them on behalf of no other, and it changes no object that a program gives it.
 */
export const assigners: Partial<Record<keyof typeof plain, { readonly target: number; readonly source: number }>> = {
  assign: { target: 0, source: 1 },
  encodeObject: { target: 1, source: 2 },
};

/** Nothing else takes a map's entries out of their order, and the core never calls it. */
export const deleteMethod: keyof structMap.StructMap = "delete";

/** The method that decodes. Its fourth parameter is the depth that is left. */
export const decodeMethod: keyof link.$Linked = "$decode";

/** A program learns of a failure's place from this property of a context, or from the function that puts it into words. */
export const errorReaders: { readonly member: keyof context.Context; readonly describer: keyof typeof error } = {
  member: "error",
  describer: "describeError",
};

/** The member that every message and every part of one has. */
export const contextMember: keyof Message & string = "$ctx";

/** In the functions of this name, a call or an assignment that starts a name with a verb does nothing but add that accessor. */
export const addsAccessors: keyof typeof accessors = "addAccessors";
export const accessorVerbs: readonly string[] = ["set", "has", "clear", "ensure", "mutable"];

/** The classes behind each public interface. Their subclasses count too. */
export const implementers: Readonly<Record<"Message" | "Utf8" | "Bytes" | "List" | "MapField", readonly Name[]>> = {
  Message: ["TreeMessage", "StructMessage"],
  Utf8: ["TreeUtf8", "StructUtf8"],
  Bytes: ["TreeBytes", "StructBytes"],
  List: ["Container", "StructList"],
  MapField: ["EntryList", "StructMap"],
};

// Members.

/** What a program writes for each key of a method that is a symbol. Only Node's console looks for the first. */
export const symbolKeys: Readonly<Record<KeysOf<typeof host, symbol>, string | undefined>> = {
  INSPECT: undefined,
  DISPOSE: "Symbol.dispose",
  ITERATOR: "Symbol.iterator",
  HAS_INSTANCE: "Symbol.hasInstance",
};

/** Members that arrays have too. The core reads them on its own objects only through `this`, `super` or `sharedCalls`. */
export const sharedMethods: readonly (keyof unknown[] | keyof Uint8Array)[] = [
  "byteLength",
  "filter",
  "find",
  "forEach",
  "map",
  "push",
  "set",
  "some",
];

/** A script that has `user` needs this method of this class, or without `owner`, of every class. */
export const sharedCalls: readonly { user: Name; owner?: Name; method: keyof table.Table | keyof treeMap.EntryList }[] =
  [
    { user: "Table", owner: "Table", method: "find" },
    { user: "writeTreeSteps", owner: "EntryList", method: "set" },
    { user: "merge", method: "push" },
    { user: "merge", method: "set" },
  ];

/** Properties of the field tables, which no program sees. The core has these names on nothing else, apart from `Math`. */
export const recordProperties: readonly (keyof (table.Field &
  table.Table &
  table.LazyTable &
  table.Oneof &
  table.Maker<unknown>))[] = [
  "always",
  "bit",
  "cell",
  "checked",
  "child",
  "closed",
  "container",
  "cost",
  "defaulted",
  "dense",
  "fields",
  "fixedBytes",
  "fixedCount",
  "initial",
  "isByteString",
  "isEntry",
  "isExplicit",
  "isMap",
  "isPackable",
  "isReal",
  "isRepeated",
  "isUnsigned",
  "isWide",
  "keeper",
  "leastCost",
  "make",
  "max",
  "maxBytes",
  "maxCount",
  "members",
  "min",
  "name",
  "narrow",
  "number",
  "oneof",
  "packed",
  "reflection",
  "required",
  "resolve",
  "stem",
  "tag",
  "type",
  "verifyUtf8",
  "wire",
  "word",
  "zeroFill",
];

/** Public properties that the core has on nothing but its own objects, and on a context's options. */
export const ownProperties: readonly (keyof (Allocator &
  Block &
  context.Context &
  ErrorReport &
  Integer64 &
  MapField<unknown, unknown> &
  MessageClass))[] = [
  "allocator",
  "borrowInput",
  "capacity",
  "charge",
  "detail",
  "error",
  "isSafeInteger",
  "isZero",
  "keyAt",
  "MAX_ENCODED_SIZE",
  "MAX_FOOTPRINT",
  "maxDepth",
  "maxElements",
  "maxMessageBytes",
  "maxStringBytes",
  "memory",
  "moveTo",
  "offset",
  "peak",
  "pinned",
  "place",
  "size",
  "status",
  "toNumber",
  "unknownFields",
  "used",
  "valueAt",
];

/** Public properties of a context that only its constructor writes, from the options of the same names. */
export const contextSettings: readonly (keyof context.Context & keyof context.ContextOptions)[] = [
  "borrowInput",
  "unknownFields",
];
