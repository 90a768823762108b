import { RESERVES_PROTO } from "../host/host.js";
import { MAY_HAVE_STRUCTS, MAY_HAVE_TREES } from "../host/program.js";
import { countOf, type List, type MapField } from "../message/collections.js";
import type { FieldFacts, MessageFacts } from "../message/facts.js";
import { classOf, type MessageAsFields } from "../message/message.js";
import { addEntry, type Plain, type PlainForm } from "../message/plain-form.js";
import type { Bytes, Utf8 } from "../message/strings.js";
import type { Halves } from "../protocol/int64.js";
import { BYTES, ENUM } from "../protocol/types.js";
import type { StructMessage } from "../struct/message.js";
import { structToPlain } from "../struct/to-plain.js";
import { factsOf } from "./facts-of.js";
import { isStruct } from "./storage.js";

/** Copies a message into plain objects, arrays and primitives. Absent fields are left out. */
export function toPlain(message: MessageAsFields, form: PlainForm): Plain {
  if (MAY_HAVE_STRUCTS && (!MAY_HAVE_TREES || isStruct(classOf(message))))
    return structToPlain(message as unknown as StructMessage, form);
  // Messages wait here with their objects and paths, so that no depth overflows the stack.
  const root = {};
  const pending: [MessageAsFields, Plain, string][] = [[message, root, ""]];

  /** One value of a field of the type that has these facts. */
  function convert(value: unknown, facts: MessageFacts, field: FieldFacts, path: string): unknown {
    if (field.child) {
      const plain = {};
      pending.push([value as MessageAsFields, plain, `${path}.`]);
      return plain;
    }
    if (field.type === ENUM) return form.$ofEnum(value as number, facts.reflection, field.number, path);
    if (field.isWide) return form.$ofWide((value as Halves).lo, (value as Halves).hi, path);
    if (field.type === BYTES)
      return form.$ofBytes((value as Bytes).$data, (value as Bytes).$start, (value as Bytes).$length);
    return field.isByteString ? (value as Utf8).toJSON() : value;
  }

  function fill([source, plain, prefix]: [MessageAsFields, Plain, string]): void {
    const facts = factsOf(classOf(source));
    facts.fields.forEach((field) => {
      const path = prefix + field.name;
      if ((field.isExplicit && !source.$isSet(field)) || !form.$wants(path)) return;
      const value = source.$read(field) as List<unknown> & MapField<unknown, unknown>;
      const copy = field.isMap ? {} : field.isRepeated ? [] : convert(value, facts, field, path);
      plain[field.name] = copy;
      for (let i = 0; field.isRepeated && i < countOf(value, field); i++) {
        if (field.isMap) {
          const entry = factsOf(field.child!);
          if (RESERVES_PROTO && String(value.keyAt(i)) === "__proto__") form.$refuseProto!(path);
          addEntry(copy as Plain, String(value.keyAt(i)), convert(value.valueAt(i), entry, entry.fields[1]!, path));
        } else {
          (copy as unknown[]).push(convert(value.at(i), facts, field, path));
        }
      }
    });
  }

  while (pending.length > 0) fill(pending.pop()!);
  return root;
}
