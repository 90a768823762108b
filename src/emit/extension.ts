import type { ExtensionModel } from "../model/extension.js";
import { childOf } from "../model/fields.js";
import { fieldDocs } from "./docs.js";
import { type Lines, type Printer, PURE } from "./printer.js";
import { table } from "./table.js";
import { inputType, propertyType } from "./types.js";

/** An extension's constant. Its holder runs on the table codec whatever the file's is, since it is never on a hot path. */
export function extensionDescriptor(p: Printer, extension: ExtensionModel): Lines {
  const { desc, name, extendee, holder, inMessageSet } = extension;
  const field = holder.fields[0]!;
  const one = inputType(p, field);
  const input = field.shape === "list" ? `${p.type("$ListInput")}<${one}>` : one;
  const type = `${p.type("$Extension")}<${p.reference(extendee, true)}, ${propertyType(p, field)}, ${input}>`;
  const call = `${PURE} ${p.value("$extension")}(${p.reference(extendee, false)}, ${desc.number}`;
  // A struct has no room for extensions, and can lie in no holder. With one in the holder's place, every use is refused.
  const struct = [
    childOf(field),
    p.paths.generated(extendee.file) === p.paths.runtime("wkt") ? undefined : extendee,
  ].find((each) => each?.layout);
  if (struct)
    return [fieldDocs(field), `${p.export("const", name)}: ${type} = ${call}, ${p.reference(struct, false)});`];
  return [
    fieldDocs(field),
    table(
      p,
      holder,
      `${p.export("const", name)}: ${type} = ${call}, ${PURE} ${p.value("$define")}(`,
      inMessageSet ? "), true);" : "));",
    ),
  ];
}
