// `boundbuf/reflect` on Node. Elsewhere that entry point is the runtime's part alone, which needs no other package.

export * from "../../runtime/reflect/index.js";
export * from "./index.js";
