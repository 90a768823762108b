import { type DescEnum, type DescExtension, type DescField, ScalarType } from "@bufbuild/protobuf";
import { encodeUtf8, utf8Length } from "../../runtime/protocol/unicode.js";
import type { FieldModel } from "./types.js";

/** A singular field's default, where it is not zero, false or empty. */
export function initialOf(desc: DescField | DescExtension): FieldModel["initial"] {
  if (desc.fieldKind === "enum") return (desc.getDefaultValue() ?? firstValueOf(desc.enum)) || undefined;
  if (desc.fieldKind !== "scalar") return undefined;
  if (desc.scalar === ScalarType.STRING || desc.scalar === ScalarType.BYTES) {
    const text = desc.proto.defaultValue;
    return text === "" ? undefined : desc.scalar === ScalarType.STRING ? utf8(text) : unescapeBytes(text);
  }
  const value = desc.getDefaultValue() as number | boolean | bigint | string | undefined;
  if (typeof value === "number") {
    const held =
      desc.scalar === ScalarType.FLOAT ? Math.fround(value) : desc.scalar === ScalarType.DOUBLE ? value : value + 0;
    return Object.is(held, 0) ? undefined : held;
  }
  // `jstype = JS_STRING` gives a 64-bit default as a string.
  return (typeof value === "string" ? BigInt(value) : value) || undefined;
}

/** The default of an enum, where it is not zero. */
export function firstValueOf(desc: DescEnum | undefined): number | undefined {
  return desc?.values[0]?.number || undefined;
}

function utf8(text: string): Uint8Array {
  const bytes = new Uint8Array(utf8Length(text));
  encodeUtf8(text, bytes, 0);
  return bytes;
}

const CONTROL_ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** A descriptor has the default of bytes with C's escapes. The descriptor library's own reading drops escaped quotes. */
function unescapeBytes(text: string): Uint8Array {
  const pieces = [...text.matchAll(/\\([0-7]{1,3})|\\[xX]([\da-fA-F]{1,2})|\\(.)|[^\\]+/gsu)];
  return Uint8Array.from(
    pieces.flatMap(([whole, octal, hex, letter]) => {
      if (octal !== undefined) return [parseInt(octal, 8)];
      if (hex !== undefined) return [parseInt(hex, 16)];
      return CONTROL_ESCAPES[letter ?? ""] ?? [...utf8(letter ?? whole)];
    }),
  );
}
