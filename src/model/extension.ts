import type { DescExtension } from "@bufbuild/protobuf";
import { buildField, emptyMessage, type Lookup } from "./fields.js";
import { camelCase, nestedName, type Scope } from "./names.js";
import type { MessageModel } from "./types.js";

export interface ExtensionModel {
  readonly desc: DescExtension;
  readonly name: string;
  readonly extendee: MessageModel;
  /** A message whose only field, `value`, is the extension. */
  readonly holder: MessageModel;
  /** The extendee has the option `message_set_wire_format`. */
  readonly inMessageSet: boolean;
}

/** Call it once the file's types and constants are named, so that adding an extension renames none of them. */
export function buildExtension(desc: DescExtension, fileScope: Scope, lookup: Lookup): ExtensionModel {
  const name = fileScope.claim((desc.parent ? `${nestedName(desc.parent)}_` : "") + camelCase(desc.name));
  const inMessageSet = desc.extendee.proto.options?.messageSetWireFormat === true;
  const field = buildField(desc, lookup);
  if (field.shape === "singular" && field.presence !== "child") Object.assign(field, { presence: "bit", bit: 0 });
  if (inMessageSet && field.type.kind === "message") {
    // An item has a layout of its own, and a number that may be too large for a tag.
    field.number = 1;
    field.type = { ...field.type, delimited: false };
  }
  const holder = { ...emptyMessage(undefined, desc.file, name), fields: [field] };
  return { desc, name, extendee: lookup.messageOf(desc.extendee), holder, inMessageSet };
}
