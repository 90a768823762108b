// `(boundbuf.field)`, `(boundbuf.message)` and `(protocyte.array)`. Unlike other tools' options, these are errors
// where they do not apply.
import { ScalarType } from "@bufbuild/protobuf";
import { type CustomOption, OptionReader, type OptionValue } from "../schema/custom-options.js";
import { fileOf, placeOfOption } from "../schema/source.js";
import { Problems } from "../support/problems.js";
import {
  type Claim,
  type Field,
  type FieldClaims,
  fullNameOf,
  holdsBytes,
  isRepeated,
  keyTypeOf,
  type OpenSource,
  type Request,
} from "./claims.js";

const fieldOption: CustomOption = { name: "boundbuf.field", number: 50710, file: "boundbuf/options.proto" };
const messageOption: CustomOption = { name: "boundbuf.message", number: 50710, file: "boundbuf/options.proto" };
const arrayOption: CustomOption = { name: "protocyte.array", number: 50000, file: "protocyte/options.proto" };

/** A bound as written: a number or an expression. */
type Written = Claim<number | string>;

interface OwnClaims {
  readonly maxBytes?: Claim<number> | undefined;
  readonly maxCount?: Claim<number> | undefined;
  readonly maxKeyBytes?: Claim<number> | undefined;
  readonly fixed?: Claim<boolean> | undefined;
}

export const ownOptions: OpenSource = (request) => ({
  ofField: (field) => combine(field, readFieldOption(field, request), readArrayOption(field, request), request),
  idOf: (message) => request.reader.read(message, messageOption, (value) => value.uint32(1)),
});

/** The `import` line that a field's file needs before the field can have a `(boundbuf.field)`, if it lacks one. */
export function missingImportFor(field: Field): string | undefined {
  const isImported =
    new OptionReader([], new Problems()).declarationOf(field, fieldOption) !== undefined ||
    fileOf(field).proto.optionDependency.includes(fieldOption.file);
  return isImported ? undefined : `import "${fieldOption.file}";`;
}

function combine(field: Field, ours: OwnClaims, theirs: OwnClaims, { problems }: Request): FieldClaims {
  function agreed<T>(a: Claim<T> | undefined, b: Claim<T> | undefined): Claim<T> | undefined {
    if (a !== undefined && b !== undefined && a.value !== b.value) {
      const conflict = `${a.option} is ${a.value}, but ${b.option} is ${b.value}`;
      problems.error(a.place, `field ${fullNameOf(field)}: ${conflict}. Remove one, or make them agree.`);
    }
    return a ?? b;
  }
  const fixed = agreed(ours.fixed, theirs.fixed);
  const isList = field.fieldKind === "list";
  return {
    value: {
      maxBytes: agreed(ours.maxBytes, theirs.maxBytes),
      fixedBytes: fixed && !isList ? { ...fixed, value: fixed.value && "exact" } : undefined,
    },
    key: { maxBytes: ours.maxKeyBytes },
    maxCount: agreed(ours.maxCount, theirs.maxCount),
    fixedCount: isList ? fixed : undefined,
  };
}

function readFieldOption(field: Field, request: Request): OwnClaims {
  const written = request.reader.read(field, fieldOption, (value) => ({
    maxBytes: readBound(field, fieldOption, value, 1, "max_bytes", "max_bytes_expr"),
    maxCount: readBound(field, fieldOption, value, 3, "max_count", "max_count_expr"),
    maxKeyBytes: readBound(field, fieldOption, value, 5, "max_key_bytes", "max_key_bytes_expr"),
    fixed: claim(field, fieldOption, 7, "fixed", value.bool(7)),
  }));
  if (written === undefined) return {};

  function only<T>(applies: boolean, kinds: string, cure: string, given: Claim<T> | undefined): Claim<T> | undefined {
    if (given === undefined || applies) return given;
    request.problems.error(
      given.place,
      `field ${fullNameOf(field)}: ${given.option} applies only to ${kinds}. ${cure}`,
    );
    return undefined;
  }
  const removeOr = (other: string, applies: boolean): string =>
    applies ? `Remove it, or use ${other}.` : "Remove it.";
  const [hasBytes, hasCount] = [holdsBytes(field.scalar), isRepeated(field)];
  const hasStringKeys = keyTypeOf(field) === ScalarType.STRING;
  const maxBytes = only(hasBytes, "strings and bytes", removeOr("max_count", hasCount), written.maxBytes);
  const maxCount = only(hasCount, "lists and maps", removeOr("max_bytes", hasBytes), written.maxCount);
  const maxKeyBytes = only(hasStringKeys, "maps with string keys", "Remove it.", written.maxKeyBytes);
  const fixed = only(isArray(field) || !written.fixed?.value, "bytes and lists", "Remove it.", written.fixed);
  const bounds = {
    maxBytes: evaluate(field, maxBytes, request),
    maxCount: evaluate(field, maxCount, request),
    maxKeyBytes: evaluate(field, maxKeyBytes, request),
  };
  // A bound with a fault has been reported; `fixed` should not be blamed for lacking it.
  const hasFault = (maxBytes && !bounds.maxBytes) || (maxCount && !bounds.maxCount);
  return hasFault ? bounds : { ...bounds, fixed };
}

function readArrayOption(field: Field, request: Request): OwnClaims {
  const { bound, fixed } =
    request.reader.read(field, arrayOption, (value) => ({
      bound: readBound(field, arrayOption, value, 1, "max", "expr"),
      // This option `fixed` has no presence, so false cannot be told from unset, and overrides no other source.
      fixed: claim(field, arrayOption, 3, "fixed", value.bool(3) || undefined),
    })) ?? {};
  const place = (bound ?? fixed)?.place;
  if (place === undefined) return {};

  const refuse = (message: string): OwnClaims => {
    request.problems.error(place, `field ${fullNameOf(field)}: ${message}`);
    return {};
  };
  if (!isArray(field)) {
    const cure = "Use (boundbuf.field).max_bytes for a string, and (boundbuf.field).max_count for a map.";
    return refuse(`(protocyte.array) applies only to bytes and repeated fields. ${cure}`);
  }
  if (bound === undefined) return refuse("(protocyte.array).fixed needs a bound. Add max or expr.");
  const max = evaluate(field, bound, request);
  if (max === undefined) return {};
  return field.fieldKind === "list" ? { maxCount: max, fixed } : { maxBytes: max, fixed };
}

/** Singular bytes, or a list. */
function isArray(field: Field): boolean {
  return field.fieldKind === "list" || (field.fieldKind === "scalar" && field.scalar === ScalarType.BYTES);
}

function claim<T>(field: Field, option: CustomOption, number: number, name: string, value?: T): Claim<T> | undefined {
  if (value === undefined) return undefined;
  return { value, option: `(${option.name}).${name}`, place: placeOfOption(field, option.number, number) };
}

/** Reads a oneof of a number and, under the next field number, an expression. */
function readBound(
  field: Field,
  option: CustomOption,
  value: OptionValue,
  number: number,
  literalName: string,
  expressionName: string,
): Written | undefined {
  return value.numbers.lastIndexOf(number) > value.numbers.lastIndexOf(number + 1)
    ? claim(field, option, number, literalName, value.uint32(number))
    : claim(field, option, number + 1, expressionName, value.string(number + 1));
}

function evaluate(field: Field, written: Written | undefined, request: Request): Claim<number> | undefined {
  if (written === undefined) return undefined;
  const { option, place } = written;
  const subject = `field ${fullNameOf(field)}`;
  if (written.value === 0) {
    request.problems.error(place, `${subject}: ${option} is 0. Make it at least 1, or remove it.`);
    return undefined;
  }
  const site = { scope: field.parent ?? fileOf(field), place: place!, subject: `${subject}: ${option}` };
  const value =
    typeof written.value === "number" ? written.value : request.constants.evaluateBound(written.value, site);
  return value === undefined ? undefined : { value, option, place };
}
