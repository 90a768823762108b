import { placeOf } from "../schema/source.js";
import type { Problems } from "../support/problems.js";
import { fullNameOf } from "./require-bounds.js";
import type { MessageModel } from "./types.js";

/** proto2 lets two fields of a message have one JSON name. */
export function warnOfJsonClashes(messages: readonly MessageModel[], problems: Problems): void {
  for (const { fields } of messages) {
    const names = new Map<string, string>();
    for (const field of fields.filter(({ presence }) => presence !== "always")) {
      const { jsonName, name } = field.desc;
      const rival = names.get(jsonName);
      if (rival === undefined) {
        names.set(jsonName, name);
        continue;
      }
      const fault = `${fullNameOf(field)} and ${rival} are both "${jsonName}" in JSON, which cannot tell them apart`;
      problems.warn(placeOf(field.desc), `${fault}. Give one a json_name.`);
    }
  }
}
