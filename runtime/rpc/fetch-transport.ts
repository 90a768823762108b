import { addMetadata, newMetadata } from "./metadata.js";
import type { HttpListener, Transport } from "./transport.js";

interface BodyReader {
  read(): Promise<{ done: boolean; value?: Uint8Array | undefined }>;
  cancel(): Promise<void>;
}

interface FetchResponse {
  readonly status: number;
  readonly headers: { forEach(callback: (value: string, name: string) => void): void };
  readonly body?: { getReader(): BodyReader } | null;
  arrayBuffer(): Promise<ArrayBuffer>;
}

type Fetch = (url: string, init: object) => Promise<FetchResponse>;

declare const fetch: Fetch | undefined;
declare const AbortController: (new () => { signal: unknown; abort(): void }) | undefined;

export interface FetchTransportOptions {
  /** Used instead of the global `fetch`. */
  readonly fetch?: (url: string, init: never) => Promise<FetchResponse>;
  readonly credentials?: "omit" | "same-origin" | "include";
}

export function hasFetch(): boolean {
  return typeof fetch === "function";
}

/** Reads the body only as fast as the caller takes its messages. */
export function fetchTransport(options: FetchTransportOptions = {}): Transport {
  return ({ url, headers, body }, listener) => {
    const controller = typeof AbortController === "function" ? new AbortController() : undefined;
    let reader: BodyReader | undefined;
    let aborted = false;
    let paused = false;

    const fail = (error: unknown): void => listener.onEnd(describe(error));
    const read = (): void => {
      reader!.read().then((step) => {
        if (step.done) listener.onEnd();
        else if (listener.onData(step.value!)) read();
        else paused = true;
      }, fail);
    };
    const stopReading = (): void => {
      // This rejects only for a body that has failed already, and the call is over either way.
      reader?.cancel().then(undefined, () => undefined);
    };

    const post = (options.fetch as Fetch | undefined) ?? fetch!;
    const init = { method: "POST", headers, body, credentials: options.credentials, signal: controller?.signal };
    post(url, init).then((response) => {
      reader = response.body?.getReader?.();
      if (aborted) return stopReading();
      const metadata = newMetadata();
      response.headers.forEach((value, name) => {
        addMetadata(metadata, name, value);
      });
      listener.onHeaders(response.status, metadata);
      if (reader !== undefined) read();
      else response.arrayBuffer().then((whole) => deliverWhole(whole, listener), fail);
    }, fail);

    return {
      abort() {
        aborted = true;
        stopReading();
        controller?.abort();
      },
      resume() {
        if (!paused) return;
        paused = false;
        read();
      },
    };
  };
}

/** For a `fetch` without streams, such as React Native's. */
function deliverWhole(body: ArrayBuffer, listener: HttpListener): void {
  listener.onData(new Uint8Array(body));
  listener.onEnd();
}

/** Node says only "fetch failed", and keeps the reason in `cause`. */
function describe(error: unknown): string {
  const cause = (error as { cause?: unknown } | undefined)?.cause;
  return cause === undefined ? `${error}` : `${error} (${cause})`;
}
