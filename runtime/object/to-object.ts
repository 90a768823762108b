import { factsOf } from "../fields/facts-of.js";
import { failWith } from "../memory/error.js";
import { countOf, type List, type MapField } from "../message/collections.js";
import type { FieldFacts, MessageFacts } from "../message/facts.js";
import { classOf, isMessage, type Message, type MessageAsFields } from "../message/message.js";
import type { Bytes } from "../message/strings.js";
import { copyOf } from "../protocol/bytes.js";
import type { Integer64 } from "../protocol/int64.js";
import { BYTES, ENUM } from "../protocol/types.js";
import { type Failure, INVALID_ARGUMENT, NEEDS_REFLECTION, OUT_OF_RANGE, type Result } from "../status.js";
import { enumOf, fieldNamed, NAMES_NEED_REFLECTION, type Plain, tableWithin, translate, valueField } from "./fields.js";
import type { CheckedOptions, ObjectOptions, PlainObject } from "./types.js";

/**
 * Copies a message into plain objects, arrays and primitives. Absent fields are left out, and fields without presence
 * are always there. After a failure, `describeError` names the field or the option.
 */
export function toObject<M extends Message, const O extends ObjectOptions = Record<never, never>>(
  message: M,
  options?: O & CheckedOptions<M, O>,
): Result<PlainObject<M, O>>;
export function toObject(message: Message, options?: ObjectOptions): Result<Plain> {
  if (!isMessage(message)) return INVALID_ARGUMENT;
  const { int64 = "string", bytes = "Uint8Array", enums = "number", paths } = options ?? {};
  // Messages wait here with their objects and paths, so that no depth overflows the stack.
  const pending: [MessageAsFields, Plain, string][] = [];
  let failure: Failure | undefined;

  function fail(status: Failure, detail: string): void {
    failure ??= failWith(message.$ctx, status, detail);
  }

  /** One value of a field of this table. */
  function convert(value: unknown, table: MessageFacts, holder: FieldFacts, path: string): unknown {
    const field = valueField(holder);
    if (field.child) {
      const plain = {};
      pending.push([value as Message, plain, `${path}.`]);
      return plain;
    }
    if (field.type === ENUM && enums === "name") {
      const names = enumOf(table, holder);
      return names ? translate(names, value) : fail(NEEDS_REFLECTION, `${path}: ${NAMES_NEED_REFLECTION}`);
    }
    if (!field.isByteString && !field.isWide) return value;
    if (field.type === BYTES && bytes !== "array") {
      const { $data: data, $start: start, $length: length } = value as Bytes;
      return copyOf(data, start, length);
    }
    if (field.isByteString || int64 === "string") return (value as Bytes | Integer64).toJSON();
    if (int64 === "bigint") return BigInt((value as Integer64).toJSON());
    if (!(value as Integer64).isSafeInteger()) fail(OUT_OF_RANGE, `${path}: not a safe integer`);
    return (value as Integer64).toNumber();
  }

  function fill([source, plain, prefix]: [MessageAsFields, Plain, string]): void {
    const table = factsOf(classOf(source));
    table.fields.forEach((field) => {
      const path = prefix + field.name;
      if (field.isExplicit && !source.$isSet(field)) return;
      if (paths && !paths.some((wanted) => leadsTo(wanted, path) || leadsTo(path, wanted))) return;
      const value = source.$read(field);
      const copy = field.isMap ? {} : field.isRepeated ? [] : convert(value, table, field, path);
      plain[field.name] = copy;
      const count = field.isRepeated ? countOf(value, field) : 0;
      for (let i = 0; i < count; i++) {
        if (field.isMap) {
          // An assignment would take the key `__proto__` for the prototype.
          Object.defineProperty(copy, String((value as MapField<unknown, unknown>).keyAt(i)), {
            value: convert((value as MapField<unknown, unknown>).valueAt(i), table, field, path),
            writable: true,
            enumerable: true,
            configurable: true,
          });
        } else {
          (copy as unknown[]).push(convert((value as List<unknown>).at(i), table, field, path));
        }
      }
    });
  }

  const knowsForms =
    (int64 === "string" || int64 === "number" || int64 === "bigint") &&
    (bytes === "Uint8Array" || bytes === "array") &&
    (enums === "number" || enums === "name");
  if (!knowsForms) fail(INVALID_ARGUMENT, "int64, bytes or enums: no such form");
  if (int64 === "bigint" && typeof BigInt !== "function") fail(INVALID_ARGUMENT, "int64: the engine has no BigInt");
  if (enums === "name" && !factsOf(classOf(message)).reflection) fail(NEEDS_REFLECTION, NAMES_NEED_REFLECTION);
  if (paths && !Array.isArray(paths)) fail(INVALID_ARGUMENT, "paths: expected an array");
  else
    paths?.forEach((path) => {
      if (!hasPath(factsOf(classOf(message)), path)) fail(INVALID_ARGUMENT, `${String(path)}: no such field`);
    });
  const root = {};
  pending.push([message, root, ""]);
  while (!failure && pending.length > 0) fill(pending.pop()!);
  return failure ?? root;
}

function leadsTo(start: string, path: string): boolean {
  return `${path}.`.indexOf(`${start}.`) === 0;
}

function hasPath(table: MessageFacts | undefined, path: unknown): boolean {
  return (
    typeof path === "string" &&
    path.split(".").every((name) => {
      const field = table && fieldNamed(table, name);
      table = field && tableWithin(field);
      return field;
    })
  );
}
