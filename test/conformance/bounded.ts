// A variant of Google's test messages that has no cycle, so that `optimize=memory` can lay it out.

import { clone, createFileRegistry, type DescMessage } from "@bufbuild/protobuf";
import { type DescriptorProto, DescriptorProtoSchema, type FileDescriptorSet } from "@bufbuild/protobuf/wkt";

/**
 * Where a message holds itself, it now holds a copy of itself that goes no deeper. The fields that still reach a cycle,
 * which are those of `Struct`, `Value` and `ListValue`, are taken out. The set is changed in place.
 */
export function unroll(set: FileDescriptorSet): void {
  const files = set.file.filter(({ name }) => !name.startsWith("google/protobuf/") || name.includes("test_messages"));
  const before = createFileRegistry(set);
  const copies = new Set<string>();
  for (const file of files) {
    for (const message of [...file.messageType]) {
      const desc = before.getMessage(`${file.package}.${message.name}`)!;
      if (!reaches(desc, desc)) continue;
      const copy = clone(DescriptorProtoSchema, message);
      Object.assign(copy, { name: `${message.name}Inner`, nestedType: [], enumType: [], extension: [] });
      dropCycles(copy, desc);
      file.messageType.push(copy);
      copies.add(`.${desc.typeName}`);
    }
  }
  const everyMessage = (messages: DescriptorProto[]): DescriptorProto[] =>
    messages.flatMap((message) => [message, ...everyMessage(message.nestedType)]);
  for (const { field } of everyMessage(files.flatMap((file) => file.messageType))) {
    for (const each of field) if (copies.has(each.typeName)) each.typeName += "Inner";
  }
  const after = createFileRegistry(set);
  for (const file of files) {
    for (const message of file.messageType) dropCycles(message, after.getMessage(`${file.package}.${message.name}`)!);
  }
}

function dropCycles(message: DescriptorProto, desc: DescMessage): void {
  const cyclic = desc.fields.filter(
    (field) => field.message && inside(field.message).some((each) => reaches(each, each)),
  );
  message.field = message.field.filter(({ number }) => !cyclic.some((field) => field.number === number));
}

/** A message, and all that can lie in it. */
function inside(message: DescMessage): DescMessage[] {
  const found = new Set([message]);
  for (const { fields } of found) for (const field of fields) if (field.message) found.add(field.message);
  return [...found];
}

function reaches(from: DescMessage, to: DescMessage): boolean {
  return from.fields.some((field) => field.message && inside(field.message).includes(to));
}

/** The cases that no struct can pass, by their names, each with the reason. */
export const EXCUSES: readonly (readonly [RegExp, string])[] = [
  [
    /JsonInput\.(Struct|StructWithEmptyListValue|Repeated(List)?Value|ValueAccept\w+)\./,
    "Struct and Value are recursive",
  ],
  [/JsonInput\.(Struct|Value|ListValue)DeepNesting25\./, "Struct and Value are recursive"],
  [/\.ValueReject(Inf|Nan)NumberValue\./, "Value is recursive"],
  [/ProtobufInput\.Unknown(Ordering|Varint)\./, "unknown fields have to be kept"],
  [/\.(FieldNameExtension|ValidDelimitedExtension|(String|Bytes)\.Extension)\b/, "extensions lie among unknown fields"],
  [/ProtobufInput\.(Valid)?MessageSetEncoding\./, "a message set is made of extensions"],
];
