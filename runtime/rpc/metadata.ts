import { newBytes } from "../host/host.js";
import { INVALID_ARGUMENT, type Result } from "../status.js";

/** Headers or trailers, by lower-case name. Repeated values are joined by commas, and `-bin` ones are in base64. */
export interface Metadata {
  readonly [name: string]: string | undefined;
}

/** Metadata to send. A name that ends in `-bin` takes bytes, or base64. */
export interface MetadataInit {
  readonly [name: string]: string | Uint8Array | undefined;
}

export type MutableMetadata = { [name: string]: string };

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** Has no prototype, so that a header called `constructor` or `__proto__` is plain data. */
export function newMetadata(): MutableMetadata {
  return Object.create(null);
}

export function addMetadata(metadata: MutableMetadata, name: string, value: string): void {
  const key = name.toLowerCase();
  metadata[key] = metadata[key] === undefined ? value : `${metadata[key]}, ${value}`;
}

/** Reads `name: value` lines, as in a trailer frame or from `getAllResponseHeaders`. */
export function parseHeaderBlock(text: string): Metadata {
  const metadata = newMetadata();
  const lines = text.split("\n");
  for (let i = 0; i < lines.length; i++) {
    const line = lines[i]!;
    const colon = line.indexOf(":");
    if (colon > 0) addMetadata(metadata, line.slice(0, colon).trim(), trimAscii(line.slice(colon + 1)));
  }
  return metadata;
}

/** `trim()` would also take the byte A0, a space in Latin-1, off the end of raw UTF-8 such as `à`. */
function trimAscii(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (start < end && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

/** Sets each of `init`'s values in `target`. Returns what is wrong with it, if gRPC cannot carry it. */
export function encodeMetadata(target: MutableMetadata, init: MetadataInit | undefined): string | undefined {
  const names = Object.keys(init ?? {});
  for (let i = 0; i < names.length; i++) {
    const value = init![names[i]!];
    if (value === undefined) continue;
    const name = names[i]!.toLowerCase();
    const problem = checkEntry(name, value);
    if (problem !== undefined) return `metadata "${name}" ${problem}`;
    target[name] = typeof value === "string" ? value : toBase64(value);
  }
  return undefined;
}

function checkEntry(name: string, value: string | Uint8Array): string | undefined {
  if (!/^[0-9a-z_.-]+$/.test(name)) return "may have only letters, digits, _, - and . in its name";
  if (/^(te|content-(type|length)|grpc-(timeout|status|message|encoding))$/.test(name)) return "is set by gRPC itself";
  if (isBinaryName(name)) {
    const valid = typeof value === "string" ? typeof binaryValues(value) !== "number" : value?.byteLength >= 0;
    return valid ? undefined : "must be a Uint8Array, or base64";
  }
  if (typeof value === "string" && /^[ -~]*$/.test(value)) return undefined;
  return 'must be a string of printable ASCII; send anything else as bytes, under a name that ends in "-bin"';
}

export function isBinaryName(name: string): boolean {
  return name.slice(-4) === "-bin";
}

/** The values of a `-bin` header or trailer: none when it is absent, `InvalidArgument` when it is not base64. */
export function binaryValues(value: string | undefined): Result<Uint8Array[]> {
  const values: Uint8Array[] = [];
  const parts = value === undefined ? [] : value.split(",");
  for (let i = 0; i < parts.length; i++) {
    const digits = /^([A-Za-z0-9+/]*)={0,2}$/.exec(parts[i]!.trim())?.[1];
    if (digits === undefined || digits.length % 4 === 1) return INVALID_ARGUMENT;
    values.push(fromBase64(digits));
  }
  return values;
}

/** Without padding, as gRPC asks. */
export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let bit = 0; bit < bytes.length * 8; bit += 6) {
    const at = bit >> 3;
    const pair = (bytes[at]! << 8) | (at + 1 < bytes.length ? bytes[at + 1]! : 0);
    text += BASE64.charAt((pair >> (10 - (bit & 7))) & 63);
  }
  return text;
}

function fromBase64(digits: string): Uint8Array {
  const bytes = newBytes((digits.length * 3) >> 2);
  for (let i = 0; i < bytes.length; i++) {
    const at = ((i * 4) / 3) | 0;
    const pair = (BASE64.indexOf(digits.charAt(at)) << 6) | BASE64.indexOf(digits.charAt(at + 1));
    bytes[i] = (pair >> (4 - 2 * (i % 3))) & 0xff;
  }
  return bytes;
}
