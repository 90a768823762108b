import { failWith } from "../error.js";
import { copyBytes, newBytes } from "../host.js";
import { Part } from "../memory/part.js";
import { hasPresence, isSet } from "../message/access.js";
import type { Message } from "../message/message.js";
import { BYTES, ENUM, type Field, LEN, type Slots, slotsOf, type Table, tableOf } from "../message/table.js";
import { type Failure, INVALID_ARGUMENT, NEEDS_REFLECTION, OUT_OF_RANGE, type Result } from "../status.js";
import type { Bytes } from "../values/bytes.js";
import type { Integer64 } from "../values/int64.js";
import type { Container } from "../values/list.js";
import type { EntryList } from "../values/map.js";
import { enumOf, fieldNamed, NAMES_NEED_REFLECTION, tableWithin, translate, valueField } from "./fields.js";
import type { CheckedOptions, ObjectOptions, PlainObject } from "./types.js";

/**
 * Copies a message into plain objects, arrays and primitives. Absent fields are left out, and fields without presence
 * are always there. After a failure, `describeError` names the field or the option.
 */
export function toObject<M extends Message, const O extends ObjectOptions = Record<never, never>>(
  message: M,
  options?: O & CheckedOptions<M, O>,
): Result<PlainObject<M, O>>;
export function toObject(message: Message, options?: ObjectOptions): Result<Slots> {
  if (!(message instanceof Part)) return INVALID_ARGUMENT;
  const { int64 = "string", bytes = "Uint8Array", enums = "number", paths } = options ?? {};
  // Messages wait here with their objects and paths, so that no depth overflows the stack.
  const pending: [Message, Slots, string][] = [];
  let failure: Failure | undefined;

  function fail(status: Failure, detail: string): void {
    failure ??= failWith(message.$ctx, status, detail);
  }

  /** One value of a field of this table. */
  function convert(value: unknown, table: Table, holder: Field, path: string): unknown {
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
    if (!field.cell) return value;
    if (field.type === BYTES && bytes !== "array") {
      const { $data: data, $start: start, $length: length } = value as Bytes;
      const copy = newBytes(length);
      copyBytes(copy, 0, data, start, length);
      return copy;
    }
    if (field.wire === LEN || int64 === "string") return (value as Bytes | Integer64).toJSON();
    if (int64 === "bigint") return BigInt((value as Integer64).toJSON());
    if (!(value as Integer64).isSafeInteger()) fail(OUT_OF_RANGE, `${path}: not a safe integer`);
    return (value as Integer64).toNumber();
  }

  function fill([source, plain, prefix]: [Message, Slots, string]): void {
    const table = tableOf(source);
    table.fields.forEach((field) => {
      const path = prefix + field.name;
      if (hasPresence(field) && !isSet(source, field)) return;
      if (paths && !paths.some((wanted) => leadsTo(wanted, path) || leadsTo(path, wanted))) return;
      const value = slotsOf(source)[field.name];
      const copy = field.isMap ? {} : field.container ? [] : convert(value, table, field, path);
      plain[field.name] = copy;
      for (let i = 0; field.container && i < (value as Container).length; i++) {
        if (field.isMap) {
          // An assignment would take the key `__proto__` for the prototype.
          Object.defineProperty(copy, String((value as EntryList).keyAt(i)), {
            value: convert((value as EntryList).valueAt(i), table, field, path),
            writable: true,
            enumerable: true,
            configurable: true,
          });
        } else {
          (copy as unknown[]).push(convert((value as Container).at(i), table, field, path));
        }
      }
    });
  }

  if (!/^(string|number|bigint) (Uint8Array|array) (number|name)$/.test([int64, bytes, enums].join(" "))) {
    fail(INVALID_ARGUMENT, "int64, bytes or enums: no such form");
  }
  if (int64 === "bigint" && typeof BigInt !== "function") fail(INVALID_ARGUMENT, "int64: the engine has no BigInt");
  if (enums === "name" && !tableOf(message).reflection) fail(NEEDS_REFLECTION, NAMES_NEED_REFLECTION);
  if (paths && !Array.isArray(paths)) fail(INVALID_ARGUMENT, "paths: expected an array");
  else
    paths?.forEach((path) => {
      if (!hasPath(tableOf(message), path)) fail(INVALID_ARGUMENT, `${String(path)}: no such field`);
    });
  const root = {};
  pending.push([message, root, ""]);
  while (!failure && pending.length > 0) fill(pending.pop()!);
  return failure ?? root;
}

function leadsTo(start: string, path: string): boolean {
  return `${path}.`.indexOf(`${start}.`) === 0;
}

function hasPath(table: Table | undefined, path: unknown): boolean {
  return (
    typeof path === "string" &&
    path.split(".").every((name) => {
      const field = table && fieldNamed(table, name);
      table = field && tableWithin(field);
      return field;
    })
  );
}
