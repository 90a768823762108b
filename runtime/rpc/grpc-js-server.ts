import type { Context } from "../memory/context.js";
import { describeError } from "../memory/error.js";
import type { Message } from "../message/message.js";
import { type Failure, isFailure, OK, type Status, statusName } from "../status.js";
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
import { encodeMetadata, type Metadata, type MetadataInit, newMetadata } from "./metadata.js";
import { type Method, type Service, type SingleRequestKind, streamsRequests, streamsResponses } from "./service.js";

declare const console: { error(...values: unknown[]): void };

/** A `grpc.Server`. */
export interface GrpcJsServer {
  addService(definition: never, implementation: never): void;
}

/** What a handler knows of its call. */
export interface ServerCall {
  /** What the client sent. */
  readonly metadata: Metadata;
  /** In milliseconds since 1970, or `Infinity`. */
  readonly deadline: number;
  /** True once the call is over: cancelled, past its deadline, or failed. */
  readonly ended: boolean;
  /** Fill it in before the handler returns. */
  readonly trailers: { [name: string]: string | Uint8Array };
  /** Sends the response headers. It has no effect after the first response. */
  sendHeaders(headers: MetadataInit): void;
  /** Resolves when the call is over. */
  done(): Promise<void>;
}

export interface StreamingServerCall<O> extends ServerCall {
  /**
   * Serializes the response at once, so it can be changed on return. Resolves to true when the connection has taken
   * it, and to false when the call is over.
   */
  send(response: O): Promise<boolean>;
}

/** How a handler ends its call: with nothing for success, a gRPC code, a boundbuf failure, or a code with details. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function without a return statement must fit
export type Outcome = void | Code | Status | { readonly code: Code; readonly details?: string };

/** A method's implementation. Its two messages are the call's own, and are released when it returns. */
export type Handler<M extends Method> =
  M extends Method<infer I, infer O, infer K>
    ? (
        request: K extends SingleRequestKind ? I : AsyncIterable<I>,
        response: O,
        call: K extends "unary" | "client_streaming" ? ServerCall : StreamingServerCall<O>,
      ) => Outcome | Promise<Outcome>
    : never;

/** A method that is left out answers `Unimplemented`. */
export type Handlers<S extends Service> = { readonly [N in keyof S["methods"]]?: Handler<S["methods"][N]> };

type AnyHandler = (request: unknown, response: Message, call: ServerCall) => Outcome | Promise<Outcome>;

interface ServerStream extends GrpcJsStream {
  readonly metadata: GrpcJsMetadata;
  getDeadline(): Date | number;
  sendMetadata(metadata: GrpcJsMetadata): void;
  end(trailers: GrpcJsMetadata): void;
  emit(event: "error", status: object): void;
}

/** Serves a service on a `grpc.Server`. The messages of all its calls come out of `ctx`. */
export function addGrpcJsService<S extends Service>(
  grpc: GrpcJs,
  server: GrpcJsServer,
  service: S,
  ctx: Context,
  handlers: Handlers<NoInfer<S>>,
): void {
  const definition: { [path: string]: object } = {};
  const implementation: { [path: string]: (stream: ServerStream) => void } = {};
  Object.keys(service.methods).forEach((name) => {
    const method = service.methods[name]!;
    const handler = (handlers as { [name: string]: AnyHandler | undefined })[name];
    if (handler === undefined) return;
    const path = method.path;
    definition[path] = {
      path,
      requestStream: true,
      responseStream: true,
      requestDeserialize: passBytes,
      responseSerialize: passBytes,
    };
    implementation[path] = (stream) => new GrpcJsCall(grpc, stream, method, ctx).$run(handler.bind(handlers));
  });
  if (Object.keys(definition).length > 0) server.addService(definition as never, implementation as never);
}

class GrpcJsCall implements StreamingServerCall<Message> {
  readonly metadata: Metadata;
  readonly deadline: number;
  ended = false;
  readonly trailers: { [name: string]: string | Uint8Array } = newMetadata();

  private readonly $grpc: GrpcJs;
  private readonly $stream: ServerStream;
  private readonly $sender: Sender;
  private readonly $method: Method;
  private readonly $ctx: Context;
  private readonly $request: Message;
  private $requestsEnded = false;
  /** Those who wait for a request, or for the end. */
  private readonly $sleepers: (() => void)[] = [];
  private readonly $atEnd: (() => void)[] = [];

  constructor(grpc: GrpcJs, stream: ServerStream, method: Method, ctx: Context) {
    this.metadata = fromGrpcJsMetadata(stream.metadata);
    this.deadline = Number(stream.getDeadline());
    this.$grpc = grpc;
    this.$stream = stream;
    this.$sender = new Sender(stream);
    this.$method = method;
    this.$ctx = ctx;
    this.$request = method.input.create(ctx);
    stream.on("readable", () => runAll(this.$sleepers));
    stream.on("end", () => {
      this.$requestsEnded = true;
      runAll(this.$sleepers);
    });
    stream.on("cancelled", () => this.$close());
  }

  sendHeaders(headers: MetadataInit): void {
    const metadata = newMetadata();
    const problem = encodeMetadata(metadata, headers);
    if (problem !== undefined) this.$end(Code.Internal, problem);
    if (!this.ended) this.$stream.sendMetadata(toGrpcJsMetadata(this.$grpc, metadata));
  }

  send(response: Message): Promise<boolean> {
    if (this.ended) return Promise.resolve(false);
    const sent = this.$sender.$send(response);
    if (!isFailure(sent)) return sent;
    this.$end(codeOfFailure(sent), `bad response: ${statusName(sent)}`);
    return Promise.resolve(false);
  }

  done(): Promise<void> {
    return this.ended ? Promise.resolve() : new Promise((resolve) => this.$atEnd.push(resolve));
  }

  $run(handler: AnyHandler): void {
    const response = this.$method.output.create(this.$ctx);
    const request: Promise<unknown> = streamsRequests(this.$method) ? Promise.resolve(this.$requests()) : this.$only();
    request
      .then((input) => (this.ended ? undefined : handler(input, response, this)))
      .then((outcome) => this.$conclude(outcome, response))
      .then(undefined, (error) => {
        // The exception is for the server's owner to see, not for the client.
        console.error(`The handler of ${this.$method.path} threw:`, error);
        this.$end(Code.Unknown, "the handler threw");
      })
      .then(() => {
        this.$request.release();
        response.release();
      });
  }

  private $conclude(outcome: Outcome, response: Message): void {
    const given = typeof outcome === "number" ? outcome : (outcome?.code ?? Code.Ok);
    const details = typeof outcome === "object" ? outcome?.details : undefined;
    if (given === Code.Ok && !streamsResponses(this.$method)) this.send(response);
    if (given < 0) this.$end(codeOfFailure(given as Failure), details ?? statusName(given as Failure));
    else this.$end(toCode(given), details ?? "");
  }

  private $requests(): AsyncIterable<Message> {
    const next = (): Promise<IteratorResult<Message, undefined>> =>
      this.$read().then((bytes) =>
        bytes !== undefined && this.$parse(bytes)
          ? { done: false, value: this.$request }
          : { done: true, value: undefined },
      );
    const requests = {} as AsyncIterable<Message>;
    requests[Symbol.asyncIterator] = () => ({ next });
    return requests;
  }

  /** The request of a method that takes exactly one. */
  private $only(): Promise<Message> {
    return this.$read().then((first) =>
      this.$read().then((second) => {
        if (first !== undefined && second === undefined) this.$parse(first);
        else this.$end(Code.Unimplemented, "this method takes exactly one request");
        return this.$request;
      }),
    );
  }

  private $read(): Promise<Uint8Array | undefined> {
    return new Promise((resolve) => {
      const attempt = (): void => {
        const bytes = this.ended ? null : this.$stream.read();
        if (bytes !== null) resolve(bytes);
        else if (this.ended || this.$requestsEnded) resolve(undefined);
        else this.$sleepers.push(attempt);
      };
      attempt();
    });
  }

  private $parse(bytes: Uint8Array): boolean {
    if (this.ended) return false;
    const status = this.$request.parseFrom(bytes);
    if (status !== OK) this.$end(codeOfFailure(status), `bad request: ${describeError(this.$ctx)}`);
    return status === OK;
  }

  private $end(code: Code, details: string): void {
    if (this.ended) return;
    const trailers = newMetadata();
    const problem = encodeMetadata(trailers, this.trailers);
    const metadata = toGrpcJsMetadata(this.$grpc, trailers);
    if (problem !== undefined) this.$stream.emit("error", { code: Code.Internal, details: problem, metadata });
    else if (code !== Code.Ok) this.$stream.emit("error", { code, details: wellFormed(details), metadata });
    else this.$stream.end(metadata);
    this.$close();
  }

  private $close(): void {
    this.ended = true;
    this.$sender.$close();
    runAll(this.$sleepers);
    runAll(this.$atEnd);
  }
}

function runAll(actions: (() => void)[]): void {
  const due = actions.splice(0, actions.length);
  for (let i = 0; i < due.length; i++) due[i]!();
}

/** grpc-js throws on a lone surrogate, which cutting a string short easily leaves. */
function wellFormed(text: string): string {
  return text.replace(/[\ud800-\udbff][\udc00-\udfff]|[\ud800-\udfff]/g, (unit) => (unit.length > 1 ? unit : "\ufffd"));
}
