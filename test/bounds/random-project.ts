// Random nanopb projects: one schema each, with options inline, in a side file and on the command line.

import type { Random } from "../support/random.js";

const integers = "int32 uint32 sint32 int64 uint64 sint64 fixed32 sfixed32 fixed64 sfixed64".split(" ");
const scalars = [...integers, ...integers.slice(0, 6), "bool", "float", ...Array(7).fill(["string", "bytes"]).flat()];

/** Each option, how often it is chosen, and its values. */
const options: [string, number, (string | number)[]][] = [
  ["max_size", 10, [1, 2, 4, 5, 6, 8]],
  ["max_length", 4, [0, 1, 3, 7]],
  ["max_count", 8, [1, 2, 3]],
  ["int_size", 6, ["IS_DEFAULT", "IS_8", "IS_8", "IS_16", "IS_32", "IS_64"]],
  ["enum_intsize", 2, ["IS_DEFAULT", "IS_8", "IS_16", "IS_32"]],
  ["fixed_length", 2, ["true", "true", "false"]],
  ["fixed_count", 1, ["true", "true", "false"]],
  ["type", 4, ["FT_DEFAULT", "FT_CALLBACK", "FT_POINTER", "FT_POINTER", "FT_IGNORE", "FT_INLINE"]],
  ["fallback_type", 1, ["FT_POINTER", "FT_CALLBACK"]],
  ["label_override", 2, ["LABEL_REQUIRED", "LABEL_OPTIONAL"]],
  ["proto3", 1, ["true", "false"]],
  ["msgid", 1, [0, 1, 7]],
  ["skip_message", 0.3, ["true"]],
  ["discard_deprecated", 1, ["true"]],
  ["no_unions", 0.5, ["true"]],
  ["long_names", 0.5, ["true", "false"]],
];

export interface Project {
  /** The schema's name, without `.proto`. Every name in the schema has it too, so that many can be linked together. */
  readonly name: string;
  readonly schema: string;
  readonly sideFile: string;
  readonly settings: readonly string[];
}

/** `knows` says whether the nanopb at hand has an option. */
export function randomProject(name: string, random: Random, knows: (option: string) => boolean): Project {
  const known = options.filter(([option]) => knows(option));
  const weighted = known.flatMap((option) => Array(Math.ceil(option[1] * 3)).fill(option));
  const some = (most: number): string[] => {
    const chosen = new Map(
      Array.from({ length: 1 + random.below(most) }, () => random.pick(weighted)).map((o) => [o[0], o[2]]),
    );
    return [...chosen].map(([option, values]) => `${option}:${random.pick(values)}`);
  };
  const inline = (extension: string, chance: number): string =>
    random.chance(chance) ? `option (${extension}) = { ${some(2).join(" ")} };` : "";

  const isProto3 = random.chance(0.6);
  const packageName = random.pick(["", name, `acme.${name}`, `acme.radio_link.${name}`]);
  const [outer, inner, other, color, nested] = ["Outer", "Inner", "Other", "Color", "Kind"].map((type) => type + name);
  const lines: string[] = [];
  /** Each name as a path from the package down. */
  const paths: string[][] = [[color], [outer, nested]];
  let number = 0;

  function field(path: string[], labels: string[]): string {
    const own = `f${++number}${name}`;
    const kind = random.below(20);
    const label = random.pick(labels);
    const type =
      kind < 2
        ? random.pick([outer, `${outer}.${inner}`, other])
        : kind < 5
          ? random.pick([color, `${outer}.${nested}`])
          : random.pick(scalars);
    const isText = type === "string" || type === "bytes";
    const related = isText
      ? ["string", "bytes"]
      : integers.includes(type)
        ? integers
        : kind >= 2 && kind < 5
          ? ["uint32", "int32"]
          : [];
    const isMap = label === "repeated" && labels.length > 2 && random.chance(0.3);
    const entry = [...path, `F${own.slice(1)}Entry`];
    paths.push([...path, `.${own}`], ...(isMap ? [entry, [...entry, ".key"], [...entry, ".value"]] : []));
    if (related.length > 0 && random.chance(0.25)) {
      lines.push(
        `${isMap ? `*${entry.at(-1)}.value` : `*${own}`} type_override:TYPE_${random.pick(related).toUpperCase()}`,
      );
    }
    const brackets = [
      random.chance(0.25) && `(nanopb) = { ${some(3).join(" ")} }`,
      random.chance(0.1) && "deprecated = true",
    ].filter(Boolean);
    const declared = isMap ? `map<${random.pick(["string", "int32", "uint64"])}, ${type}>` : `${label} ${type}`;
    return `${declared} ${own} = ${number} ${brackets.length > 0 ? `[${brackets.join(", ")}]` : ""};`;
  }

  function message(path: string[], inside = ""): string {
    const labels = isProto3
      ? ["", "", "optional", "repeated"]
      : ["optional", "optional", "optional", "required", "repeated", "repeated"];
    const fields = (count: number, from: string[]) => Array.from({ length: count }, () => field(path, from)).join("\n");
    const hasOneof = random.chance(0.3);
    paths.push(path, ...(hasOneof ? [[...path, ".choice"]] : []));
    return `message ${path.at(-1)} {
      ${inline("nanopb_msgopt", 0.2)} ${random.chance(0.05) ? "option deprecated = true;" : ""}
      ${fields(1 + random.below(4), labels)} ${inside} ${hasOneof ? `oneof choice { ${fields(2, [""])} }` : ""}
    }`;
  }

  const enumOf = (type: string) => `enum ${type} { ${inline("nanopb_enumopt", 0.2)} ${type}_A = 0; ${type}_B = 1; }`;
  const extension = () => `extend ${other} { ${field([], ["optional", "repeated"]).replace(/= \d+/, "= 100")} }`;
  const renaming = random.pick([
    "",
    "",
    "mangle_names:M_STRIP_PACKAGE",
    "mangle_names:M_FLATTEN",
    packageName && "mangle_names:M_PACKAGE_INITIALS",
    'package:"fw.v1"',
    'package:"fw" mangle_names:M_STRIP_PACKAGE',
  ]);
  const renamedIn = random.pick(["schema", "side file", "side file", "settings"]);
  const schema = `syntax = "${isProto3 ? "proto3" : "proto2"}";
    ${packageName && `package ${packageName};`} import "nanopb.proto";
    option (nanopb_fileopt) = { ${renamedIn === "schema" ? renaming : ""} ${random.chance(0.2) ? some(2).join(" ") : ""} };
    ${enumOf(color)}
    ${message([outer], enumOf(nested) + message([outer, inner]))}
    ${message([other], isProto3 ? "" : "extensions 100 to 199;")}
    ${isProto3 ? "" : extension()}`;

  // A name is spelled in each way that some renaming calls for, so that most spellings must match nothing.
  const initials = packageName
    .split(".")
    .map((part) => part[0])
    .join("");
  const spell = (path: string[]): string => {
    const types = path.filter((part) => !part.startsWith("."));
    const prefix = random.pick([packageName, packageName, "", "", initials, "fw.v1", "*"]);
    const parts = random.chance(0.2) ? types.slice(-1) : [prefix, ...types].filter(Boolean);
    return (parts.join(".") + (path.find((part) => part.startsWith(".")) ?? "")).replace(/^\./, "");
  };
  if (random.chance(0.6))
    lines.push(`${random.pick(["*", `${name}.proto`])} max_size:${random.pick([4, 6])} max_count:2`);
  if (renaming && renamedIn === "side file") lines.push(`${random.pick(["*", "*.proto"])} ${renaming}`);
  for (let count = 10 + random.below(30); count > 0; count--) {
    lines.push(`${random.chance(0.03) ? "*" : spell(random.pick(paths))} ${some(3).join(" ")}`);
  }
  const settings = [
    ...(random.chance(0.2) ? some(2) : []),
    ...(renaming && renamedIn === "settings" ? [renaming] : []),
  ];
  return { name, schema, sideFile: `${lines.join("\n")}\n`, settings };
}
