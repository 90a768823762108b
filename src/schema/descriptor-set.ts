import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { fromBinary } from "@bufbuild/protobuf";
import { type FileDescriptorProto, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { UserError } from "../support/user-error.js";
import { compile } from "./buf.js";
import { isBuiltIn } from "./import-roots.js";

/** Reads what `buf build -o` or `protoc -o` wrote. Gives its files, each after those that it imports. */
export function readDescriptorSet(path: string): FileDescriptorProto[] {
  const files = parse(readFileSync(path));
  if (files.length === 0 || files.some((file) => file.name === "")) {
    throw new UserError(`${path}: not a .proto file, a folder, or a binary descriptor set from "buf build -o"`);
  }
  const names = new Set(files.map((file) => file.name));
  const missing = [...new Set(files.flatMap((file) => file.dependency))].filter((name) => !names.has(name));
  const unknown = missing.filter((name) => !isBuiltIn(name));
  if (unknown.length > 0) {
    throw new UserError(`${path}: the set lacks ${unknown.join(", ")}: write it again with --include_imports`);
  }
  return importsFirst([...builtInFiles(missing), ...files]);
}

function parse(bytes: Buffer): FileDescriptorProto[] {
  try {
    const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
    return fromBinary(FileDescriptorSetSchema, isGzip ? gunzipSync(bytes) : bytes).file;
  } catch {
    return [];
  }
}

/** Google's files of these names, as buf has them, with their imports. */
export function builtInFiles(names: readonly string[]): FileDescriptorProto[] {
  if (names.length === 0) return [];
  const importer = "imports.proto";
  const text = `syntax = "proto3";${names.map((name) => `import ${JSON.stringify(name)};`).join("")}`;
  const set = compile(new Map([[importer, { path: resolve(importer), text, imports: [] }]]));
  return set.file.filter((file) => file.name !== importer);
}

function importsFirst(files: readonly FileDescriptorProto[]): FileDescriptorProto[] {
  const unvisited = new Map(files.map((file) => [file.name, file]));
  const sorted: FileDescriptorProto[] = [];
  const visit = (name: string): void => {
    const file = unvisited.get(name);
    if (file === undefined) return;
    unvisited.delete(name);
    file.dependency.forEach(visit);
    sorted.push(file);
  };
  for (const file of files) visit(file.name);
  return sorted;
}
