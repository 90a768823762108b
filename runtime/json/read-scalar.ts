// Reads the values that are one token of JSON into a draft.

import type { FieldFacts } from "../message/facts.js";
import { declares } from "../message/scalars.js";
import { isDuration, isTimestamp } from "../message/time.js";
import { halves, split64 } from "../protocol/int64.js";
import { FLOAT_OVERFLOW } from "../protocol/numbers.js";
import { BOOL, BYTES, DOUBLE, STRING } from "../protocol/types.js";
import { encodeUtf8, utf8Length } from "../protocol/unicode.js";
import { reflectEnum } from "../reflect/enum-info.js";
import { type FieldInfo, WITHOUT_REFLECTION } from "../reflect/message-info.js";
import { type Failure, INVALID_ARGUMENT, OK, OUT_OF_RANGE, SIZE_LIMIT, type Status } from "../status.js";
import { base64Length, decodeBase64 } from "./base64.js";
import type { Draft } from "./draft.js";
import { numberEnd, parseReal, plainInteger } from "./numbers.js";
import { excerpt } from "./problems.js";
import { QUOTE, type Scanner } from "./scanner.js";
import { parseDuration, parseTimestamp } from "./time.js";
import { isNullValue, pathFromJson } from "./well-known.js";

/** In place of a status: the value was an unknown one of an enum, and has been passed over. */
export const IGNORED = 1;

/** More bytes than any timestamp or duration has. */
const LONGEST_TIME = 64;

/** Reads a number, bool, string or bytes value. */
export function readScalar(scanner: Scanner, draft: Draft, field: FieldFacts): Status {
  if (field.type === STRING) return readString(scanner, draft, field);
  if (field.type === BYTES) return readBytes(scanner, draft, field);
  if (field.type === BOOL) {
    const value = scanner.$takeWord("true");
    return value || scanner.$takeWord("false") ? draft.$putNumber(field, value) : scanner.$expected("true or false");
  }
  const isReal = field.isReal;
  const token = scanner.$takeNumber() ?? takeText(scanner, isReal ? "a number" : "an integer", Infinity);
  if (typeof token === "number") return token;
  return isReal ? putReal(scanner, draft, field, token) : putInteger(scanner, draft, field, token);
}

export function takeText(scanner: Scanner, what: string, limit: number): string | Failure {
  return scanner.$takeString(what, limit) || scanner.$stringValue();
}

function isNumber(token: string): boolean {
  return numberEnd(token, 0) === token.length;
}

function putReal(scanner: Scanner, draft: Draft, field: FieldFacts, token: string): Status {
  if (token === "NaN") return draft.$putNumber(field, NaN);
  if (token === "Infinity" || token === "-Infinity")
    return draft.$putNumber(field, token === "Infinity" ? Infinity : -Infinity);
  if (!isNumber(token)) return scanner.$expected("a number");
  const value = parseReal(token);
  if (Math.abs(value) < (field.type === DOUBLE ? Infinity : FLOAT_OVERFLOW)) return draft.$putNumber(field, value);
  return scanner.$fail(OUT_OF_RANGE, `${excerpt(token)} is too large`);
}

function putInteger(scanner: Scanner, draft: Draft, field: FieldFacts, token: string): Status {
  if (!isNumber(token)) return scanner.$expected("an integer");
  return putWhole(draft, field, plainInteger(token)) ? OK : doesNotFit(scanner, token);
}

function doesNotFit(scanner: Scanner, token: string): Failure {
  return scanner.$fail(OUT_OF_RANGE, `${excerpt(token)} is not an integer in the field's range`);
}

/** Appends a safe integer or a decimal string, if the field can hold it. */
function putWhole(draft: Draft, field: FieldFacts, whole: number | string | undefined): boolean {
  const signed = !field.isUnsigned;
  if (split64(whole, signed) !== OK) return false;
  const { $lo: lo, $hi: hi } = halves;
  const value = (signed ? hi : hi >>> 0) * 4294967296 + (lo >>> 0);
  if ((!field.isWide || field.narrow) && (value < field.min || value > field.max)) return false;
  draft.$putNumber(field, field.isWide ? { lo, hi } : value);
  return true;
}

function readString(scanner: Scanner, draft: Draft, field: FieldFacts): Status {
  const status = scanner.$takeString("a string", draft.$roomFor(field));
  if (status !== OK) return status === SIZE_LIMIT ? draft.$tooLong(field) : status;
  const start = draft.$putBytes(field, scanner.$byteLength);
  if (start < 0) return start as Failure;
  scanner.$copyString(draft.$bytes, start);
  return OK;
}

export function putString(draft: Draft, field: FieldFacts, text: string): Status {
  const start = draft.$putBytes(field, utf8Length(text));
  if (start < 0) return start as Failure;
  encodeUtf8(text, draft.$bytes, start);
  return OK;
}

function readBytes(scanner: Scanner, draft: Draft, field: FieldFacts): Status {
  const text = takeText(scanner, "a string of base64", Math.ceil(draft.$roomFor(field) / 3) * 4);
  if (typeof text === "number") return text === SIZE_LIMIT ? draft.$tooLong(field) : text;
  const length = base64Length(text);
  const start = length < 0 ? 0 : draft.$putBytes(field, length);
  if (start < 0) return start as Failure;
  return length >= 0 && decodeBase64(text, draft.$bytes, start, start + length) ? OK : scanner.$expected("base64");
}

/** Returns a status, or `IGNORED`. */
export function readEnum(scanner: Scanner, draft: Draft, field: FieldInfo, ignoreUnknown: boolean): number {
  if (isNullValue(field) && scanner.$takeWord("null")) return draft.$putNumber(field.$value, 0);
  const token = scanner.$takeNumber() ?? takeText(scanner, "an enum's name or number", Infinity);
  if (typeof token === "number") return token;
  let value: number | undefined;
  if (isNumber(token)) {
    value = parseInt(plainInteger(token) ?? "", 10);
    if (!(value >= field.$value.min && value <= field.$value.max)) return doesNotFit(scanner, token);
  } else {
    const names = reflectEnum(field.enumType!);
    if (typeof names === "number") return scanner.$fail(names, WITHOUT_REFLECTION);
    value = names.numberOf(token);
  }
  if (value !== undefined && declares(field.$value, value)) return draft.$putNumber(field.$value, value);
  if (ignoreUnknown) return IGNORED;
  return scanner.$fail(
    value === undefined ? INVALID_ARGUMENT : OUT_OF_RANGE,
    `the enum has no value ${excerpt(token)}`,
  );
}

/** Reads a map's key, and gives its text. */
export function readKey(scanner: Scanner, draft: Draft, field: FieldFacts): string | Failure {
  if (scanner.$peek() !== QUOTE) return scanner.$expected("a key in double quotes");
  if (field.type !== BOOL) return readScalar(scanner, draft, field) || scanner.$stringValue();
  const text = takeText(scanner, "a key", Infinity);
  if (typeof text === "number") return text;
  if (text !== "true" && text !== "false") return scanner.$expected('"true" or "false" as the key');
  return draft.$putNumber(field, text === "true") || text;
}

/** Reads a timestamp or a duration into its two fields. */
export function readTime(scanner: Scanner, draft: Draft, fields: readonly FieldFacts[], isPoint: boolean): Status {
  const what = isPoint ? 'a timestamp such as "2024-01-31T12:00:00Z"' : 'a duration such as "1.5s"';
  const text = takeText(scanner, what, LONGEST_TIME);
  if (typeof text === "number" && text !== SIZE_LIMIT) return text;
  const time = typeof text === "string" && (isPoint ? parseTimestamp(text) : parseDuration(text));
  if (!time) return scanner.$expected(what);
  const { $seconds: seconds, $nanos: nanos } = time;
  const isValid = isPoint ? isTimestamp(seconds, nanos) : isDuration(seconds, nanos);
  if (isValid && putWhole(draft, fields[0]!, seconds) && putWhole(draft, fields[1]!, nanos)) return OK;
  return scanner.$fail(OUT_OF_RANGE, `${excerpt(text as string)} is out of range`);
}

export function readFieldMask(scanner: Scanner, draft: Draft, paths: FieldFacts): Status {
  const text = takeText(scanner, "paths in a string", Infinity);
  if (typeof text === "number") return text;
  let status: Status = OK;
  for (let start = 0, count = 1; text !== "" && start <= text.length && status === OK; count++) {
    const comma = text.indexOf(",", start);
    const end = comma < 0 ? text.length : comma;
    if (end - start > draft.$roomFor(paths)) return draft.$tooLong(paths);
    const path = pathFromJson(text.slice(start, end));
    if (path === undefined) return scanner.$expected("paths in lowerCamelCase, with commas between them");
    status = putString(draft, paths, path) || draft.$countElement(paths, count);
    start = end + 1;
  }
  return status;
}
