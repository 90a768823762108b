export type { JsonOptions } from "./options.js";
export { fromJsonString } from "./reader.js";
export { toJsonString } from "./writer.js";
