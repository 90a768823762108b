import { create, createFileRegistry, type DescFile, fromBinary, ScalarType } from "@bufbuild/protobuf";
import { nestedTypes } from "@bufbuild/protobuf/reflect";
import {
  type FileDescriptorProto,
  FileDescriptorSetSchema,
  file_google_protobuf_any,
  file_google_protobuf_api,
  file_google_protobuf_descriptor,
  file_google_protobuf_duration,
  file_google_protobuf_empty,
  file_google_protobuf_field_mask,
  file_google_protobuf_source_context,
  file_google_protobuf_struct,
  file_google_protobuf_timestamp,
  file_google_protobuf_type,
  file_google_protobuf_wrappers,
} from "@bufbuild/protobuf/wkt";

const wellKnown: readonly DescFile[] = [
  file_google_protobuf_any,
  file_google_protobuf_api,
  file_google_protobuf_descriptor,
  file_google_protobuf_duration,
  file_google_protobuf_empty,
  file_google_protobuf_field_mask,
  file_google_protobuf_source_context,
  file_google_protobuf_struct,
  file_google_protobuf_timestamp,
  file_google_protobuf_type,
  file_google_protobuf_wrappers,
];

const LAST_FIELD_NUMBER = 2 ** 29 - 1;

/** The files of a serialized set, each after its imports. The well-known ones may be left out. Throws on a bad set. */
export function linkFiles(bytes: Uint8Array): DescFile[] {
  const given = parseFiles(bytes);
  const available = new Map([...wellKnown.map(({ proto }) => proto), ...given].map((file) => [file.name, file]));
  const visited = new Set<string>();
  const sorted: FileDescriptorProto[] = [];
  const visit = (name: string): void => {
    if (visited.has(name)) return;
    visited.add(name);
    const file = available.get(name);
    if (!file) throw new Error(`the set lacks ${name}: write it again with --include_imports`);
    file.dependency.forEach(visit);
    sorted.push(file);
  };
  for (const { name } of given) visit(name);
  const files = [...createFileRegistry(create(FileDescriptorSetSchema, { file: sorted })).files];
  files.forEach(checkFile);
  return files;
}

function parseFiles(bytes: Uint8Array): FileDescriptorProto[] {
  const complaint = 'not a binary descriptor set, as "buf build -o" or "protoc -o" writes';
  let files: FileDescriptorProto[];
  try {
    files = fromBinary(FileDescriptorSetSchema, bytes).file;
  } catch {
    throw new Error(complaint);
  }
  if (files.length === 0 || files.some((file) => file.name === "")) throw new Error(complaint);
  return files;
}

/** What the model takes for granted, since a compiler sees to it. A set need not have come from one. */
function checkFile(file: DescFile): void {
  const refuseIf = (isFaulty: boolean, name: string, fault: string): void => {
    if (isFaulty) throw new Error(`${file.proto.name}: ${name} ${fault}`);
  };
  for (const type of nestedTypes(file)) {
    if (type.kind === "enum") refuseIf(type.values.length === 0, type.typeName, "has no values");
    if (type.kind !== "message" && type.kind !== "extension") continue;
    const isItem = type.kind === "extension" && type.extendee.proto.options?.messageSetWireFormat;
    const numbers = new Set<number>();
    for (const field of type.kind === "message" ? type.fields : [type]) {
      const { name, number } = field;
      const fullName = type.kind === "message" ? `${type.typeName}.${name}` : type.typeName;
      const hasType = field.message || field.enum || (field.scalar !== undefined && field.scalar in ScalarType);
      refuseIf(!hasType, fullName, "has no valid type");
      refuseIf(number < 1 || (number > LAST_FIELD_NUMBER && !isItem), fullName, `has the invalid number ${number}`);
      refuseIf(numbers.has(number), fullName, `shares the number ${number} with another field`);
      numbers.add(number);
    }
  }
}
