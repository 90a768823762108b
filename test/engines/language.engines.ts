import { expect, test } from "vitest";
import { observe, observeOnNode } from "./observe.js";

const main = 'import { speak } from "./language.js"; speak();';
const onNode = await observeOnNode(main, "optimize=size");

test.each(["quickjs", "hermes", "xs", "duktape", "njs", "mujs", "qml"] as const)(
  "a user's own code does on %s what it does on Node",
  async (engine) => {
    expect(Object.keys(onNode.language)).toEqual(["classes", "errors", "syntax", "quirks", "names"]);
    expect((await observe(engine, engine, main, "optimize=size")).seen).toEqual(onNode);
  },
);
