export { fromJsonString } from "./from-json.js";
export type { JsonOptions } from "./options.js";
export { toJsonString } from "./to-json.js";
