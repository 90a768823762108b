// Answers the runner's requests on standard input and output, with boundbuf alone.
import { readSync, writeSync } from "node:fs";
import { Context, describeError, FixedAllocator, HeapAllocator, isFailure, Status, toBytes, unwrap } from "boundbuf";
import { getExtension } from "boundbuf/extension";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { reflectMessage } from "boundbuf/reflect";
import * as wkt from "boundbuf/wkt";

/** Serves until the input ends. `modules` are the generated files, the one of the runner's own protocol first. */
export function serve(modules, areStructs) {
  const { ConformanceRequest, ConformanceResponse, TestCategory, WireFormat } = modules[0];
  const exported = [...modules.slice(1), wkt].flatMap((module) => Object.values<object>(module));
  const types = exported.filter((each) => typeof each === "function" && "create" in each);
  const extensions = areStructs ? [] : exported.filter((each) => each.extendee);

  // Each type has one message for all its cases, so that the run also shows that history never matters.
  const ctx = areStructs
    ? new Context(new FixedAllocator(1 << 28))
    : new Context(new FixedAllocator(1 << 22), { unknownFields: "keep" });
  const messages = new Map(types.map((type) => [unwrap(reflectMessage(type)).typeName, type.create(ctx)]));

  /** Extensions are checked when they are read, so this reads them, as a program that knows of them would. */
  function parse(message, bytes) {
    let status = message.parseFrom(bytes);
    for (const extension of extensions) {
      if (status !== Status.Ok || !(message instanceof extension.extendee)) continue;
      const result = getExtension(message, extension);
      if (isFailure(result)) status = result;
      else result.release();
    }
    return status;
  }

  function answer(request, response) {
    const typeName = request.messageType.toString();
    if (typeName === "conformance.FailureSet") return response.setProtobufPayload([]);
    const isJson = request.payloadCase === "jsonPayload";
    const wantsJson = request.requestedOutputFormat === WireFormat.JSON;
    if (!isJson && request.payloadCase !== "protobufPayload") return response.setSkipped("text format");
    if (!wantsJson && request.requestedOutputFormat !== WireFormat.PROTOBUF) return response.setSkipped("text format");
    const message = messages.get(typeName);
    if (!message) return response.setRuntimeError(`no type ${typeName}`);

    const ignoreUnknownFields = request.testCategory === TestCategory.JSON_IGNORE_UNKNOWN_PARSING_TEST;
    const options = { types, extensions, ignoreUnknownFields };
    const status = isJson
      ? fromJsonString(message, request.jsonPayload.toString(), options)
      : parse(message, request.protobufPayload);
    if (status !== Status.Ok) return response.setParseError(describeError(ctx));
    const output = wantsJson ? toJsonString(message, options) : toBytes(message);
    if (isFailure(output)) return response.setSerializeError(describeError(ctx));
    return wantsJson ? response.setJsonPayload(output) : response.setProtobufPayload(output);
  }

  const link = new Context(new HeapAllocator());
  const request = ConformanceRequest.create(link);
  const response = ConformanceResponse.create(link);
  for (let header = read(4); header; header = read(4)) {
    unwrap(request.parseFrom(read(header.readUInt32LE())), link);
    unwrap(answer(request, response));
    const body = unwrap(toBytes(response));
    header.writeUInt32LE(body.length);
    write(Buffer.concat([header, body]));
  }
}

function read(length) {
  const bytes = Buffer.alloc(length);
  for (let filled = 0; filled < length; ) {
    const count = readSync(0, bytes, filled, length - filled, null);
    if (count === 0) return undefined;
    filled += count;
  }
  return bytes;
}

function write(bytes) {
  for (let written = 0; written < bytes.length; ) written += writeSync(1, bytes, written);
}
