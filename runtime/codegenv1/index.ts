// Version 1 of the contract between generated code and the runtime. Programs do not import it. Code that users have
// checked in does, so what it exports, and the `$` members that such code touches, may gain but never change.

export { $extension, type Extension as $Extension, type ListInput as $ListInput } from "../message/extension.js";
export type { Input as $Input } from "../protocol/bytes.js";
export type { Halves as $Halves } from "../protocol/int64.js";
export { refuse as $refuse } from "../protocol/numbers.js";
export { putSint64 as $putSint64, putUint32 as $putUint32, putUint64 as $putUint64 } from "../protocol/put.js";
export { finishVarint as $finishVarint, longTag as $longTag, readTag as $readTag } from "../protocol/scan.js";
export { decodeGroup as $decodeGroup, decodeUnknown as $decodeUnknown } from "../tree/codec/unknown.js";
export { isOverwritten as $isOverwritten } from "../tree/overwritten.js";
export type { LazyTable as $Table } from "../tree/table.js";
export type { Container as $Container } from "../tree/values/list.js";
export type { EntryList as $EntryList } from "../tree/values/map.js";
export { $define } from "./define.js";
export * from "./link.js";
export { $deprecated, $enumType, $inOneof, $named, $ofEnum, $reflect } from "./reflection.js";
export * from "./rows.js";
export * from "./straight-line.js";
export * from "./struct.js";
