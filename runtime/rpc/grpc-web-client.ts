import { GRPC_PREFIX_SIZE, grpc } from "../framing/grpc.js";
import { writeFrame } from "../framing/write-frame.js";
import { newBytes } from "../host/host.js";
import type { Message } from "../message/message.js";
import { Writer } from "../protocol/writer.js";
import { isFailure, OK, type Result, statusName } from "../status.js";
import { type Call, type CallOptions, ClientCall } from "./call.js";
import { Code, codeOfFailure } from "./code.js";
import { fetchTransport, hasFetch } from "./fetch-transport.js";
import { GrpcWebLink } from "./grpc-web-link.js";
import { encodeMetadata, type MetadataInit, type MutableMetadata, newMetadata } from "./metadata.js";
import { type Method, type SingleRequestKind, streamsRequests } from "./service.js";
import { hostTimer, startTimer, type Timer } from "./timer.js";
import type { Transport } from "./transport.js";
import { hasXhr, xhrTransport } from "./xhr-transport.js";

const CONTENT_TYPE = "application/grpc-web+proto";
/** gRPC's usual limit, for a response whose schema sets none. */
const DEFAULT_RESPONSE_LIMIT = 4194304;
/** What a bounded response may carry beyond its maximum size: fields from a newer schema, or a looser encoding. */
const RESPONSE_SLACK = 1024;

export interface GrpcWebOptions {
  /** Default: `fetch` where there is one, or else `XMLHttpRequest`. */
  readonly transport?: Transport;
  /** Sent with every call, unless the call has its own value for a name. */
  readonly metadata?: MetadataInit;
  /** The largest response message. Default: its `MAX_ENCODED_SIZE` and 1 KiB more, or 4 MiB if it has none. */
  readonly maxResponseBytes?: number;
  /** For deadlines on a host that has neither `setTimeout` nor QML's `Timer`. */
  readonly timer?: Timer;
}

export interface GrpcWebCallOptions<O> extends CallOptions<O> {
  /** Collects each response, and so limits its size. Default: a buffer of the call's own, grown as needed. */
  readonly buffer?: Uint8Array;
}

/** Makes unary and server-streaming calls, which are the kinds that gRPC-Web has. */
export class GrpcWebClient {
  private readonly $baseUrl: string;
  private readonly $options: GrpcWebOptions;

  constructor(baseUrl: string, options: GrpcWebOptions = {}) {
    this.$baseUrl = baseUrl.replace(/\/+$/, "");
    this.$options = options;
  }

  /** Starts a call. `request` is free again on return; every response is parsed into `response`. */
  call<I extends Message, O extends Message>(
    method: Method<I, O, SingleRequestKind>,
    request: NoInfer<I>,
    response: NoInfer<O>,
    options: GrpcWebCallOptions<NoInfer<O>> = {},
  ): Call<O> {
    const call = new ClientCall(method, response, options);
    const problem = call.result === undefined ? this.$start(call, method, request, options) : undefined;
    if (problem !== undefined) call.$end(Code.Internal, problem);
    return call as unknown as Call<O>;
  }

  /** Returns what is wrong with the arguments or the host, if the call cannot be tried. */
  private $start<O extends Message>(
    call: ClientCall<O>,
    method: Method,
    request: Message,
    options: GrpcWebCallOptions<O>,
  ): string | undefined {
    if (streamsRequests(method)) return "gRPC-Web cannot stream requests";
    const transport = this.$options.transport ?? hostTransport();
    if (transport === undefined) return "this host has neither fetch nor XMLHttpRequest: give the client a transport";

    const headers = newMetadata();
    const problem = encodeMetadata(headers, this.$options.metadata) ?? encodeMetadata(headers, options.metadata);
    if (problem !== undefined) return problem;
    setProtocolHeaders(headers);

    const body = frameRequest(request);
    if (isFailure(body)) {
      call.$end(codeOfFailure(body), `bad request: ${statusName(body)}`);
      return undefined;
    }

    const timeoutMs = Math.ceil(options.timeoutMs ?? Infinity);
    if (timeoutMs !== Infinity) {
      const timer = this.$options.timer ?? hostTimer();
      if (timer === undefined) return "this host has no setTimeout: give the client a timer, or drop timeoutMs";
      headers["grpc-timeout"] = formatTimeout(timeoutMs);
      const stop = startTimer(timer, timeoutMs, () => call.$expire());
      call.$onEnd(() => stop());
    }

    const link = new GrpcWebLink(call as never, options.buffer ?? newBytes(0), this.$limit(method, options.buffer));
    try {
      link.$start(transport({ url: this.$baseUrl + method.path, headers, body }, link));
    } catch (error) {
      call.$end(Code.Unavailable, `${error}`);
    }
    return undefined;
  }

  private $limit(method: Method, buffer: Uint8Array | undefined): number {
    const limit = this.$options.maxResponseBytes;
    if (buffer !== undefined) return Math.min(buffer.length, limit ?? Infinity);
    const bound = method.output.MAX_ENCODED_SIZE;
    return limit ?? (bound === undefined ? DEFAULT_RESPONSE_LIMIT : bound + RESPONSE_SLACK);
  }
}

function setProtocolHeaders(headers: MutableMetadata & { accept?: string }): void {
  headers["content-type"] = headers.accept = CONTENT_TYPE;
  headers["x-grpc-web"] = "1";
}

function hostTransport(): Transport | undefined {
  if (hasFetch()) return fetchTransport();
  return hasXhr() ? xhrTransport() : undefined;
}

function frameRequest(request: Message): Result<Uint8Array> {
  const size = request.encodedSize();
  if (isFailure(size)) return size;
  const writer = new Writer(newBytes(GRPC_PREFIX_SIZE + size));
  const status = writeFrame(grpc, writer, request);
  return status === OK ? writer.bytes : status;
}

/** At most eight digits, in the finest unit that allows it. */
function formatTimeout(ms: number): string {
  const most = 99999999;
  if (ms <= most) return `${ms}m`;
  if (ms <= most * 1000) return `${Math.ceil(ms / 1000)}S`;
  return `${Math.min(most, Math.ceil(ms / 3600000))}H`;
}
