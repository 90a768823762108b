// What the firmware can hold in one value of a member, as claims.

import { ScalarType } from "@bufbuild/protobuf";
import { type Claim, defaultLengthOf, holdsBytes, type ValueClaims } from "../claims.js";
import { holdsInteger, type IntegerType, integerTypes, withWidth } from "../integers.js";
import type { Judge } from "./judge.js";
import type { Member } from "./members.js";
import { FieldType, type Settings, typeNames } from "./settings.js";

/** `ofEnum` has the options of the member's enum, if it has one. */
export function claimsOfValue(member: Member, ofEnum: Settings | undefined, judge: Judge): ValueClaims {
  if (holdsBytes(member.scalar)) return ofText(member, judge);
  // A callback reads and writes the wire itself, whatever the options say of its type.
  if (member.storage === "callback") return {};
  const declared = integerTypes[member.scalar as ScalarType];
  if (declared) return ofInteger(member, declared, judge);
  if (ofEnum) return ofEnumValue(member, ofEnum, judge);
  if (overrideOf(member)) warnOfOverride(member, judge);
  return {};
}

/** `type_override`, where it differs from the declared type. */
function overrideOf({ scalar, enum: isEnum, settings }: Member): Claim<ScalarType> | undefined {
  const declared = scalar ?? typeNames.indexOf(isEnum ? "enum" : "message") + 1;
  return settings.type_override?.value === declared ? undefined : settings.type_override;
}

function warnOfOverride(member: Member, judge: Judge): void {
  const override = member.settings.type_override!;
  const fault = `the firmware holds it as ${typeNames[override.value - 1]}, which its declared type cannot follow`;
  judge.warn(member, override, `${fault}, so each side may refuse or misread the other. Declare it with that type.`);
}

function ofText(member: Member, judge: Judge): ValueClaims {
  const { scalar, settings } = member;
  let held = overrideOf(member)?.value ?? scalar;
  if (!holdsBytes(held)) {
    warnOfOverride(member, judge);
    held = scalar;
  }
  const max = capacityOf(member, held === ScalarType.STRING, judge);
  const fixed = settings.type?.value === FieldType.FT_INLINE ? settings.type : settings.fixed_length;
  const isFixed = held === ScalarType.BYTES && Boolean(fixed?.value);

  const waiver = judge.waiverOf(member, max, isFixed);
  if (waiver) return { waiver };
  // nanopb asks nothing of a field that it leaves out, so what it inherits must not make generation fail.
  if (member.storage === "ignored") {
    const length = defaultLengthOf(member.field);
    if (max === undefined || length > max.value || (isFixed && length > 0 && length < max.value)) return {};
  }
  if (scalar === ScalarType.BYTES && held === ScalarType.BYTES) {
    return { maxBytes: max, fixedBytes: fixed && { ...fixed, value: isFixed && "orEmpty" } };
  }
  if (isFixed && max) {
    const fault = `the firmware takes exactly ${max.value} bytes, but a string cannot be fixed, so shorter ones are sent too`;
    judge.warn(member, fixed!, `${fault}. Declare it as bytes.`);
  }
  return { maxBytes: max };
}

/** The bytes that a C array holds. nanopb sizes it by the declared type, and uses it as the type that it is held as. */
function capacityOf(member: Member, isCString: boolean, judge: Judge): Claim<number> | undefined {
  const { max_length: maxLength, max_size: maxSize } = member.settings;
  const terminator = isCString ? 1 : 0;
  if (member.scalar === ScalarType.STRING && maxLength !== undefined) {
    const length = judge.atLeast(0, member, maxLength);
    return length && { ...length, value: length.value + 1 - terminator };
  }
  const size = judge.atLeast(terminator, member, maxSize);
  return size && { ...size, value: size.value - terminator };
}

/** A closed enum takes its declared values alone, so only an open one has a range to narrow. */
function ofEnumValue(member: Member, ofEnum: Settings, judge: Judge): ValueClaims {
  const override = overrideOf(member);
  const held = integerTypes[override?.value ?? ScalarType.UINT32];
  if (held?.encoding !== "varint") {
    warnOfOverride(member, judge);
    return {};
  }
  const size = override ? member.settings.int_size : ofEnum.enum_intsize;
  if (!member.enum!.open || member.storage === "ignored" || !(size?.value === 8 || size?.value === 16)) return {};
  return { intBits: size, heldAs: withWidth(held, 32) };
}

function ofInteger(member: Member, declared: IntegerType, judge: Judge): ValueClaims {
  let override = overrideOf(member);
  let held = override ? integerTypes[override.value] : declared;
  if (held === undefined || (held.encoding === "fixed" && held.bits !== declared.bits)) {
    warnOfOverride(member, judge);
    [override, held] = [undefined, declared];
  }
  const { int_size: intSize } = member.settings;
  const size = held.encoding !== "fixed" && intSize?.value ? intSize : undefined;
  const bits = size?.value ?? held.bits;
  const type = withWidth(held, declared.bits);
  const heldAs = type === member.scalar ? undefined : type;
  const { field } = member;
  const initial = BigInt((field.fieldKind === "scalar" && field.getDefaultValue()?.toString()) || 0);
  if (member.storage === "ignored" && (override || !holdsInteger(held.signed, bits, initial))) return {};

  if (held.encoding !== declared.encoding) {
    const name = typeNames[type - 1];
    const fault = `the firmware encodes it as ${name}, and so does boundbuf, but other users of the schema do not`;
    judge.warn(member, override!, `${fault}. Declare it as ${name}.`);
  }
  const cause = size ?? override;
  if (cause === undefined) return {};
  if (bits > declared.bits) {
    const fault =
      "the firmware can send 64 bits, and a value that does not fit the declared 32 is refused as OutOfRange";
    judge.warn(member, cause, `${fault}. Declare it as ${typeNames[withWidth(held, 64) - 1]} to read them all.`);
  }
  // A signed field that became unsigned must refuse a negative value, which protobuf would cut to a large one.
  const lostSign = declared.bits === 32 && declared.signed && !held.signed && held.encoding === "varint";
  const isChecked = bits !== declared.bits || lostSign;
  return { heldAs, intBits: isChecked ? { ...cause, value: Math.min(bits, declared.bits) } : undefined };
}
