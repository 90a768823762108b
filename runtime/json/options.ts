import type { Extension } from "../message/extension.js";
import { isMessageClass, type MessageClass } from "../message/message.js";
import { NameIndex } from "../reflect/names.js";

/** One set of options serves both directions. Each takes what concerns it. */
export interface JsonOptions {
  /** The types that an `Any` may hold. */
  readonly types?: readonly MessageClass[] | undefined;
  /** The extensions to read and write. */
  readonly extensions?: readonly Extension[] | undefined;
  /** Reading: passes over unknown fields and enum values, instead of refusing them. */
  readonly ignoreUnknownFields?: boolean | undefined;
  /** Writing: `hop_limit` instead of `hopLimit`. Reading always takes both. */
  readonly useProtoFieldName?: boolean | undefined;
  /** Writing: enums as numbers. */
  readonly enumAsInteger?: boolean | undefined;
  /** Writing: also the fields without presence that hold their default, empty lists and maps among them. */
  readonly alwaysEmitImplicit?: boolean | undefined;
  /** Writing: indents each level by this many spaces, at most 10. */
  readonly prettySpaces?: number | undefined;
  /** Writing: lets required fields be missing and fixed lists be short, as they may be after a failed parse. */
  readonly allowPartial?: boolean | undefined;
}

/** Finds the types and extensions of one call's options. */
export class Registry {
  private readonly $types: readonly MessageClass[];
  private readonly $extensions: readonly Extension[];
  private $byName: NameIndex<MessageClass> | undefined = undefined;

  constructor({ types, extensions }: JsonOptions) {
    this.$types = Array.isArray(types) ? types : [];
    this.$extensions = Array.isArray(extensions) ? extensions : [];
  }

  /** The type that follows the last slash of an `Any`'s URL. */
  $typeAt(url: string): MessageClass | undefined {
    if (!this.$byName) {
      this.$byName = new NameIndex();
      this.$types.forEach((type) => {
        if (isMessageClass(type) && type.$table.reflection) this.$byName!.$add(type.$table.reflection.typeName, type);
      });
    }
    const slash = url.lastIndexOf("/");
    return slash < 0 ? undefined : this.$byName.$find(url.slice(slash + 1));
  }

  /** Whether one of the types cannot be found, since it has no names. */
  $hasNameless(): boolean {
    return this.$types.some((type) => isMessageClass(type) && !type.$table.reflection);
  }

  /** In order of number. Of those that share one, the first counts. */
  $extensionsOf(type: unknown): Extension[] {
    const taken: Record<number, boolean> = {};
    return this.$extensions
      .filter((extension) => {
        if (extension?.extendee !== type || taken[extension.number]) return false;
        taken[extension.number] = true;
        return true;
      })
      .sort((a, b) => a.number - b.number);
  }
}
