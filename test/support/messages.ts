import { type Allocator, Context, type ContextOptions, FixedAllocator, HeapAllocator, toBytes, unwrap } from "boundbuf";

export function context(options: ContextOptions = {}, allocator: Allocator = new HeapAllocator()) {
  return new Context(allocator, options);
}

/** A context on the heap, or with a budget of this many bytes. */
export function newContext(options: ContextOptions = {}, budget?: number) {
  return context(options, budget === undefined ? undefined : new FixedAllocator(budget));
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
  return toHex(unwrap(toBytes(message), message.$ctx));
}

/** A new message that has parsed this hex. */
export function parsed(type, hex: string, ctx = context()) {
  return unwrap(type.parse(ctx, fromHex(hex)), ctx);
}
