import { nest } from "./depth.js";

nest("default", undefined);
nest("largest", 1e6);
