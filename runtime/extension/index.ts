export { clearExtension, getExtension, hasExtension, setExtension } from "./access.js";
export type { Extension, ExtensionValue } from "./descriptor.js";
