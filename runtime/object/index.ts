export { assign } from "./assign.js";
export { toObject } from "./to-object.js";
export type { MessageInit, ObjectOptions, PlainObject } from "./types.js";
