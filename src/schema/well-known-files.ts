/** The schema files that `boundbuf/wkt` holds. */
export const wellKnownFiles: readonly string[] = [
  "any",
  "api",
  "descriptor",
  "duration",
  "empty",
  "field_mask",
  "source_context",
  "struct",
  "timestamp",
  "type",
  "wrappers",
].map((name) => `google/protobuf/${name}.proto`);
