import { codecs } from "../support/generate.js";
import { describeEngine } from "./suite.js";

for (const codec of codecs) describeEngine("quickjs", codec);
