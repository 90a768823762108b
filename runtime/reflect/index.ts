export { type EnumInfo, type EnumObject, type EnumValueInfo, reflectEnum } from "./enum-info.js";
export { clearField, getField, hasField, mutableField, setField } from "./fields.js";
export { type FieldInfo, type FieldType, type MessageInfo, reflectMessage } from "./message-info.js";
