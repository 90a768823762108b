import type { DescFile } from "@bufbuild/protobuf";
import { $define, $extension } from "../../runtime/codegenv1/index.js";
import type { Extension } from "../../runtime/extension/index.js";
import { Int64, type Message, type MessageClass, Uint64 } from "../../runtime/index.js";
import type { EnumObject } from "../../runtime/reflect/index.js";
import type { Value } from "../constants/types.js";
import type { MessageModel, Model } from "../model/index.js";
import { enumObjectOf } from "../model/reflection.js";
import { buildTable } from "../model/rows.js";

/** A message of a class that was built at run time. It has all that a generated one has, but the compiler cannot know it. */
// biome-ignore lint/suspicious/noExplicitAny: the members are known only at run time
export type DynamicMessage = Message & { readonly [member: string]: any };

/** What generating a set of files would give. It serves as the options `types` and `extensions` of `boundbuf/json`. */
export interface Schema {
  /** Every message class, nested and imported ones included. */
  readonly types: readonly MessageClass<DynamicMessage>[];
  readonly extensions: readonly Extension<DynamicMessage>[];
  /** What the generator would warn of. */
  readonly warnings: readonly string[];
  /** By full name: `mesh.Packet`. */
  message(typeName: string): MessageClass<DynamicMessage> | undefined;
  enum(typeName: string): EnumObject | undefined;
  extension(fullName: string): Extension<DynamicMessage> | undefined;
}

/** Makes the calls that the emitter would print with `optimize=size,reflection=true`. */
export function buildSchema(files: readonly DescFile[], model: Model, warnings: readonly string[]): Schema {
  const classes = new Map<MessageModel, MessageClass<DynamicMessage>>();

  function classOf(message: MessageModel): MessageClass<DynamicMessage> {
    let type = classes.get(message);
    if (!type) {
      const limits = message.worstCase.bounded ? message.worstCase : undefined;
      const constants = Object.fromEntries(message.constants.map(({ name, value }) => [name, runtimeValue(value)]));
      const table = buildTable(message, classOf);
      type = $define<MessageClass<DynamicMessage>>(table, limits?.encodedSize, limits?.footprint, constants);
      classes.set(message, type);
    }
    return type;
  }

  const models = files.map((file) => model.fileOf(file));
  const messages = new Map(models.flatMap((file) => file.messages.map((each) => [each.desc!.typeName, classOf(each)])));
  const enums = new Map(models.flatMap((file) => file.enums.map((each) => [each.desc.typeName, enumObjectOf(each)])));
  const extensions = new Map(
    models.flatMap((file) =>
      file.extensions.map(({ desc, extendee, holder, inMessageSet }) => [
        desc.typeName,
        $extension(classOf(extendee), desc.number, classOf(holder), inMessageSet),
      ]),
    ),
  );
  return {
    types: [...messages.values()],
    extensions: [...extensions.values()],
    warnings,
    message: (typeName) => messages.get(typeName),
    enum: (typeName) => enums.get(typeName),
    extension: (fullName) => extensions.get(fullName),
  };
}

function runtimeValue({ kind, value }: Value): unknown {
  if (typeof value !== "bigint") return value;
  if (kind !== "i64" && kind !== "u64") return Number(value);
  return new (kind === "i64" ? Int64 : Uint64)(Number(BigInt.asUintN(32, value)), Number(value >> 32n));
}
