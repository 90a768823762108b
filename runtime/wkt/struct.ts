// A Struct contains itself, so it has no layout under `optimize=memory`, and always is one of this module's classes.

import { failWith } from "../memory/error.js";
import { addEntry, type Plain } from "../message/plain-form.js";
import { assign } from "../object/assign.js";
import { entriesOf, isPlain } from "../object/sources.js";
import { INVALID_ARGUMENT, type Status } from "../status.js";
import type { ListValue, Struct, Value } from "./google/protobuf/struct_bb.js";
import { isWellKnown, refuseTarget } from "./target.js";

/** What JSON can hold. */
export type JsonData = null | boolean | number | string | JsonData[] | { [key: string]: JsonData };

/** A Struct as an object, a ListValue as an array, and a Value as what it holds. A Value with nothing in it is null. */
export function structData(struct: Struct): { [key: string]: JsonData };
export function structData(list: ListValue): JsonData[];
export function structData(value: Value | Struct | ListValue): JsonData;
export function structData(message: Value | Struct | ListValue): JsonData {
  if ("fields" in message) {
    const object: Plain = {};
    message.fields.forEach((value, key) => {
      addEntry(object, key.toString(), structData(value));
    });
    return object as JsonData;
  }
  if ("values" in message) return message.values.map((value) => structData(value));
  const child = message.structValue ?? message.listValue;
  if (child) return structData(child);
  if (message.kindCase === "stringValue") return message.stringValue.toString();
  if (message.kindCase === "numberValue") return message.numberValue;
  return message.kindCase === "boolValue" ? message.boolValue : null;
}

/**
 * Makes a Struct hold an object, a ListValue an array, or a Value any JSON data. A property that is `undefined` is left
 * out. It is all or nothing, as `assign` is.
 */
export function setStruct(target: Struct | ListValue | Value, data: unknown): Status {
  let init: unknown;
  if (isWellKnown(target, "Struct")) init = isPlain(data) ? structInit(data) : undefined;
  else if (isWellKnown(target, "ListValue")) init = Array.isArray(data) ? listInit(data) : undefined;
  else if (isWellKnown(target, "Value")) init = valueInit(data);
  else return refuseTarget(target, "Struct");
  const status = assign(target, init as never);
  if (status !== INVALID_ARGUMENT) return status;
  // The path is put in the terms of the data, without the messages that stand between its levels.
  const detail = target.$ctx.error.detail.replace(/(^|\.)((structValue\.)?fields|(listValue\.)?values)(?=\[)/g, "");
  return failWith(target.$ctx, status, detail.replace(/a plain object$/, "JSON data of this kind"));
}

// These make what `assign` takes. Each level is made only when it is read, so the context's depth and budget stop data
// that contains itself or repeats its parts.

function structInit(object: Plain): unknown {
  return {
    get fields(): Plain {
      const fields: Plain = {};
      const entries = entriesOf(object)!;
      entries.$keys.forEach((key, index) => {
        const value = entries.$valueAt(index);
        if (value !== undefined) addEntry(fields, key as string, valueInit(value));
      });
      return fields;
    },
  };
}

function listInit(array: readonly unknown[]): unknown {
  return {
    get values(): unknown[] {
      return array.map(valueInit);
    },
  };
}

/** Undefined for what JSON cannot hold, which `assign` then refuses. */
function valueInit(data: unknown): unknown {
  if (data === null) return { nullValue: 0 };
  if (typeof data === "boolean") return { boolValue: data };
  if (typeof data === "string") return { stringValue: data };
  if (typeof data === "number") return Math.abs(data) < Infinity ? { numberValue: data } : undefined;
  if (Array.isArray(data)) return { listValue: listInit(data) };
  return isPlain(data) ? { structValue: structInit(data) } : undefined;
}
