// nanopb's options as a source of bounds. side-files.ts finds the lines for each schema, file-settings.ts the options in
// force for each field, and members.ts how nanopb then holds the field. From that follows what the firmware can take.

import type { DescField, DescFile } from "@bufbuild/protobuf";
import { FeatureSet_FieldPresence as FieldPresence } from "@bufbuild/protobuf/wkt";
import { OptionReader } from "../../schema/custom-options.js";
import { fileOf } from "../../schema/source.js";
import { Problems } from "../../support/problems.js";
import { type Field, type FieldClaims, isGenerated, isRepeated, type OpenSource, type ValueClaims } from "../claims.js";
import type { BoundsOptions } from "../types.js";
import { FileSettings, type Warn } from "./file-settings.js";
import { Judge } from "./judge.js";
import { type Member, membersIn } from "./members.js";
import type { Names } from "./names.js";
import { Label } from "./settings.js";
import { parseSettings } from "./side-file.js";
import { SideFiles, travels } from "./side-files.js";
import { claimsOfValue } from "./values.js";

export const nanopb: OpenSource = (request) => {
  const { options, problems, reader } = request;
  const base = parseSettings(options.nanopbSettings ?? [], problems);
  const sideFiles = new SideFiles(request);
  const judge = new Judge(request);
  const settingsOf = remembered((file) => {
    const warn: Warn = (place, message) => isGenerated(file, request) && problems.warn(place, message);
    return new FileSettings(file, travels(file) ? base : {}, sideFiles.linesOf(file), reader, warn);
  });
  const membersOf = remembered((file) => membersIn(file, settingsOf(file)));
  sideFiles.warnOfStrayPatterns((file) => settingsOf(file).names.all());

  const ofValue = (member: Member): ValueClaims =>
    claimsOfValue(member, member.enum && settingsOf(member.enum.file).ofEnum(member.enum), judge);

  return {
    ofField(field) {
      const { fields, parts } = membersOf(fileOf(field));
      const member = fields.get(field)!;
      const [key, value = ofValue(member)] = (parts.get(field) ?? []).map(ofValue);
      return { key, value, ...(isRepeated(field) ? ofCount(member, judge) : { label: labelOf(member, judge) }) };
    },
    idOf: (message) => settingsOf(message.file).ofMessage(message).msgid?.value || undefined,
  };
};

/** The names that the lines of a file's side file must match. What is wrong with its options is not reported again. */
export function nanopbNamesIn(file: DescFile, options: BoundsOptions): Names {
  const problems = new Problems();
  const lines = new SideFiles({ files: [file], options, problems }).linesOf(file);
  const base = parseSettings(options.nanopbSettings ?? [], problems);
  return new FileSettings(file, base, lines, new OptionReader([file], problems), () => {}).names;
}

function remembered<T>(make: (file: DescFile) => T): (file: DescFile) => T {
  const made = new Map<DescFile, T>();
  return (file) => {
    if (!made.has(file)) made.set(file, make(file));
    return made.get(file)!;
  };
}

function ofCount(member: Member, judge: Judge): FieldClaims {
  const { max_count: count, fixed_count: fixed, label_override: label } = member.settings;
  const isHeld = member.storage === "static" || member.storage === "pointer";
  if (isHeld && label !== undefined && label.value !== Label.LABEL_REPEATED) {
    return { maxCount: { ...label, value: 1 }, label: "optional" };
  }
  const maxCount = judge.atLeast(0, member, count);
  const isFixed = Boolean(fixed?.value);
  const waiver = judge.waiverOf(member, maxCount, isFixed);
  if (waiver) return { waiver };
  if (member.storage === "ignored" && maxCount === undefined) return {};
  if (member.field.fieldKind === "list") return { maxCount, fixedCount: fixed && { ...fixed, value: isFixed } };
  if (isFixed && maxCount) {
    const fault = `the firmware takes exactly ${maxCount.value} entries, but a map cannot be fixed, so fewer are sent too`;
    judge.warn(member, fixed!, `${fault}. Declare it as a list.`);
  }
  return { maxCount };
}

/** The label of a singular field in the firmware, where an option makes it another than the schema's. */
function labelOf(member: Member, judge: Judge): FieldClaims["label"] {
  const { field, settings, storage } = member;
  const label = settings.label_override;
  if (storage === "ignored" || !takesLabel(field)) return undefined;
  const isRequired = field.presence === FieldPresence.LEGACY_REQUIRED;
  if (label?.value === Label.LABEL_REQUIRED) return isRequired ? undefined : "required";
  if (label?.value === Label.LABEL_REPEATED) {
    judge.warn(member, label, "the firmware holds a list, whose elements are lost here. Declare it as repeated.");
    return undefined;
  }
  if (isRequired) return label && "optional";
  if (field.presence !== FieldPresence.IMPLICIT || field.message) return undefined;
  // Without its option `proto3`, nanopb gives the field a flag for presence, and writes a zero that is set.
  const isImplicit = label === undefined && field.proto.options?.features?.fieldPresence === FieldPresence.IMPLICIT;
  return !isImplicit && (label ?? settings.proto3) && !settings.proto3?.value ? "optional" : undefined;
}

/** An extension and a member of a oneof are optional whatever their label. */
function takesLabel(field: Field): field is DescField {
  return field.kind === "field" && field.oneof === undefined;
}
