import { codecs } from "../support/generate.js";
import { describeEngine } from "./suite.js";

for (const engine of ["quickjs", "hermes", "xs", "duktape", "njs", "mujs", "qml"] as const) {
  for (const codec of codecs) describeEngine(engine, codec);
}

for (const codec of codecs) describeEngine("duktape", codec, "es5");
