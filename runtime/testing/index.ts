export { messageEquality } from "./equality.js";
