export { Bytes, Message, Utf8 } from "./classes.js";
export { merge } from "./fields/merge.js";
export { Memory } from "./host/host.js";
export type { Allocator, Block } from "./memory/allocator.js";
export { FixedAllocator, HeapAllocator } from "./memory/arena.js";
export { Context, type ContextOptions } from "./memory/context.js";
export { describeError, unwrap } from "./memory/error.js";
export type { ErrorReport } from "./memory/error-report.js";
export type {
  List,
  MapField,
  MutableList,
  MutableMap,
  MutableMessageList,
  MutableMessageMap,
  MutableNumberList,
  NumberList,
} from "./message/collections.js";
export { type MessageClass, toBytes } from "./message/message.js";
export { type Narrowed, narrowed } from "./message/narrowed.js";
export type { BytesInput, BytesSource, MutableBytes } from "./message/strings.js";
export { Int64, type Int64Input, Uint64 } from "./protocol/int64.js";
export { Writer } from "./protocol/writer.js";
export { type Failure, isFailure, type Result, Status, statusName } from "./status.js";
