import type { AnyDesc, DescEnum, DescExtension, DescField, DescFile, DescMessage } from "@bufbuild/protobuf";
import type { SourceCodeInfo_Location } from "@bufbuild/protobuf/wkt";
import type { Place } from "../support/problems.js";

/** What can carry one of the options that boundbuf reads. */
export type OptionTarget = DescFile | DescMessage | DescEnum | DescField | DescExtension;

/** Where an element is declared. Line 1, column 1 when its file came without source information. */
export function placeOf(desc: AnyDesc): Place {
  return placeAt(fileOf(desc), pathOf(desc));
}

/**
 * Where a custom option is set. `path` is the extension's number, then an index if it is repeated, or field numbers
 * inside it. Compilers differ in how deep they record places, so this is the closest one known.
 */
export function placeOfOption(target: OptionTarget, ...path: number[]): Place {
  const options = target.kind === "message" ? 7 : target.kind === "enum" ? 3 : 8;
  return placeAt(fileOf(target), [...pathOf(target), options, ...path]);
}

/** Whether a field's declaration has brackets. Without source information, a lone `json_name` goes unseen. */
export function hasOptions(field: DescField | DescExtension): boolean {
  // The places of `default`, of the options, and of `json_name`.
  const isWritten = [7, 8, 10].some((number) => spansOf(fileOf(field)).has([...pathOf(field), number].join()));
  return isWritten || field.proto.options !== undefined || field.proto.defaultValue !== "";
}

const commentedByFile = new WeakMap<DescFile, Map<string, SourceCodeInfo_Location>>();

/** The comments before and after an element. protoplugin's `getComments` would search the whole file for each. */
export function commentsOf(desc: AnyDesc): [leading: string, trailing: string] {
  const file = fileOf(desc);
  let commented = commentedByFile.get(file);
  if (commented === undefined) {
    const locations = file.proto.sourceCodeInfo?.location.filter(
      (each) => each.leadingComments || each.trailingComments,
    );
    commented = new Map(locations?.map((location) => [location.path.join(), location]));
    commentedByFile.set(file, commented);
  }
  const location = commented.get(pathOf(desc).join());
  return [location?.leadingComments ?? "", location?.trailingComments ?? ""];
}

export function fileOf(desc: AnyDesc): DescFile {
  if (desc.kind === "file") return desc;
  return "file" in desc ? desc.file : desc.parent.file;
}

/** The messages of a file, or those inside a message, at any depth, each before the ones nested in it. */
export function messagesIn(scope: DescFile | DescMessage): DescMessage[] {
  const messages = scope.kind === "file" ? scope.messages : scope.nestedMessages;
  return messages.flatMap((message) => [message, ...messagesIn(message)]);
}

/** The field numbers and indexes that lead to an element through descriptor.proto. */
function pathOf(desc: AnyDesc): number[] {
  const step = <T>(parent: AnyDesc, field: number, siblings: T[], proto: T): number[] => [
    ...pathOf(parent),
    field,
    siblings.indexOf(proto),
  ];
  switch (desc.kind) {
    case "file":
      return [];
    case "message":
      return desc.parent
        ? step(desc.parent, 3, desc.parent.proto.nestedType, desc.proto)
        : step(desc.file, 4, desc.file.proto.messageType, desc.proto);
    case "enum":
      return desc.parent
        ? step(desc.parent, 4, desc.parent.proto.enumType, desc.proto)
        : step(desc.file, 5, desc.file.proto.enumType, desc.proto);
    case "extension":
      return desc.parent
        ? step(desc.parent, 6, desc.parent.proto.extension, desc.proto)
        : step(desc.file, 7, desc.file.proto.extension, desc.proto);
    case "field":
      return step(desc.parent, 2, desc.parent.proto.field, desc.proto);
    case "oneof":
      return step(desc.parent, 8, desc.parent.proto.oneofDecl, desc.proto);
    case "enum_value":
      return step(desc.parent, 2, desc.parent.proto.value, desc.proto);
    case "service":
      return step(desc.file, 6, desc.file.proto.service, desc.proto);
    case "rpc":
      return step(desc.parent, 2, desc.parent.proto.method, desc.proto);
  }
}

function placeAt(file: DescFile, path: readonly number[]): Place {
  const spans = spansOf(file);
  let span: readonly number[] | undefined;
  for (let length = path.length; length > 0 && span === undefined; length--) {
    span = spans.get(path.slice(0, length).join());
  }
  const [line = 0, column = 0] = span ?? [];
  return { file: file.proto.name, line: line + 1, column: column + 1 };
}

const spansByFile = new WeakMap<DescFile, Map<string, readonly number[]>>();

function spansOf(file: DescFile): Map<string, readonly number[]> {
  let spans = spansByFile.get(file);
  if (spans === undefined) {
    spans = new Map();
    for (const { path, span } of file.proto.sourceCodeInfo?.location ?? []) {
      // `(option).field = 1` has a place, but `(option)` has none of its own: its first field's stands in.
      for (const key of [path.join(), path.slice(0, -1).join()]) {
        if (!spans.has(key)) spans.set(key, span);
      }
    }
    spansByFile.set(file, spans);
  }
  return spans;
}
