import type { Metadata } from "./metadata.js";

/** Makes one HTTP POST. This is all that the gRPC-Web client needs of its host. */
export type Transport = (request: HttpRequest, listener: HttpListener) => HttpExchange;

export interface HttpRequest {
  readonly url: string;
  readonly headers: { readonly [name: string]: string };
  /** The whole of its `ArrayBuffer`. */
  readonly body: Uint8Array;
}

export interface HttpListener {
  /** Comes first. The names are in lower case. */
  onHeaders(httpStatus: number, headers: Metadata): void;
  /**
   * Takes the next part of the body, cut anywhere. After `false` the listener keeps the chunk, which must stay
   * unchanged, and wants no more until it calls `resume`. It queues any that come all the same.
   */
  onData(chunk: Uint8Array | readonly number[]): boolean;
  /** Comes last, with the reason if the connection failed. */
  onEnd(error?: string): void;
}

export interface HttpExchange {
  abort(): void;
  resume?(): void;
}
