import type { Message } from "../message/message.js";
import { isFailure, statusName } from "../status.js";
import { type Call, type CallOptions, ClientCall } from "./call.js";
import { Code, codeOfFailure, toCode } from "./code.js";
import {
  fromGrpcJsMetadata,
  type GrpcJs,
  type GrpcJsMetadata,
  type GrpcJsStream,
  passBytes,
  Sender,
  toGrpcJsMetadata,
} from "./grpc-js.js";
import { encodeMetadata, newMetadata } from "./metadata.js";
import type { Method, SingleRequestKind } from "./service.js";

/** grpc-js throws, where nobody can catch it, on a timeout that eight digits of hours cannot hold. */
const MAX_TIMEOUT_MS = 99999999 * 3600000;

/** A `grpc.Client`. */
export interface GrpcJsChannel {
  makeBidiStreamRequest(path: string, serialize: never, deserialize: never, metadata: never, options: never): unknown;
}

/** A call that streams its requests. */
export interface DuplexCall<I, O> extends Call<O> {
  /**
   * Serializes the request at once, so it can be changed on return. Resolves to true when the connection has taken
   * it, and to false when the call has ended or `end()` was called.
   */
  send(request: I): Promise<boolean>;
  /** Tells the server that there are no more requests. */
  end(): void;
}

interface ClientStream extends GrpcJsStream {
  end(): void;
  cancel(): void;
}

interface GrpcJsStatus {
  readonly code: number;
  readonly details: string;
  readonly metadata: GrpcJsMetadata;
}

/** Makes calls of all four kinds through `@grpc/grpc-js`. */
export class GrpcJsClient {
  private readonly $grpc: GrpcJs;
  private readonly $channel: GrpcJsChannel;

  /** @param channel A `grpc.Client`, which stays the caller's to close. */
  constructor(grpc: GrpcJs, channel: GrpcJsChannel) {
    this.$grpc = grpc;
    this.$channel = channel;
  }

  /** Starts a call with one request, which is free again on return. Every response is parsed into `response`. */
  call<I extends Message, O extends Message>(
    method: Method<I, O, SingleRequestKind>,
    request: NoInfer<I>,
    response: NoInfer<O>,
    options: CallOptions<NoInfer<O>> = {},
  ): Call<O> {
    const call = this.$open(method, response, options);
    call.send(request);
    call.end();
    return call;
  }

  /** Starts a client-streaming or bidirectional call. Every response is parsed into `response`. */
  open<I extends Message, O extends Message>(
    method: Method<I, O, "client_streaming" | "bidi_streaming">,
    response: NoInfer<O>,
    options: CallOptions<NoInfer<O>> = {},
  ): DuplexCall<I, O> {
    return this.$open(method, response, options);
  }

  private $open<O extends Message>(method: Method, response: O, options: CallOptions<O>): DuplexCall<Message, O> {
    const call = new ClientCall(method, response, options);
    const stream = this.$connect(call, method, options);
    const sender = stream && new Sender(stream);
    let open = true;
    call.$onEnd(() => {
      open = false;
      sender?.$close();
    });

    const duplex = call as unknown as DuplexCall<Message, O>;
    duplex.send = (request) => {
      if (!open) return Promise.resolve(false);
      const sent = sender!.$send(request);
      if (!isFailure(sent)) return sent;
      call.$end(codeOfFailure(sent), `bad request: ${statusName(sent)}`);
      return Promise.resolve(false);
    };
    duplex.end = () => {
      if (open) stream!.end();
      open = false;
    };
    return duplex;
  }

  /** Returns no stream only for a call that has ended. */
  private $connect<O extends Message>(
    call: ClientCall<O>,
    method: Method,
    options: CallOptions<O>,
  ): ClientStream | undefined {
    const metadata = newMetadata();
    const problem = encodeMetadata(metadata, options.metadata);
    if (problem !== undefined) call.$end(Code.Internal, problem);
    if (call.result !== undefined) return undefined;

    let stream: ClientStream;
    try {
      stream = this.$channel.makeBidiStreamRequest(
        method.path,
        passBytes as never,
        passBytes as never,
        toGrpcJsMetadata(this.$grpc, metadata) as never,
        { deadline: deadlineAfter(options.timeoutMs ?? Infinity) } as never,
      ) as ClientStream;
    } catch (error) {
      call.$end(Code.Unavailable, `${error}`); // a closed channel
      return undefined;
    }
    listen(call, stream);
    return stream;
  }
}

function listen<O extends Message>(call: ClientCall<O>, stream: ClientStream): void {
  let status: GrpcJsStatus | undefined;
  const pull = (): void => {
    while (call.$wantsMore()) {
      const bytes = stream.read();
      if (bytes !== null) call.$takeMessage(bytes, bytes.length);
      // grpc-js gives the status after the last message, so by then an empty queue is the end.
      else if (status === undefined) return;
      else call.$takeStatus(toCode(status.code), status.details, fromGrpcJsMetadata(status.metadata));
    }
  };
  stream.on("metadata", (headers: GrpcJsMetadata) => call.$takeHeaders(fromGrpcJsMetadata(headers)));
  stream.on("readable", pull);
  stream.on("error", () => undefined); // "status" says the same, and Node throws an error that nobody hears
  stream.on("status", (value: GrpcJsStatus) => {
    status = value;
    pull();
  });
  call.$attach({ pull, close: () => stream.cancel() });
}

function deadlineAfter(timeoutMs: number): number {
  return timeoutMs > MAX_TIMEOUT_MS ? Infinity : Date.now() + Math.ceil(timeoutMs);
}
