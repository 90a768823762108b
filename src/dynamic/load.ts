import type { Context } from "../../runtime/memory/context.js";
import { failWith } from "../../runtime/memory/error.js";
import { INVALID_ARGUMENT, type Result, SIZE_LIMIT } from "../../runtime/status.js";
import type { SideFile } from "../bounds/types.js";
import { buildModel } from "../model/index.js";
import { Problems } from "../support/problems.js";
import { linkFiles } from "./link.js";
import { buildSchema, type Schema } from "./schema.js";

export interface LoadOptions {
  /** nanopb's side files, which no descriptor set holds, by name: `radio/mesh.options` for `radio/mesh.proto`. */
  readonly sideFiles?: Readonly<Record<string, string | Uint8Array>> | undefined;
  /** As the plugin parameter `default_max_bytes`. */
  readonly defaultMaxBytes?: number | undefined;
  /** As the plugin parameter `default_max_count`. */
  readonly defaultMaxCount?: number | undefined;
  /** As the plugin parameter `pointer_bounds`. */
  readonly pointerBounds?: boolean | undefined;
  /** As the plugin parameter `options_file`. It names entries of `sideFiles`. */
  readonly optionsFile?: string | undefined;
  /** Each as the plugin parameter `nanopb_setting`. */
  readonly nanopbSettings?: readonly string[] | undefined;
}

/**
 * Builds message classes from a serialized `FileDescriptorSet`, with the bounds that it carries. The context limits the
 * set's size and takes the report of a failure. The classes are charged to no budget, and serve in any context.
 */
export function loadSchema(ctx: Context, descriptorSet: Uint8Array, options: LoadOptions = {}): Result<Schema> {
  const refuse = (detail: string): Result<never> => failWith(ctx, INVALID_ARGUMENT, detail);
  if (!ArrayBuffer.isView(descriptorSet)) return refuse("expected a descriptor set in a Uint8Array");
  if (descriptorSet.length > ctx.maxMessageBytes)
    return failWith(ctx, SIZE_LIMIT, `the descriptor set is over the limit of ${ctx.maxMessageBytes} bytes`);
  const { sideFiles = {}, defaultMaxBytes, defaultMaxCount, pointerBounds, optionsFile, nanopbSettings } = options;
  for (const [name, value] of Object.entries({ defaultMaxBytes, defaultMaxCount })) {
    if (value !== undefined && !(Number.isInteger(value) && value >= 1 && value < 2 ** 32))
      return refuse(`${name}: expected an integer from 1 to 4294967295`);
  }

  const unread = new Map(Object.entries(sideFiles));
  function readSideFile(path: string): SideFile | undefined {
    const content = Object.hasOwn(sideFiles, path) ? sideFiles[path] : undefined;
    if (content === undefined) return undefined;
    unread.delete(path);
    return { path, content: typeof content === "string" ? new TextEncoder().encode(content) : content };
  }

  try {
    const files = linkFiles(descriptorSet);
    const problems = new Problems();
    const given = { defaultMaxBytes, defaultMaxCount, pointerBounds, optionsFile, nanopbSettings };
    const model = buildModel(files, { ...given, generated: files, readSideFile }, problems);
    // Otherwise a misspelt name would leave its fields unbounded in silence.
    for (const path of unread.keys()) problems.error(undefined, `sideFiles: ${path} belongs to no file of the set`);
    return problems.errors.length > 0
      ? refuse(problems.errors.join("\n"))
      : buildSchema(files, model, problems.warnings);
  } catch (error) {
    // The descriptor library reports a set that does not link by throwing, and a missing type without words.
    return refuse((error as Error).message || "the descriptor set refers to a type that it does not define");
  }
}
