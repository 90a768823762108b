// Writes the values that are one token of JSON.

import type { Context } from "../memory/context.js";
import type { List } from "../message/collections.js";
import type { FieldFacts } from "../message/facts.js";
import type { Utf8 } from "../message/strings.js";
import { isDuration, isTimestamp } from "../message/time.js";
import type { ByteRange } from "../protocol/bytes.js";
import type { Integer64 } from "../protocol/int64.js";
import { BYTES, DOUBLE, FLOAT, STRING } from "../protocol/types.js";
import { isUtf8 } from "../protocol/unicode.js";
import { reflectEnum } from "../reflect/enum-info.js";
import { type FieldInfo, WITHOUT_REFLECTION } from "../reflect/message-info.js";
import { INVALID_ARGUMENT, INVALID_UTF8, OK, OUT_OF_RANGE, type Status } from "../status.js";
import { printDouble, printFloat } from "./numbers.js";
import type { Output } from "./output.js";
import { excerpt } from "./problems.js";
import { printDuration, printTimestamp } from "./time.js";
import { isNullValue, pathToJson } from "./well-known.js";

/** Writes a number, bool, string or bytes value. */
export function writeScalar(out: Output, ctx: Context, field: FieldFacts, value: unknown): Status {
  if (field.type === STRING || field.type === BYTES) {
    const { $data: data, $start: start, $length: length } = value as ByteRange;
    if (field.type === BYTES) out.$putBase64(data, start, start + length);
    else if (field.verifyUtf8 || isUtf8(data, start, start + length)) out.$putUtf8(data, start, start + length);
    else return out.$fail(INVALID_UTF8, "JSON cannot hold a string that is not UTF-8");
  } else if (field.type === FLOAT) {
    out.$put(printFloat(ctx, value as number));
  } else if (field.type === DOUBLE) {
    out.$put(printDouble(value as number));
  } else {
    out.$put(field.isWide ? `"${(value as Integer64).toString()}"` : String(value));
  }
  return OK;
}

export function writeEnum(out: Output, field: FieldInfo, value: number, asInteger: boolean): Status {
  if (isNullValue(field)) {
    out.$put("null");
    return OK;
  }
  const names = asInteger ? undefined : reflectEnum(field.enumType!);
  if (typeof names === "number") return out.$fail(names, WITHOUT_REFLECTION);
  const name = names?.nameOf(value);
  out.$put(name === undefined ? String(value) : `"${name}"`);
  return OK;
}

/** Writes a timestamp or a duration. */
export function writeTime(out: Output, exact: Integer64, nanos: number, isPoint: boolean): Status {
  const seconds = exact.toNumber();
  if (!(isPoint ? isTimestamp(seconds, nanos) : isDuration(seconds, nanos))) {
    const what = isPoint ? "timestamp" : "duration";
    return out.$fail(OUT_OF_RANGE, `${exact.toString()} seconds and ${nanos} nanoseconds are not a valid ${what}`);
  }
  out.$put(`"${isPoint ? printTimestamp(seconds, nanos) : printDuration(seconds, nanos)}"`);
  return OK;
}

export function writeFieldMask(out: Output, list: List<Utf8>): Status {
  const paths: string[] = [];
  for (let i = 0; i < list.length; i++) {
    const original = list.at(i)!.toString();
    const path = pathToJson(original);
    if (path === undefined) return out.$fail(INVALID_ARGUMENT, `the path ${excerpt(original)} has no form in JSON`);
    paths.push(path);
  }
  out.$putString(paths.join(","));
  return OK;
}
