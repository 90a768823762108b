export { cobs } from "./cobs.js";
export { delimited } from "./delimited.js";
export { type FrameHandler, FrameReader } from "./frame-reader.js";
export { type Frame, type Framing, frameBufferSize } from "./framing.js";
export { grpc } from "./grpc.js";
export { meshtastic } from "./meshtastic.js";
export { Router, type RouterOptions } from "./router.js";
export { writeFrame } from "./write-frame.js";
