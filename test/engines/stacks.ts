import type { EngineName } from "../../scripts/engines.js";

/**
 * JerryScript and Espruino put a script's calls on the stack of their process, and so have no depth of their own. They
 * are measured and tested with a stack of this many KiB.
 */
export const stackKiB: Partial<Record<EngineName, number>> = { jerryscript: 64, espruino: 128 };
