export type { Extension, ExtensionValue } from "../message/extension.js";
export { clearExtension, getExtension, hasExtension, setExtension } from "./access.js";
