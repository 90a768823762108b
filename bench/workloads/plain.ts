import { type DescMessage, fromBinary } from "@bufbuild/protobuf";
import { isReflectMessage, type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";

/** The fields that a message has, as an application would hold them: 64-bit values are numbers. */
export type Plain = Record<string, unknown>;

/** A map is an object in a JSON document, and a list of `{ key, value }` in the data that messages are filled from. */
export type MapForm = "object" | "entries";

export function toPlain(type: DescMessage, bytes: Uint8Array, maps: MapForm): Plain {
  return plainMessage(reflect(type, fromBinary(type, bytes)), maps);
}

/** As JSON, with each `Uint8Array` in a form that the guest's harness turns back into one, or else as an array. */
export function toText(plain: Plain, bytes: "marked" | "array"): string {
  return JSON.stringify(plain, (_, value) => {
    if (!(value instanceof Uint8Array)) return value;
    return bytes === "marked" ? { $bytes: [...value] } : [...value];
  });
}

function plainMessage(message: ReflectMessage, maps: MapForm): Plain {
  const convert = (value: unknown): unknown => {
    if (isReflectMessage(value)) return plainMessage(value, maps);
    return typeof value === "bigint" ? Number(value) : value;
  };
  const plain: Plain = {};
  for (const field of message.fields) {
    if (!message.isSet(field)) continue;
    if (field.fieldKind === "list") {
      plain[field.localName] = [...message.get(field)].map(convert);
    } else if (field.fieldKind === "map") {
      const entries = [...message.get(field)].map(([key, value]) => ({ key, value: convert(value) }));
      plain[field.localName] =
        maps === "entries" ? entries : Object.fromEntries(entries.map(({ key, value }) => [key, value]));
    } else {
      plain[field.localName] = convert(message.get(field));
    }
  }
  return plain;
}
