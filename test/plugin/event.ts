/** Two schemas in two folders, of which one imports the other, a well-known type and options. */
export const schemas = {
  "app/event.proto": `syntax = "proto3"; package app.v1;
    import "common/tag.proto"; import "google/protobuf/timestamp.proto"; import "boundbuf/options.proto";
    message Event {
      common.Tag tag = 1;
      google.protobuf.Timestamp at = 2;
      string note = 3 [(boundbuf.field).max_bytes = 8];
    }
    message Unused { map<string, int64> rarely_seen = 1; }`,
  "common/tag.proto": `syntax = "proto3"; package common;
    message Tag { uint32 id = 1; } enum Level { LEVEL_LOW = 0; LEVEL_HIGH = 1; }`,
};
