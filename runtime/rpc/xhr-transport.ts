import { newBytes } from "../host/host.js";
import { parseHeaderBlock } from "./metadata.js";
import { isQml } from "./timer.js";
import type { Transport } from "./transport.js";

interface Xhr {
  readonly readyState: number;
  readonly status: number;
  readonly response: ArrayBuffer | null;
  readonly responseText: string;
  responseType: string;
  withCredentials: boolean;
  onreadystatechange: () => void;
  onprogress: () => void;
  open(method: string, url: string): void;
  setRequestHeader(name: string, value: string): void;
  overrideMimeType?(type: string): void;
  getAllResponseHeaders(): string;
  send(body: ArrayBufferLike): void;
  abort(): void;
}

declare const XMLHttpRequest: (new () => Xhr) | undefined;

const HEADERS_RECEIVED = 2;
const LOADING = 3;
const DONE = 4;

export interface XhrTransportOptions {
  readonly withCredentials?: boolean;
}

export function hasXhr(): boolean {
  return typeof XMLHttpRequest !== "undefined";
}

/** An `XMLHttpRequest` cannot be paused, and keeps the whole body until the call ends. */
export function xhrTransport(options: XhrTransportOptions = {}): Transport {
  return ({ url, headers, body }, listener) => {
    const xhr = new XMLHttpRequest!();
    const qml = isQml();
    // A browser shows a body before its end only as text. QML shows it as an ArrayBuffer, and its text is UTF-8.
    const asText = !qml && typeof xhr.overrideMimeType === "function";
    // Qt crashes on an abort from within HEADERS_RECEIVED. It always follows that state with another.
    const firstState = qml ? LOADING : HEADERS_RECEIVED;
    let started = false;
    let over = false;
    let seen = 0;

    const advance = (): void => {
      const state = xhr.readyState;
      if (over || state < firstState) return;
      if (!started && xhr.status !== 0) {
        started = true;
        listener.onHeaders(xhr.status, parseHeaderBlock(xhr.getAllResponseHeaders()));
      }
      if (started && !over && state >= LOADING) {
        const chunk = asText ? textFrom(xhr.responseText, seen) : bytesFrom(xhr.response, seen);
        if (chunk !== undefined) {
          seen += chunk.length;
          listener.onData(chunk);
        }
      }
      if (state === DONE && !over) {
        over = true;
        // On a broken connection a browser zeroes the status, and QML empties the body.
        const broken = xhr.status === 0 || (!asText && sizeOf(xhr.response) < seen);
        listener.onEnd(broken ? "the connection failed" : undefined);
      }
    };

    xhr.open("POST", url);
    const names = Object.keys(headers);
    for (let i = 0; i < names.length; i++) xhr.setRequestHeader(names[i]!, headers[names[i]!]!);
    if (asText) xhr.overrideMimeType!("text/plain; charset=x-user-defined");
    else xhr.responseType = "arraybuffer";
    if (options.withCredentials) xhr.withCredentials = true;
    xhr.onreadystatechange = advance;
    xhr.onprogress = advance;
    xhr.send(body.buffer);

    return {
      abort() {
        if (over) return;
        over = true;
        xhr.abort();
      },
    };
  };
}

/** `x-user-defined` gives each byte as the low half of one character. */
function textFrom(text: string, start: number): Uint8Array | undefined {
  if (text.length <= start) return undefined;
  const bytes = newBytes(text.length - start);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(start + i) & 0xff;
  return bytes;
}

function bytesFrom(body: ArrayBuffer | null, start: number): Uint8Array | undefined {
  // Copied, so that a queued chunk does not keep all the body before it alive.
  return sizeOf(body) > start ? new Uint8Array(body!.slice(start)) : undefined;
}

function sizeOf(body: ArrayBuffer | null): number {
  try {
    return body?.byteLength ?? 0;
  } catch {
    return 0; // QML gives an empty body as a detached buffer
  }
}
