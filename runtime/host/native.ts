// What some hosts do faster than a loop. Nothing depends on it: each is undefined where it is missing.

// `boundbuf bundle` sets these for its target, so that a script has no code for a host that it will not meet.
export const MAY_BE_NODE: boolean = true;
export const MAY_BE_DUKTAPE: boolean = true;
export const MAY_HAVE_DECODER: boolean = true;

type Slice = (this: Uint8Array, start: number, end: number) => string;
type Text = (this: Uint8Array, encoding: "utf8", start: number, end: number) => string;
type Write = (this: Uint8Array, text: string, start: number, room: number) => number;
type Length = (text: string) => number;
type Copy = (this: Uint8Array, target: Uint8Array, to: number, start: number, end: number) => number;

/** The methods of `Buffer`. In Node and in Duktape they work on any `Uint8Array`, and need no view of it. */
interface BufferMethods {
  readonly latin1Slice?: Slice;
  readonly base64Slice?: Slice;
  readonly ucs2Slice?: Slice;
  readonly utf8Slice?: Slice;
  readonly utf8Write?: Write;
  readonly write?: Write;
  readonly copy?: Copy;
  readonly toString?: Text;
}

interface Decoder {
  decode(bytes: Uint8Array): string;
}

interface Host {
  readonly Buffer?: { readonly prototype?: BufferMethods; readonly byteLength?: Length };
  readonly Duktape?: object;
  readonly TextDecoder?: new (label: string, options: { ignoreBOM: boolean }) => Decoder;
}

/** By way of the global object, since some bundlers add a polyfill wherever they see the name `Buffer`. */
function host(): Host {
  return typeof globalThis === "object" ? (globalThis as Host) : {};
}

function isDuktape(): boolean {
  return host().Duktape !== undefined;
}

function bufferMethod<Name extends keyof BufferMethods>(
  name: Name,
  onDuktape: boolean,
): BufferMethods[Name] | undefined {
  return isDuktape() === onDuktape ? host().Buffer?.prototype?.[name] : undefined;
}

const ON_DUKTAPE: boolean = MAY_BE_DUKTAPE && /*@__PURE__*/ isDuktape();

/** Whether a call of the host beats a loop from a few bytes on. */
export const SLOW_LOOPS: boolean = ON_DUKTAPE;

/** Whether one shift takes longer than a few comparisons or a division. */
export const SLOW_SHIFTS: boolean = ON_DUKTAPE;

/** Whether a typed array's `set` copies a plain array no faster than a loop does. */
export const SLOW_SET: boolean = ON_DUKTAPE;

/** Only Duktape's: Node's makes a view. */
export const nativeCopy: Copy | undefined = MAY_BE_DUKTAPE ? /*@__PURE__*/ bufferMethod("copy", true) : undefined;

export const latin1Slice: Slice | undefined = MAY_BE_NODE
  ? /*@__PURE__*/ bufferMethod("latin1Slice", false)
  : undefined;
export const base64Slice: Slice | undefined = MAY_BE_NODE
  ? /*@__PURE__*/ bufferMethod("base64Slice", false)
  : undefined;
/** Only Duktape's, which reads UTF-8 whatever encoding it is given. */
export const nativeText: Text | undefined = MAY_BE_DUKTAPE ? /*@__PURE__*/ bufferMethod("toString", true) : undefined;
export const utf8Slice: Slice | undefined = MAY_BE_NODE ? /*@__PURE__*/ bufferMethod("utf8Slice", false) : undefined;
export const ucs2Slice: Slice | undefined = MAY_BE_NODE ? /*@__PURE__*/ bufferMethod("ucs2Slice", false) : undefined;

/** Whether `nativeWrite` writes each surrogate, paired or not, as three bytes. Node's writes U+FFFD for a lone one. */
export const WRITES_SURROGATES: boolean = ON_DUKTAPE;

export const nativeWrite: Write | undefined =
  (MAY_BE_NODE ? /*@__PURE__*/ bufferMethod("utf8Write", false) : undefined) ??
  (MAY_BE_DUKTAPE ? /*@__PURE__*/ bufferMethod("write", true) : undefined);

/** Only Node's. It counts three bytes for a lone surrogate. */
export const nativeLength: Length | undefined = MAY_BE_NODE ? /*@__PURE__*/ bufferFunction("byteLength") : undefined;

function bufferFunction(name: "byteLength"): Length | undefined {
  return bufferMethod("utf8Write", false) && host().Buffer![name];
}

/** Whether `JSON.stringify` escapes in a string just what the standard says. Some also escape U+2028 or a slash. */
export const QUOTES_STRINGS: boolean = /*@__PURE__*/ quotesStrings();

function quotesStrings(): boolean {
  const unescaped = String.fromCharCode(0x2f, 0x7f, 0xe9, 0x2028, 0xfeff, 0xd83d, 0xde00);
  return JSON.stringify(`${String.fromCharCode(0, 0x1f, 8)}${unescaped}`) === `"\\u0000\\u001f\\b${unescaped}"`;
}

/** Whether `encodeURIComponent` writes UTF-8 and refuses a lone surrogate, and `unescape` is there to count the bytes. */
export const PERCENT_ENCODES: boolean = /*@__PURE__*/ percentEncodes();

function percentEncodes(): boolean {
  const lengthOf = (text: string): number => {
    try {
      return unescape(encodeURIComponent(text)).length;
    } catch {
      return -1;
    }
  };
  const from = String.fromCharCode;
  return (
    lengthOf(from(0, 0xe9, 0xffff, 0xd83d, 0xde00)) === 10 && lengthOf(from(0xd83d)) + lengthOf(from(0xde00)) === -2
  );
}

export const hasDecoder: boolean = MAY_HAVE_DECODER && /*@__PURE__*/ offersDecoder();

function offersDecoder(): boolean {
  return host().TextDecoder !== undefined;
}

/** Null where it is faulty. It is made on first use, since XS cannot preload one. */
let decoder: Decoder | null | undefined;

/** Decodes well-formed UTF-8 with the host's `TextDecoder`; undefined if that refuses. */
export function nativeDecode(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (decoder === null) return undefined;
  try {
    if (decoder === undefined) {
      decoder = null;
      const made = new (host().TextDecoder!)("utf-8", { ignoreBOM: true });
      // Some drop a byte-order mark whatever they are told, or stop at a zero.
      const probe = made.decode(new Uint8Array([0xef, 0xbb, 0xbf, 0, 0xf0, 0x90, 0x80, 0x80]));
      if (probe !== String.fromCharCode(0xfeff, 0, 0xd800, 0xdc00)) return undefined;
      decoder = made;
    }
    return decoder.decode(bytes.subarray(start, end));
  } catch {
    // Browsers refuse shared memory.
    return undefined;
  }
}
