// The engines of microcontrollers and of LoRaWAN servers, as far as this machine has them, and their stand-ins.

import { expect, test } from "vitest";
import { allCodecs } from "../support/generate.js";
import { hasPreloader, optionalEnginesAtHand } from "./at-hand.js";
import { observeOnNode } from "./observe.js";
import { behave, describeEngine, oracleFor } from "./suite.js";

for (const codec of allCodecs) {
  describeEngine("bare", codec, "mquickjs");
  describeEngine("bare, with Espruino's faults", codec, "espruino");
  for (const engine of optionalEnginesAtHand) describeEngine(engine, codec);
  if (optionalEnginesAtHand.includes("mquickjs")) describeEngine("mquickjs, from bytecode", codec, "mquickjs");
  if (!hasPreloader) continue;
  describeEngine("preloaded XS", codec, "xs");
  test(`preloaded XS, ${codec}, without \`boundbuf bundle\`, does what Node does`, async () => {
    expect(await observeOnNode(behave, codec, "preloaded XS")).toEqual(await oracleFor(codec));
  });
}
