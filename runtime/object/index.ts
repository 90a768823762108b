export { assign } from "./assign.js";
export { decodeObject, encodeObject } from "./convert.js";
export { toObject } from "./to-object.js";
export type { AssignOptions, MessageInit, ObjectOptions, PlainObject } from "./types.js";
