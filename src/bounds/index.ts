import type { DescFile, DescMessage } from "@bufbuild/protobuf";
import type { Constants } from "../constants/types.js";
import { extensionsIn, OptionReader } from "../schema/custom-options.js";
import { messagesIn } from "../schema/source.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import type { Problems } from "../support/problems.js";
import type { Field, OpenSource, Request } from "./claims.js";
import { nanopb, sideFileNameOf } from "./nanopb/index.js";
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
  const request: Request = { reader: new OptionReader(files, problems), constants, options, problems };
  const bounds = new Map<Field, FieldBounds>();
  const ids = new Map<DescMessage, number | undefined>();
  for (const file of files) {
    if (wellKnownFiles.includes(file.proto.name)) {
      warnOfIgnoredSideFile(file, request);
      continue;
    }
    const opened = sources.map((open) => open(file, request));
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

/** The well-known types come ready-made in `boundbuf/wkt`, where no bound given here would be enforced. */
function warnOfIgnoredSideFile(file: DescFile, { options, problems }: Request): void {
  const sideFile = options.readSideFile?.(sideFileNameOf(file));
  if (sideFile === undefined) return;
  problems.warn(
    { file: sideFile.path, line: 1, column: 1 },
    "this file is ignored: the well-known types are unbounded. For a bound, declare a message with the same fields.",
  );
}
