// Version 1 of the contract between generated code and the runtime. Programs do not import it. Code that users have
// checked in does, so what it exports, and the `$` members that such code touches, may gain but never change.

export { putSint64 as $putSint64, putUint32 as $putUint32, putUint64 as $putUint64 } from "../codec/put.js";
export {
  finishVarint as $finishVarint,
  type Input as $Input,
  readTag as $readTag,
} from "../codec/scan.js";
export { decodeGroup as $decodeGroup, decodeUnknown as $decodeUnknown } from "../codec/unknown.js";
export { $extension, type Extension as $Extension, type ListInput as $ListInput } from "../extension/descriptor.js";
export type { Table as $Table } from "../message/table.js";
export type { Halves as $Halves } from "../values/int64.js";
export type { Container as $Container } from "../values/list.js";
export type { EntryList as $EntryList } from "../values/map.js";
export { refuse as $refuse } from "../values/number.js";
export type { ObjectList as $ObjectList } from "../values/object-list.js";
export { $define } from "./define.js";
export { $deprecated, $enumType, $inOneof, $named, $ofEnum, $reflect } from "./reflection.js";
export * from "./rows.js";
export * from "./straight-line.js";
