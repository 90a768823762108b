import type { Message, MessageClass } from "../message/message.js";

export type MethodKind = "unary" | "server_streaming" | "client_streaming" | "bidi_streaming";

/** One method of a generated service descriptor. */
export interface Method<I extends Message = Message, O extends Message = Message, K extends MethodKind = MethodKind> {
  /** What gRPC calls it by: `/pkg.Service/Method`. */
  readonly path: string;
  readonly kind: K;
  readonly input: MessageClass<I>;
  readonly output: MessageClass<O>;
}

/** A generated service descriptor. */
export interface Service {
  readonly typeName: string;
  readonly methods: { readonly [name: string]: Method };
}

/** The kinds of method that take exactly one request. */
export type SingleRequestKind = "unary" | "server_streaming";

export function streamsRequests(method: Method): boolean {
  return method.kind === "client_streaming" || method.kind === "bidi_streaming";
}

export function streamsResponses(method: Method): boolean {
  return method.kind === "server_streaming" || method.kind === "bidi_streaming";
}
