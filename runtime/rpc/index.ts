export type { Call, CallOptions, CallResult } from "./call.js";
export { Code, codeName } from "./code.js";
export { type FetchTransportOptions, fetchTransport } from "./fetch-transport.js";
export { type DuplexCall, GrpcJsClient } from "./grpc-js-client.js";
export {
  addGrpcJsService,
  type Handler,
  type Handlers,
  type Outcome,
  type ServerCall,
  type StreamingServerCall,
} from "./grpc-js-server.js";
export { type GrpcWebCallOptions, GrpcWebClient, type GrpcWebOptions } from "./grpc-web-client.js";
export { binaryValues, type Metadata, type MetadataInit } from "./metadata.js";
export type { Method, MethodKind, Service } from "./service.js";
export type { Timer } from "./timer.js";
export type { HttpExchange, HttpListener, HttpRequest, Transport } from "./transport.js";
export { type XhrTransportOptions, xhrTransport } from "./xhr-transport.js";
