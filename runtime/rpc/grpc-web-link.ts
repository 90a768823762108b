import { GRPC_PREFIX_SIZE, grpcMessageSize } from "../framing/grpc.js";
import { copyBytes, newBytes } from "../host/host.js";
import type { Message } from "../message/message.js";
import type { ClientCall, Link } from "./call.js";
import { Code, toCode } from "./code.js";
import { type Metadata, newMetadata, parseHeaderBlock } from "./metadata.js";
import type { HttpExchange, HttpListener } from "./transport.js";

const TRAILERS_FLAG = 0x80;
/** Twice what gRPC suggests, since `grpc-status-details-bin` often passes that. */
const MAX_TRAILER_BYTES = 16384;

type Chunk = Uint8Array | readonly number[];

/**
 * Reads a gRPC-Web response into a call. Unlike a `FrameReader` it can stop between two frames of one chunk, and it
 * keeps the trailers out of the message's buffer, which a message with `borrowInput` still points into.
 */
export class GrpcWebLink implements HttpListener, Link {
  private readonly $call: ClientCall<Message>;
  private readonly $limit: number;
  private $buffer: Uint8Array;
  private $exchange: HttpExchange | undefined = undefined;

  private readonly $chunks: Chunk[] = [];
  /** How far the first chunk has been read. */
  private $offset = 0;
  private $draining = false;
  private $ended = false;
  private $error: string | undefined = undefined;

  private readonly $prefix: Uint8Array = newBytes(GRPC_PREFIX_SIZE);
  /** What is being filled: the prefix, the message's buffer, or one for the trailers. */
  private $target: Uint8Array = this.$prefix;
  private $filled = 0;
  private $size: number = GRPC_PREFIX_SIZE;
  private $trailers: Metadata | undefined = undefined;
  private $hasTrailerFrame = false;

  /** The buffer is replaced when a message within the limit does not fit it. */
  constructor(call: ClientCall<Message>, buffer: Uint8Array, limit: number) {
    this.$call = call;
    this.$buffer = buffer;
    this.$limit = limit;
  }

  $start(exchange: HttpExchange): void {
    this.$exchange = exchange;
    this.$call.$attach(this);
  }

  onHeaders(httpStatus: number, headers: Metadata): void {
    const call = this.$call;
    call.$takeHeaders(headers);
    const status = headers["grpc-status"];
    const type = headers["content-type"];
    if (status !== undefined) {
      // Trailers-only. Some proxies put a status of 0 here and send a body all the same.
      this.$trailers = headers;
      if (status !== "0") this.$takeTrailers(headers);
    } else if (httpStatus !== 200) {
      call.$end(codeOfHttpStatus(httpStatus), `HTTP status ${httpStatus}`);
    } else if (type !== undefined && !/^application\/grpc(-web)?(\+proto)?\s*(;|$)/i.test(type)) {
      call.$end(Code.Unknown, `the response is ${type}, not binary gRPC-Web`);
    }
  }

  onData(chunk: Chunk): boolean {
    if (this.$call.result !== undefined) return false;
    this.$chunks.push(chunk);
    this.$drain();
    return this.$call.$wantsMore();
  }

  onEnd(error?: string): void {
    if (this.$ended) return;
    this.$ended = true;
    this.$error = error;
    this.$drain();
  }

  pull(): void {
    this.$drain();
    if (this.$call.$wantsMore()) this.$exchange?.resume?.();
  }

  close(): void {
    this.$chunks.length = 0;
    if (!this.$ended) this.$exchange?.abort();
  }

  private $drain(): void {
    if (this.$draining) return;
    this.$draining = true;
    while (this.$chunks.length > 0 && this.$call.$wantsMore()) this.$readChunk(this.$chunks[0]!);
    this.$draining = false;
    if (this.$ended && this.$call.$wantsMore()) this.$finish();
  }

  /** Reads up to the end of the chunk, or of the prefix or frame under way. */
  private $readChunk(chunk: Chunk): void {
    const count = Math.min(chunk.length - this.$offset, this.$size - this.$filled);
    if (count > 0 && this.$hasTrailerFrame) {
      this.$call.$end(Code.Internal, "the response goes on after its trailers");
      return;
    }
    copyBytes(this.$target, this.$filled, chunk, this.$offset, count);
    this.$filled += count;
    this.$offset += count;
    if (this.$offset === chunk.length) {
      this.$chunks.shift();
      this.$offset = 0;
    }
    if (this.$target === this.$prefix && this.$filled === this.$size) this.$openFrame();
    if (this.$target !== this.$prefix && this.$filled === this.$size) this.$closeFrame();
  }

  private $openFrame(): void {
    const flag = this.$prefix[0]!;
    const size = grpcMessageSize(this.$prefix);
    const limit = flag === TRAILERS_FLAG ? MAX_TRAILER_BYTES : this.$limit;
    if ((flag & ~TRAILERS_FLAG) !== 0) {
      this.$call.$end(Code.Internal, `a frame has flags 0x${flag.toString(16)}: it is compressed, or not gRPC-Web`);
    } else if (size > limit) {
      const what = flag === TRAILERS_FLAG ? "the trailers take" : "a response takes";
      this.$call.$end(Code.ResourceExhausted, `${what} ${size} bytes, and the limit is ${limit}`);
    } else if (flag === TRAILERS_FLAG) {
      this.$expect(newBytes(size), size);
    } else {
      if (size > this.$buffer.length) this.$buffer = newBytes(Math.min(limit, Math.max(size, 2 * this.$buffer.length)));
      this.$expect(this.$buffer, size);
    }
  }

  private $closeFrame(): void {
    const bytes = this.$target;
    const size = this.$size;
    this.$expect(this.$prefix, GRPC_PREFIX_SIZE);
    if (this.$prefix[0] !== TRAILERS_FLAG) {
      this.$call.$takeMessage(bytes, size);
      return;
    }
    let text = "";
    for (let i = 0; i < size; i++) text += String.fromCharCode(bytes[i]!);
    this.$trailers = parseHeaderBlock(text);
    this.$hasTrailerFrame = true;
  }

  private $expect(target: Uint8Array, size: number): void {
    this.$target = target;
    this.$size = size;
    this.$filled = 0;
  }

  private $finish(): void {
    if (this.$error !== undefined && !this.$hasTrailerFrame) {
      this.$call.$end(Code.Unavailable, this.$error);
    } else if (this.$filled > 0 || this.$target !== this.$prefix) {
      this.$call.$end(Code.Internal, "the response ended inside a frame");
    } else {
      this.$takeTrailers(this.$trailers ?? newMetadata());
    }
  }

  private $takeTrailers(trailers: Metadata): void {
    const status = trailers["grpc-status"];
    if (status === undefined) this.$call.$end(Code.Unknown, "the response ended without a grpc-status", trailers);
    else if (!/^\d+$/.test(status)) this.$call.$end(Code.Unknown, `the grpc-status is "${status}"`, trailers);
    else this.$call.$takeStatus(toCode(Number(status)), decodeDetails(trailers["grpc-message"] ?? ""), trailers);
  }
}

/** gRPC's table for a response without a `grpc-status`, which comes from a proxy rather than the server. */
function codeOfHttpStatus(status: number): Code {
  switch (status) {
    case 400:
      return Code.Internal;
    case 401:
      return Code.Unauthenticated;
    case 403:
      return Code.PermissionDenied;
    case 404:
      return Code.Unimplemented;
    case 429:
    case 502:
    case 503:
    case 504:
      return Code.Unavailable;
    default:
      return Code.Unknown;
  }
}

/** An escaped ASCII character, or the bytes of a longer one in UTF-8, each of them escaped or raw. */
const ENCODED_CHARACTER = /%[0-7][\dA-Fa-f]|(%[C-Fc-f][\dA-Fa-f]|[\xc2-\xf4])(%[89ABab][\dA-Fa-f]|[\x80-\xbf]){1,3}/g;

/**
 * Reads a `grpc-message`, given as one character for each byte. It should be percent-encoded UTF-8, but some servers and
 * proxies leave the bytes raw. What is not UTF-8 stays as it is: gRPC forbids losing the message over it.
 */
function decodeDetails(text: string): string {
  return text.replace(ENCODED_CHARACTER, (encoded) => {
    try {
      return decodeURIComponent(encoded.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`));
    } catch {
      return encoded;
    }
  });
}
