import { OPERATIONS, type Operation, WARM_OPERATIONS } from "../guest/contract.js";
import { boundbuf } from "./boundbuf.js";
import type { Library } from "./library.js";
import { json, pbf, protobufEs, protobufjs } from "./peers.js";

export const OURS = ["boundbuf", "boundbuf-borrow", "boundbuf-size", "boundbuf-memory"] as const;
/** The fastest of these sets the mark. JSON and C++ are shown beside them. */
export const PEERS = ["pbf", "protobufjs", "protobuf-es"] as const;
export const LIBRARIES = [...OURS, ...PEERS, "json", "cpp"] as const;
export type LibraryName = (typeof LIBRARIES)[number];
export type ScriptLibraryName = Exclude<LibraryName, "cpp">;

/** The code behind each row, and the name of its folder in the cache. */
export const PROGRAMS: Record<ScriptLibraryName, { name: string; library: Library }> = {
  boundbuf: { name: "boundbuf", library: boundbuf("speed") },
  "boundbuf-borrow": { name: "boundbuf", library: boundbuf("speed") },
  "boundbuf-size": { name: "boundbuf-size", library: boundbuf("size") },
  "boundbuf-memory": { name: "boundbuf-memory", library: boundbuf("memory") },
  pbf: { name: "pbf", library: pbf },
  protobufjs: { name: "protobufjs", library: protobufjs },
  "protobuf-es": { name: "protobuf-es", library: protobufEs },
  json: { name: "json", library: json },
};

export function isOurs(name: LibraryName): boolean {
  return name.startsWith("boundbuf");
}

const WATCHED = ["garbage", "latency", "memory"] as const;
const USUAL = [...WARM_OPERATIONS, ...WATCHED];

const OPERATIONS_OF: Record<LibraryName, readonly Operation[]> = {
  boundbuf: OPERATIONS,
  // `borrowInput` changes nothing about writing.
  "boundbuf-borrow": ["decode", "read", "first", ...WATCHED],
  "boundbuf-size": [...USUAL, "first"],
  "boundbuf-memory": [...USUAL, "first"],
  pbf: [...USUAL, "encodeObject"],
  protobufjs: [...USUAL, "encodeObject"],
  "protobuf-es": [...USUAL, "encodeObject", "toJson", "fromJson"],
  json: USUAL,
  cpp: ["decode", "encode"],
};

/**
 * What a library does in place of an operation; undefined if it has nothing of the kind. A peer's messages are new plain
 * objects already, so it has one way to decode, and one way to encode into a writer.
 */
export function counterpart(name: LibraryName, operation: Operation): Operation | undefined {
  if (OPERATIONS_OF[name].includes(operation)) return operation;
  if (isOurs(name) || name === "cpp") return undefined;
  if (operation === "assign") return "encode";
  return ["toObject", "decodeObject", "parse", "first"].includes(operation) ? "decode" : undefined;
}
