import type { AnyDesc, DescFile } from "@bufbuild/protobuf";
import type { Bound } from "../bounds/types.js";
import type { FieldModel } from "../model/index.js";
import { commentsOf } from "../schema/source.js";
import { getDeclarationString } from "../support/protoplugin.js";
import type { Lines } from "./printer.js";

/** A JSDoc block of paragraphs. Whatever they hold stays inside the comment. */
export function jsDoc(...paragraphs: (string | false | undefined)[]): Lines {
  const text = paragraphs.filter((paragraph) => paragraph).join("\n\n");
  if (text === "") return [];
  const lines = text
    .replaceAll("*/", "*\\/")
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((line) => line.replace(/(?!\t)\p{Cc}/gu, " ").trimEnd());
  if (lines.length === 1) return `/** ${lines[0]} */`;
  return ["/**", lines.map((line) => ` * ${line}`.trimEnd()), " */"];
}

/** An element's comments from the schema, then the notes, then whether it is deprecated. */
export function docsOf(desc: Exclude<AnyDesc, DescFile>, ...notes: (string | false | undefined)[]): Lines {
  return jsDoc(...commentsOf(desc).map(tidy), ...notes, desc.deprecated && "@deprecated");
}

function tidy(comment: string): string {
  // A `/** ... */` comment reaches the plugin with its second star.
  return comment
    .replace(/^\*+(?=\s)/, "")
    .replace(/^ /gm, "")
    .trim();
}

export function fieldDocs({ desc, bounds, shape }: FieldModel): Lines {
  const each = shape === "map" ? " in a value" : shape === "list" ? " in an element" : "";
  const note = (bound: Bound | undefined, lead: string, unit: string): string[] =>
    bound ? [`${lead} ${bound.value} ${unit} (${withoutFolders(bound.source)}).`] : [];
  const notes = [
    ...note(
      bounds.maxCount,
      bounds.fixedCount ? "None or exactly" : "At most",
      shape === "map" ? "entries" : "elements",
    ),
    ...note(bounds.key?.maxBytes, "At most", "bytes in a key"),
    ...note(bounds.key?.intBits, "At most", "bits in a key"),
    ...note(bounds.maxBytes, bounds.fixedBytes ? "Exactly" : "At most", `bytes${each}`),
    ...note(bounds.intBits, "At most", `bits${each}`),
  ];
  return docsOf(desc, [`\`${getDeclarationString(desc)}\``, ...notes].join("\n"));
}

/** A side file's path depends on the machine and on the working directory, and the output must not. */
function withoutFolders(source: string): string {
  return source.replace(/ at .*[\\/]/s, " at ");
}
