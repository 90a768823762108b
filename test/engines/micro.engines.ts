// The engines of microcontrollers and of LoRaWAN servers, as far as this machine has them, and their stand-ins.

import { allCodecs } from "../support/generate.js";
import { hasPreloader, optionalEnginesAtHand } from "./at-hand.js";
import { describeEngine } from "./suite.js";

for (const codec of allCodecs) {
  describeEngine("bare", codec, "mquickjs");
  describeEngine("bare, with Espruino's faults", codec, "espruino");
  for (const engine of optionalEnginesAtHand) describeEngine(engine, codec);
  if (optionalEnginesAtHand.includes("mquickjs")) describeEngine("mquickjs, from bytecode", codec, "mquickjs");
  if (hasPreloader) describeEngine("preloaded XS", codec, "xs");
}
