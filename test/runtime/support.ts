import { type Allocator, Context, type ContextOptions, HeapAllocator, toBytes, unwrap } from "boundbuf";
import { codecs, generate } from "../support/generate.js";

export const schemaPaths = ["test/runtime/open.proto", "test/runtime/closed.proto"];

const outputs = await Promise.all(codecs.map((codec) => generate(schemaPaths, codec)));

/** For `describe.each`: each codec's name, with the classes that it gives for the test schemas. */
export const builds = await Promise.all(outputs.map(async (output, i) => [codecs[i]!, await output.load()] as const));

/** A test message's descriptor, for protobuf-es. */
export function descOf(name: string) {
  return outputs[0]!.schemas.files.flatMap((file) => file.messages).find((message) => message.name === name)!;
}

export function context(options: ContextOptions = {}, allocator: Allocator = new HeapAllocator()) {
  return new Context(allocator, options);
}

export function fromHex(text: string) {
  return new Uint8Array(Buffer.from(text.replaceAll(" ", ""), "hex"));
}

export function toHex(bytes: Uint8Array) {
  return Buffer.from(bytes)
    .toString("hex")
    .replace(/..(?=.)/g, "$& ");
}

/** What a message serializes to. */
export function hexOf(message) {
  return toHex(unwrap(toBytes(message)));
}
