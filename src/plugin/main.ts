#!/usr/bin/env node
import { buffer } from "node:stream/consumers";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import {
  type CodeGeneratorRequest,
  CodeGeneratorRequestSchema,
  CodeGeneratorResponse_Feature,
  CodeGeneratorResponseSchema,
} from "@bufbuild/protobuf/wkt";
import { packageVersion } from "../support/package.js";
import { editions, generate } from "./generate.js";
import { pluginName } from "./header.js";
import { validParameters } from "./parameters.js";

const help = `${pluginName} is a plugin: buf or protoc starts it, and sends it a CodeGeneratorRequest.
To generate without either, run "boundbuf generate <dirs or files> --out <dir>".

Parameters:
${validParameters}`;

async function main([argument]: string[]): Promise<number> {
  if (argument === "--version" || argument === "-v") {
    console.log(`${pluginName} v${packageVersion}`);
    return 0;
  }
  if (argument === "--help" || argument === "-h") {
    console.log(help);
    return 0;
  }
  const request = argument === undefined && !process.stdin.isTTY ? await readRequest() : undefined;
  if (request === undefined) {
    console.error(help);
    return 2;
  }

  const { files, problems } = await generate(request);
  for (const problem of [...problems.warnings, ...problems.errors]) console.error(problem);
  if (problems.errors.length > 0) return 1;

  const { PROTO3_OPTIONAL, SUPPORTS_EDITIONS } = CodeGeneratorResponse_Feature;
  const response = create(CodeGeneratorResponseSchema, {
    supportedFeatures: BigInt(PROTO3_OPTIONAL | SUPPORTS_EDITIONS),
    ...editions,
    file: [...files].map(([name, content]) => ({ name, content })),
  });
  process.stdout.write(toBinary(CodeGeneratorResponseSchema, response));
  return 0;
}

async function readRequest(): Promise<CodeGeneratorRequest | undefined> {
  try {
    return fromBinary(CodeGeneratorRequestSchema, await buffer(process.stdin));
  } catch {
    return undefined;
  }
}

process.exitCode = await main(process.argv.slice(2));
