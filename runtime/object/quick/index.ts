import { isStruct } from "../../fields/storage.js";
import { MAY_HAVE_STRUCTS } from "../../host/program.js";
import type { MessageClass } from "../../message/message.js";
import type { TreeClass } from "../../tree/message.js";

export { quickAssign } from "./assign.js";
export { quickDecode } from "./decode.js";
export { quickEncode } from "./encode.js";
export { quickToObject } from "./to-plain.js";

/** Callers test `SHORTCUTS && MAY_HAVE_TREES` before it, in place, which takes the quick ways out of other bundles. */
export function isTree(type: MessageClass): type is TreeClass {
  return !(MAY_HAVE_STRUCTS && isStruct(type));
}
