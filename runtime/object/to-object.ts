import { factsOf } from "../fields/facts-of.js";
import { toPlain } from "../fields/to-plain.js";
import { copyBytes, newBytes, RESERVES_PROTO, SHORTCUTS } from "../host/host.js";
import { MAY_HAVE_TREES } from "../host/program.js";
import { failWith } from "../memory/error.js";
import type { MessageFacts } from "../message/facts.js";
import { classOf, isMessage, type Message } from "../message/message.js";
import type { Plain, PlainForm } from "../message/plain-form.js";
import { decimalOf } from "../protocol/decimal.js";
import { type Failure, INVALID_ARGUMENT, NEEDS_REFLECTION, OUT_OF_RANGE, type Result } from "../status.js";
import type { TreeMessage } from "../tree/message.js";
import { enumIn, fieldNamed, NAMES_NEED_REFLECTION, tableWithin, translate } from "./fields.js";
import { isTree, quickToObject } from "./quick/index.js";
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
  if (SHORTCUTS && MAY_HAVE_TREES && isTree(classOf(message))) {
    const plain = quickToObject(message as TreeMessage, options);
    if (plain) return plain;
  }
  return generalToObject(message, options);
}

function generalToObject(message: Message, options: ObjectOptions | undefined): Result<Plain> {
  const int64 = options?.int64 ?? "string";
  const bytes = options?.bytes ?? "Uint8Array";
  const enums = options?.enums ?? "number";
  const paths = options?.paths;
  let failure: Failure | undefined;

  function fail(status: Failure, detail: string): void {
    failure ??= failWith(message.$ctx, status, detail);
  }

  const knowsForms =
    (int64 === "string" || int64 === "number" || int64 === "bigint") &&
    (bytes === "Uint8Array" || bytes === "array") &&
    (enums === "number" || enums === "name");
  if (!knowsForms) fail(INVALID_ARGUMENT, "int64, bytes or enums: no such form");
  if (int64 === "bigint" && typeof BigInt !== "function") fail(INVALID_ARGUMENT, "int64: the engine has no BigInt");
  if (enums === "name" && !classOf(message).$table.reflection) fail(NEEDS_REFLECTION, NAMES_NEED_REFLECTION);
  if (paths && !Array.isArray(paths)) fail(INVALID_ARGUMENT, "paths: expected an array");
  else
    paths?.forEach((path) => {
      if (!hasPath(factsOf(classOf(message)), path)) fail(INVALID_ARGUMENT, `${String(path)}: no such field`);
    });
  if (failure) return failure;

  const form: PlainForm = {
    $wants: (path) => !paths || paths.some((wanted) => leadsTo(wanted, path) || leadsTo(path, wanted)),
    $ofWide(low, high, path) {
      if (int64 === "string") return decimalOf(low, high);
      if (int64 === "bigint") return BigInt(decimalOf(low, high));
      const value = high * 4294967296 + low;
      return Math.abs(value) > 9007199254740991 ? fail(OUT_OF_RANGE, `${path}: not a safe integer`) : value;
    },
    $ofBytes(data, start, length) {
      const copy = bytes === "array" ? [] : newBytes(length);
      if (bytes === "array") for (let i = 0; i < length; i++) copy[i] = data[start + i]!;
      else copyBytes(copy as Uint8Array, 0, data, start, length);
      return copy;
    },
    $ofEnum(value, notes, number, path) {
      if (enums !== "name") return value;
      const names = enumIn(notes, number);
      return names ? translate(names, value) : fail(NEEDS_REFLECTION, `${path}: ${NAMES_NEED_REFLECTION}`);
    },
  };
  if (RESERVES_PROTO)
    form.$refuseProto = (path) => fail(INVALID_ARGUMENT, `${path}: no object here can have the key __proto__`);
  const plain = toPlain(message, form);
  return failure ?? plain;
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
