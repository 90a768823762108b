import { OPERATIONS, type Operation } from "../guest/contract.js";
import { boundbuf } from "./boundbuf.js";
import type { Library } from "./library.js";
import { json, pbf, protobufEs, protobufjs } from "./peers.js";

export const OURS = ["boundbuf", "boundbuf-borrow", "boundbuf-size"] as const;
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
  pbf: { name: "pbf", library: pbf },
  protobufjs: { name: "protobufjs", library: protobufjs },
  "protobuf-es": { name: "protobuf-es", library: protobufEs },
  json: { name: "json", library: json },
};

export function isOurs(name: LibraryName): boolean {
  return name.startsWith("boundbuf");
}

/** `borrowInput` changes nothing about writing. */
export function operationsOf(name: LibraryName): readonly Operation[] {
  if (name === "cpp") return ["decode", "encode"];
  return name === "boundbuf-borrow" ? OPERATIONS.filter((each) => each !== "encode" && each !== "fill") : OPERATIONS;
}
