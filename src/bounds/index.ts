import type { DescFile, DescMessage } from "@bufbuild/protobuf";
import type { Constants } from "../constants/types.js";
import { extensionsIn, OptionReader } from "../schema/custom-options.js";
import { messagesIn } from "../schema/source.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import type { Problems } from "../support/problems.js";
import type { Field, OpenSource, Request } from "./claims.js";
import { nanopb } from "./nanopb/index.js";
import { ownOptions } from "./own-options.js";
import { settle } from "./precedence.js";
import { protovalidate } from "./protovalidate.js";
import type { Bounds, BoundsOptions, FieldBounds } from "./types.js";

/** Strongest first. The plugin's `default_max_` parameters fill what these leave open. */
const sources: readonly OpenSource[] = [ownOptions, nanopb, protovalidate];

/** Reads the bounds of every field of a request. Imports are read like the rest, so no result depends on the run. */
export function resolveBounds(
  files: readonly DescFile[],
  constants: Constants,
  options: BoundsOptions,
  problems: Problems,
): Bounds {
  const request: Request = { files, reader: new OptionReader(files, problems), constants, options, problems };
  const bounds = new Map<Field, FieldBounds>();
  const ids = new Map<DescMessage, number | undefined>();
  const opened = sources.map((open) => open(request));
  for (const file of files) {
    // The well-known types come ready-made in `boundbuf/wkt`, where no bound given here would be enforced.
    if (wellKnownFiles.includes(file.proto.name) && !options.boundsWellKnown) continue;
    const messages = messagesIn(file);
    for (const message of messages) {
      const claimed = opened.map((source) => source.idOf?.(message));
      ids.set(
        message,
        claimed.find((id) => id !== undefined),
      );
    }
    for (const field of [...messages.flatMap((message) => message.fields), ...extensionsIn(file)]) {
      const claims = opened.map((source) => source.ofField(field));
      bounds.set(field, settle(field, claims, request));
    }
  }
  return { ofField: (field) => bounds.get(field) ?? {}, idOf: (message) => ids.get(message) };
}
