// Wire input written by hand, as arrays of bytes.

export function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) | 128, ...varint(Math.floor(value / 128))];
}

/** An occurrence of a varint. */
export function int(number: number, value: number): number[] {
  return [...varint(number * 8), ...varint(value)];
}

/** An occurrence with a length. A string stands for its ASCII. */
export function len(number: number, ...parts: (string | number[])[]): number[] {
  const body = parts.flatMap((part) => (typeof part === "string" ? part.split("").map((c) => c.charCodeAt(0)) : part));
  return [...varint(number * 8 + 2), ...varint(body.length), ...body];
}
