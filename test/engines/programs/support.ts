import {
  Context,
  type ContextOptions,
  HeapAllocator,
  isFailure,
  type Message,
  statusName,
  toBytes,
  Writer,
} from "boundbuf";

declare function print(line: string): void;

/** Prints one observation. The test that started the engine decides whether it is right. */
export function report(group: string, name: string, ...values: (string | number | boolean)[]): void {
  const text = values.join(" ");
  // njs cuts a line at 2,048 bytes.
  for (let at = 0; at === 0 || at < text.length; at += 1500) print(`${group}\t${name}\t${text.slice(at, at + 1500)}`);
}

export function newContext(options: ContextOptions = {}): Context {
  return new Context(new HeapAllocator(), options);
}

export function newWriter(size: number): Writer {
  return new Writer(typeof Uint8Array === "function" ? new Uint8Array(size) : (Array(size) as never));
}

export function fromHex(hex: string): number[] {
  const bytes: number[] = [];
  for (let i = 0; i < hex.length; i += 2) bytes.push(Number(`0x${hex.slice(i, i + 2)}`));
  return bytes;
}

export function toHex(bytes: ArrayLike<number>): string {
  let hex = "";
  for (let i = 0; i < bytes.length; i++) hex += (bytes[i] < 16 ? "0" : "") + bytes[i].toString(16);
  return hex;
}

export function written(message: Message): string {
  const bytes = toBytes(message);
  return isFailure(bytes) ? statusName(bytes) : toHex(bytes);
}
