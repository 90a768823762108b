import { resolveBounds } from "../../src/bounds/index.js";
import { resolveConstants } from "../../src/constants/index.js";
import { extensionsIn } from "../../src/schema/custom-options.js";
import { messagesIn } from "../../src/schema/source.js";
import { Problems } from "../../src/support/problems.js";

/** The parts of nanopb's options that the tests set, under its names and numbers. */
export const nanopbProto = (header = "") => `syntax = "proto2"; ${header}
  import "google/protobuf/descriptor.proto";
  enum Storage { FT_DEFAULT = 0; FT_CALLBACK = 1; FT_POINTER = 4; FT_INLINE = 5; }
  enum Width { IS_DEFAULT = 0; IS_8 = 8; IS_16 = 16; }
  message Options {
    optional int32 max_size = 1; optional int32 max_count = 2; optional Storage type = 3; optional Width int_size = 7;
    optional bool no_unions = 8; optional uint32 msgid = 9; optional int32 max_length = 14;
    optional bool fixed_length = 15; optional bool fixed_count = 16; optional bool homemade = 99;
  }
  extend google.protobuf.FileOptions { optional Options nanopb_fileopt = 1010; }
  extend google.protobuf.MessageOptions { optional Options nanopb_msgopt = 1010; }
  extend google.protobuf.FieldOptions { optional Options nanopb = 1010; }`;

/** The same for protovalidate. */
export const validateProto = `syntax = "proto2"; package buf.validate;
  import "google/protobuf/descriptor.proto";
  enum Ignore { IGNORE_UNSPECIFIED = 0; IGNORE_IF_ZERO_VALUE = 1; IGNORE_ALWAYS = 3; }
  message Text {
    optional uint64 min_len = 2; optional uint64 max_len = 3; optional uint64 max_bytes = 5;
    optional uint64 len = 19; optional uint64 len_bytes = 20; optional string const = 1; repeated string in = 10;
    optional bool hostname = 13; optional bool ip = 14; optional bool uuid = 22;
  }
  message Data { optional uint64 max_len = 3; optional uint64 len = 13; repeated bytes in = 8; optional bool ip = 10; }
  message List { optional uint64 max_items = 2; optional Rules items = 4; }
  message Pairs { optional uint64 max_pairs = 2; optional Rules keys = 4; optional Rules values = 5; }
  message Rules {
    oneof type { Text string = 14; Data bytes = 15; List repeated = 18; Pairs map = 19; }
    optional Ignore ignore = 27;
  }
  extend google.protobuf.FieldOptions { optional Rules field = 1159; }`;

/** Side files given as text, by name. */
export const sideFiles = (texts) => ({
  readSideFile: (path) => (path in texts ? { path, content: Buffer.from(texts[path]) } : undefined),
});

/** Resolves compiled files. `fields` has the bounded ones by full name, with plain numbers for bounds. */
export function resolve({ files, generated }, options = {}) {
  const problems = new Problems();
  const bounds = resolveBounds(files, resolveConstants(files, problems), { generated, ...options }, problems);
  const [fields, sources, ids] = [{}, {}, {}];
  for (const file of files) {
    const messages = messagesIn(file);
    for (const field of [...messages.flatMap((message) => message.fields), ...extensionsIn(file)]) {
      const name = field.typeName ?? `${field.parent.typeName}.${field.name}`;
      const { waivedBy: _, restoredBy: _parameter, ...found } = bounds.ofField(field);
      if (Object.keys(found).length > 0) fields[name] = plain(found);
      sources[name] = (found.maxCount ?? found.maxBytes ?? found.intBits)?.source;
    }
    for (const message of messages) {
      if (bounds.idOf(message) !== undefined) ids[message.typeName] = bounds.idOf(message);
    }
  }
  return { fields, sources, ids, errors: problems.errors, warnings: problems.warnings };
}

function plain(bounds) {
  if (typeof bounds !== "object") return bounds;
  return bounds.value ?? Object.fromEntries(Object.entries(bounds).map(([name, part]) => [name, plain(part)]));
}
