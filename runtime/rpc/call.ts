import { describeError } from "../memory/error.js";
import type { Message } from "../message/message.js";
import { OK } from "../status.js";
import { Code, codeOfFailure } from "./code.js";
import { type Metadata, type MetadataInit, newMetadata } from "./metadata.js";
import { type Method, streamsResponses } from "./service.js";

/** How a call ended. */
export interface CallResult {
  readonly code: Code;
  /** The server's `grpc-message`, or the client's own reason. */
  readonly details: string;
  readonly headers: Metadata;
  readonly trailers: Metadata;
}

/** The part of an `AbortSignal` that a call uses. */
export interface CancelSignal {
  readonly aborted: boolean;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface CallOptions<O> {
  readonly metadata?: MetadataInit;
  /** Ends the call with `DeadlineExceeded` after this long. The server is told too. */
  readonly timeoutMs?: number;
  readonly signal?: CancelSignal;
  readonly onHeaders?: (headers: Metadata) => void;
  /** Takes each response, always in the same message. Without it, a stream waits to be iterated. */
  readonly onMessage?: (response: O) => void;
  /** Called exactly once, and last. For a call that cannot start, that is before the call is returned. */
  readonly onEnd?: (result: CallResult) => void;
}

/** A call in progress. Iterating gives its responses, always in the same message; how it ended is in `result`. */
export interface Call<O> extends AsyncIterable<O> {
  /** Undefined until the call has ended. */
  readonly result: CallResult | undefined;
  /** Ends the call with `Cancelled`, unless it has ended already. */
  cancel(): void;
  /** Resolves when the call has ended, however it did. It needs `Promise`. */
  done(): Promise<CallResult>;
}

/** A protocol's side of one call. */
export interface Link {
  /** Feeds the call for as long as it `$wantsMore()`. */
  pull(): void;
  /** Lets go of the connection. */
  close(): void;
}

/** What the clients share: parsing into the one message, cancelling, ending once, and the three ways to listen. */
export class ClientCall<O extends Message> {
  result: CallResult | undefined = undefined;

  private readonly $streams: boolean;
  private readonly $response: O;
  private readonly $options: CallOptions<O>;
  private $link: Link | undefined = undefined;
  private $headers: Metadata = newMetadata();
  private $received = false;
  /** The message holds a response that the iterator has yet to give out. */
  private $unread = false;
  /** The iterator has given the message out, and it is the caller's until the next step. */
  private $lent = false;
  private readonly $readers: ((step: IteratorResult<O, undefined>) => void)[] = [];
  private readonly $atEnd: ((result: CallResult) => void)[] = [];

  constructor(method: Method, response: O, options: CallOptions<O>) {
    this.$streams = streamsResponses(method);
    this.$response = response;
    this.$options = options;
    if (typeof Symbol === "function" && Symbol.asyncIterator !== undefined) {
      (this as unknown as Call<O>)[Symbol.asyncIterator] = () => this.$iterator();
    }

    const { signal, timeoutMs } = options;
    if (timeoutMs !== undefined && (typeof timeoutMs !== "number" || !(timeoutMs > 0 || timeoutMs <= 0))) {
      this.$end(Code.Internal, "timeoutMs must be a number");
    } else if (timeoutMs !== undefined && timeoutMs <= 0) {
      this.$expire();
    } else if (signal?.aborted) {
      this.cancel();
    } else if (signal !== undefined) {
      const cancel = (): void => this.cancel();
      signal.addEventListener("abort", cancel);
      this.$onEnd(() => signal.removeEventListener("abort", cancel));
    }
  }

  cancel(): void {
    this.$unread = false;
    this.$end(Code.Cancelled, "cancelled by the client");
  }

  done(): Promise<CallResult> {
    return new Promise((resolve) => this.$onEnd(resolve));
  }

  $attach(link: Link): void {
    this.$link = link;
    this.$onEnd(() => link.close());
  }

  $onEnd(action: (result: CallResult) => void): void {
    if (this.result === undefined) this.$atEnd.push(action);
    else action(this.result);
  }

  $wantsMore(): boolean {
    return this.result === undefined && !this.$unread && !this.$lent;
  }

  $takeHeaders(headers: Metadata): void {
    if (this.result !== undefined) return;
    this.$headers = headers;
    this.$notify(this.$options.onHeaders, headers);
  }

  $takeMessage(bytes: Uint8Array, size: number): void {
    if (this.$received && !this.$streams) {
      this.$end(Code.Unimplemented, "the server sent more than one response");
      return;
    }
    this.$received = true;
    const status = this.$response.parseFrom(bytes, 0, size);
    if (status !== OK) this.$end(codeOfFailure(status), `bad response: ${describeError(this.$response.$ctx)}`);
    else if (this.$streams) this.$offer();
  }

  /** Takes the server's status. A single response counts only once that is known to be `Ok`. */
  $takeStatus(code: Code, details: string, trailers: Metadata): void {
    if (this.result === undefined && code === Code.Ok && !this.$streams) {
      if (this.$received) this.$offer();
      else this.$end(Code.Unimplemented, "the server sent no response", trailers);
    }
    this.$end(code, details, trailers);
  }

  $expire(): void {
    this.$end(Code.DeadlineExceeded, "the deadline passed");
  }

  $end(code: Code, details: string, trailers: Metadata = newMetadata()): void {
    if (this.result !== undefined) return;
    const result: CallResult = { code, details, headers: this.$headers, trailers };
    this.result = result;
    while (this.$atEnd.length > 0) this.$atEnd.shift()!(result);
    while (this.$readers.length > 0) this.$readers.shift()!({ done: true, value: undefined });
    this.$options.onEnd?.(result);
  }

  private $offer(): void {
    if (this.$readers.length > 0) {
      this.$readers.shift()!({ done: false, value: this.$response });
      this.$lent = this.$readers.length === 0;
    } else {
      this.$unread = this.$options.onMessage === undefined;
    }
    this.$notify(this.$options.onMessage, this.$response);
  }

  /** An exception would be lost in the transport's own callback, so it ends the call and shows in the result. */
  private $notify<T>(callback: ((value: T) => void) | undefined, value: T): void {
    try {
      callback?.(value);
    } catch (error) {
      this.$end(Code.Cancelled, `a callback threw: ${error}`);
    }
  }

  private $iterator(): AsyncIterator<O, undefined> {
    return {
      next: () =>
        new Promise((resolve) => {
          this.$lent = this.$unread;
          this.$unread = false;
          if (this.$lent) {
            resolve({ done: false, value: this.$response });
          } else if (this.result !== undefined) {
            resolve({ done: true, value: undefined });
          } else {
            this.$readers.push(resolve);
            this.$link?.pull();
          }
        }),
      return: () => {
        this.cancel();
        return Promise.resolve({ done: true, value: undefined });
      },
    };
  }
}
