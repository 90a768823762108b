export { type LoadOptions, loadSchema } from "./load.js";
export type { DynamicMessage, Schema } from "./schema.js";
