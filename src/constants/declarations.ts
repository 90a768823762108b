import type { DescFile, DescMessage } from "@bufbuild/protobuf";
import type { CustomOption, OptionReader, OptionValue } from "../schema/custom-options.js";
import { placeOfOption } from "../schema/source.js";
import type { Problems } from "../support/problems.js";
import type { Kind, Site, Value } from "./types.js";
import { wrap } from "./values.js";

/** A constant as it is written in a schema. */
export interface Declaration extends Site {
  readonly name: string;
  readonly fullName: string;
  /** Absent when the schema gives none, which has been reported. */
  readonly definition: Definition | undefined;
}

export type Definition = Value | { readonly kind: Kind; readonly expression: string };

const file = "protocyte/options.proto";
const packageConstant: CustomOption = { name: "protocyte.package_constant", number: 50002, file };
const messageConstant: CustomOption = { name: "protocyte.constant", number: 50000, file };

/** The oneof `Constant.value` has a literal and an `_expr` member for each of these, from field 2 up. */
const kinds: readonly Kind[] = ["boolean", "i32", "u32", "i64", "u64", "f32", "f64", "str"];

/** The package constants of a file, or the constants of a message. */
export function readDeclarations(
  scope: DescFile | DescMessage,
  reader: OptionReader,
  problems: Problems,
): Declaration[] {
  const option = scope.kind === "file" ? packageConstant : messageConstant;
  const written = reader.readAll(scope, option, (value) => ({
    name: value.string(1),
    definition: readDefinition(value),
  }));
  return written.flatMap(({ name, definition }, index) => {
    const place = placeOfOption(scope, option.number, index);
    if (!name) {
      problems.error(place, `a constant of ${scope} has no name. Add one, as in name: "LIMIT".`);
      return [];
    }
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      const cure = "Use a letter or _, then letters, digits and _.";
      problems.error(place, `constant ${JSON.stringify(name)} of ${scope} has no valid name. ${cure}`);
      return [];
    }
    const fullName = qualify(scope.kind === "file" ? scope.proto.package : scope.typeName, name);
    const subject = `constant ${fullName}`;
    if (definition === undefined) {
      problems.error(place, `${subject} has no value. Add one, as in u32: 16 or u32_expr: "4 * 4".`);
    }
    return { scope, place, subject, name, fullName, definition };
  });
}

export function qualify(prefix: string, name: string): string {
  return prefix === "" ? name : `${prefix}.${name}`;
}

function readDefinition(constant: OptionValue): Definition | undefined {
  const number = constant.numbers.findLast((candidate) => candidate >= 2 && candidate < 2 + 2 * kinds.length);
  if (number === undefined) return undefined;
  const kind = kinds[(number >> 1) - 1]!;
  if (number % 2 === 1) return { kind, expression: present(constant.string(number)) };
  switch (kind) {
    case "boolean":
      return { kind, value: present(constant.bool(number)) };
    case "f32":
      return { kind, value: present(constant.float(number)) };
    case "f64":
      return { kind, value: present(constant.double(number)) };
    case "str":
      return { kind, value: present(constant.string(number)) };
    default:
      return { kind, value: wrap(kind, present(constant.varint(number))) };
  }
}

function present<T>(value: T | undefined): T {
  if (value === undefined) throw new TypeError("wrong wire type");
  return value;
}
