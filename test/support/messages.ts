import { Context, type ContextOptions, FixedAllocator, HeapAllocator, toBytes, unwrap } from "boundbuf";

/** A context on the heap, or with a budget of this many bytes. */
export function newContext(options: ContextOptions = {}, budget?: number) {
  return new Context(budget === undefined ? new HeapAllocator() : new FixedAllocator(budget), options);
}

export function bytesOf(hex: string) {
  return new Uint8Array(Buffer.from(hex.replaceAll(" ", ""), "hex"));
}

/** What a message serializes to, in hex with spaces. */
export function wireOf(message) {
  return Array.from(unwrap(toBytes(message), message.$ctx), (byte) => byte.toString(16).padStart(2, "0")).join(" ");
}

export function parseHex(type, hex: string, ctx = newContext()) {
  return unwrap(type.parse(ctx, bytesOf(hex)), ctx);
}
