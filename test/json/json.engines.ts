import { describe, expect, it } from "vitest";
import { runFlat, runnersAtHand, targetOf } from "../engines/at-hand.js";
import { bundleWith } from "../support/bundle-with.js";
import { codecs, generate } from "../support/generate.js";
import { Random } from "../support/random.js";

const program = new URL("program.ts", import.meta.url);

/** The report on text that is read, and comes back as `written`. */
const read = (wire, written) => `${wire} ${wire} ${written}`;
const canonical = (type, text, wire) => [type, text, read(wire, text)];

const doubleHex = (value) => Buffer.from(Float64Array.of(value).buffer).toString("hex");
const random = new Random(1);
const doubles = [0.1 + 0.2, Number.MIN_VALUE, Number.MAX_VALUE, 2 ** -1022, 1e23]
  .concat([...new Float64Array(random.bytes(800).buffer)])
  .filter(Number.isFinite);

const cases = [
  // Engines may differ in the digits that they print, but not in the double that those stand for.
  // njs prints no line of more than 2,048 characters.
  ...[0, 1, 2].map((part) => {
    const some = doubles.filter((_, i) => i % 3 === part);
    return ["Node", JSON.stringify({ doubles: some }), read(some.map((each) => `9101${doubleHex(each)}`).join(""), "")];
  }),
  canonical(
    "Node",
    '{"big":"-9223372036854775808","huge":"18446744073709551615"}',
    `28${"ff".repeat(9)}0130${"ff".repeat(9)}01`,
  ),
  ["Node", '{"huge":9007199254740993}', read("308180808080808010", '{"huge":"9007199254740993"}')],
  canonical("Node", '{"ratio":0.1,"exact":-0}', "3dcdcccc3d410000000000000080"),
  canonical("Node", '{"ratio":"-Infinity","exact":1.5e+300}', `3d000080ff41${doubleHex(1.5e300)}`),
  canonical("Node", '{"ratio":3.4028235e+38,"exact":1e-7}', "3dffff7f7f4148afbc9af2d77a3e"),
  ["Node", '{"name":"é€😀\\u00e9\\ud83d\\ude00"}', read("120fc3a9e282acf09f9880c3a9f09f9880", "")],
  canonical("Node", '{"name":"\\u0000\\n\\"\\\\","data":"AP8=","mode":"MODE_FAST"}', "1204000a225c1a0200ff2001"),
  canonical(
    "Node",
    '{"counts":{"__proto__":1},"modeById":{"5":"MODE_FAST"}}',
    "6a0d0a095f5f70726f746f5f5f1001720408051001",
  ),
  ["Node", '{"counts":{"\\ud83d\\ude00":1}}', read("6a080a04f09f98801001", "")],
  canonical(
    "Known",
    '{"time":"1970-01-01T00:00:01.500Z","span":"1s","mask":"aB"}',
    "120808011080cab5ee011a02080122050a03615f62",
  ),
  canonical(
    "Known",
    '{"any":{"@type":"/sample.Node","hopLimit":1},"value":null}',
    "0a120a0c2f73616d706c652e4e6f6465120208012a020800",
  ),
  canonical("Parcel", '{"[post.tilt_angle]":-1,"[post.Label.label]":{"town":"A"}}', "a00601c206030a0141"),
  ["Small", '{"few":[1,2,3]}', "CountLimit: few[2]: over the limit of 2 elements (line 1, column 13)"],
  ["Node", '{"name":"\\ud83d"}', "InvalidUtf8: name: a string holds half of a surrogate pair (line 1, column 9)"],
  ["Node", '{"next":'.repeat(2000), "DepthLimit"],
  ["Known", `{"value":${"[".repeat(2000)}`, "DepthLimit"],
];

describe.each(codecs)("%s", async (codec) => {
  const schemas = ["test/json/sample.proto", "test/extension/parcel.proto"];
  const output = await generate(schemas, `${codec},reflection=true`);
  // These features work from the table, whatever the codec, so one codec on all the engines covers them.
  // These inputs have escaped surrogates and the key `__proto__`, which Espruino cannot hold.
  const engines =
    codec === "optimize=size" ? runnersAtHand.filter((engine) => engine !== "espruino") : ["quickjs", "duktape"];

  it.each(engines)("runs JSON, extensions and reflection on %s", async (engine) => {
    const script = await bundleWith(output, program, targetOf(engine));
    const calls = [
      ...cases.map(([type, text]) => `convert("${type}", ${JSON.stringify(text)})`),
      "extend()",
      "reflect()",
    ];
    const printed = await runFlat(engine, `${script}\n${calls.map((call) => `print(${call} + ";");`).join("\n")}`);
    expect(printed.trim().split("\n")).toEqual(
      [
        ...cases.map(([, , report]) => report),
        "0,-7,0,0,0 -3,300 false b206026f6bca060301ac02",
        "map bytes 2 2 MODE_FAST",
      ].map((line) => `${line};`),
    );
  });
});
