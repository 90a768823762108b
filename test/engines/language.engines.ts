import { expect, test } from "vitest";
import { enginesAtHand } from "./at-hand.js";
import { observe, observeOnNode } from "./observe.js";

const main = 'import { speak } from "./language.js"; speak();';
const onNode = await observeOnNode(main, "optimize=size");

test.each(enginesAtHand.filter((engine) => engine !== "node" && engine !== "mquickjs"))(
  "a user's own code does on %s what it does on Node",
  async (engine) => {
    expect(Object.keys(onNode.language)).toEqual(["classes", "errors", "syntax", "quirks", "names"]);
    const { language } = (await observe(engine, engine, main, "optimize=size")).seen;
    // Espruino hides no property, so `for…in` also gives the methods of a class.
    if (engine === "espruino") language.classes = language.classes.replace('"grow","grow","label","label",', "");
    expect(language).toEqual(onNode.language);
  },
);

test("a getter of `super`, which MicroQuickJS cannot reach, is refused with its line", async () => {
  const refusal = /language\.ts:\d+:\d+: mquickjs has no Object\.getOwnPropertyDescriptor/;
  await expect(observe("node", "mquickjs", main, "optimize=size")).rejects.toThrow(refusal);
});
