// Other projects' schemas, unedited, as structs: judged by protobuf-es, by `optimize=size` and by nanopb's C code.

import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { inspect } from "node:util";
import { type DescMessage, fromBinary, toBinary } from "@bufbuild/protobuf";
import { type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";
import { Context, describeError, FixedAllocator, toBytes, unwrap } from "boundbuf";
import { toObject } from "boundbuf/object";
import { describe, expect, test } from "vitest";
import { nestedName } from "../../src/model/names.js";
import { isOptionsFile } from "../../src/schema/options-files.js";
import { messagesIn } from "../../src/schema/source.js";
import { askNanopb } from "../bounds/ask-nanopb.js";
import { buildEcho } from "../bounds/nanopb-echo.js";
import { hungriestInput, longestInput } from "../sizing/worst-input.js";
import { corpusPath } from "../support/corpus.js";
import { inScratchFolder } from "../support/descriptors.js";
import { generate, type Output } from "../support/generate.js";
import { scratch, succeed } from "../support/programs.js";
import { Random } from "../support/random.js";
import { damage, randomMessage, randomWire } from "../support/random-message.js";
import { typeErrors } from "../support/typecheck.js";

/** Random inputs of each sort, for each message. */
const RUNS = Math.ceil(8 * Number(process.env.BOUNDBUF_RUNS ?? 1));

async function classesIn(output: Output) {
  const classes = new Map();
  for (const file of output.schemas.files.filter((each) => !isOptionsFile(each) && each.messages.length > 0)) {
    const name = `${file.name}_bb.ts`;
    // A schema of which nothing is left has no output.
    const exported = output.files.has(name) ? await output.load(name) : {};
    for (const desc of messagesIn(file))
      classes.set(desc.typeName, exported[nestedName(desc)] ?? exported[`${nestedName(desc)}$`]);
  }
  return classes;
}

/** A message in a buffer of its `MAX_FOOTPRINT`. */
const fresh = (type) => type.create(new Context(new FixedAllocator(type.MAX_FOOTPRINT)));

function outcomeOf(message, input: Uint8Array) {
  const error = message.parseFrom(input) && describeError(message.$ctx);
  const plain = toObject(message);
  // A struct keeps the bits of a NaN, and a number of the engine need not.
  const hasNan = inspect(plain, { depth: null, maxArrayLength: null }).includes("NaN");
  return { error, plain, bytes: hasNan ? message.encodedSize() : toBytes(message) };
}

// Two of Particle's files define the same name, so it takes two runs.
describe.each([
  { project: "meshtastic", leftOut: [], least: 150, inC: 130 },
  { project: "particle", leftOut: ["control/wifi.proto"], least: 100, inC: 100 },
  { project: "particle", leftOut: ["control/storage.proto"], least: 100, inC: 100 },
  { project: "protocyte", leftOut: [], least: 1, inC: 0 },
])("$project without $leftOut", async ({ project, leftOut, least, inC }) => {
  const root = corpusPath(project);
  const options = { exclude: leftOut.map((name) => corpusPath(project, name)) };
  const output = await generate([root], "optimize=memory", options);
  const structs = await classesIn(output);
  const trees = await classesIn(await generate([root], "optimize=size", options));
  const messages = [...structs].flatMap(([name, struct]) => {
    const desc = output.schemas.registry.getMessage(name)!;
    return struct ? { name, desc, struct, tree: trees.get(name) } : [];
  });

  test("the bounded messages are kept, and a warning names each of the others with a file and a line", () => {
    const warned = output.warnings.flatMap((text) => /\.proto:\d+:\d+: .*? leaves out ([\w.]+)/.exec(text)?.[1] ?? []);
    const unbounded = [...trees].flatMap(([name, tree]) => (tree.MAX_ENCODED_SIZE === undefined ? name : []));
    expect([...structs.keys()].filter((name) => !structs.get(name))).toEqual(unbounded);
    expect(new Set(warned)).toEqual(new Set(unbounded));
    expect(messages.length).toBeGreaterThanOrEqual(least);
  });

  test("what protobuf-es writes comes back equal", () => {
    for (const { name, desc, struct, tree } of messages) {
      const message = fresh(struct);
      for (let seed = 0; seed < RUNS; seed++) {
        const input = randomWire(desc, new Random(seed), { type: tree, depth: 6 });
        expect(message.parseFrom(input), name).toBe(0);
        expect(fromBinary(desc, unwrap(toBytes(message))), name).toEqual(fromBinary(desc, input));
      }
    }
  });

  test("the worst, unusual and damaged inputs give what they give with optimize=size", () => {
    for (const { name, desc, struct, tree } of messages) {
      const random = new Random(name.length);
      const wild = Array.from({ length: RUNS }, () => randomWire(desc, random, { type: tree, wild: true }));
      const [mine, theirs] = [fresh(struct), fresh(tree)];
      expect(struct.MAX_ENCODED_SIZE, name).toBe(tree.MAX_ENCODED_SIZE);
      for (const input of [longestInput(tree), hungriestInput(tree), ...wild, ...wild.map((w) => damage(w, random))]) {
        expect(outcomeOf(mine, input), `${name} ${Buffer.from(input).toString("hex")}`).toEqual(
          outcomeOf(theirs, input),
        );
      }
    }
  });

  if (inC === 0) return;
  test("what a struct writes goes through nanopb's C code, and comes back equal", () => {
    inScratchFolder((out) => {
      const { set, files } = output.schemas;
      for (const { name } of set.file) mkdirSync(join(out, dirname(name)), { recursive: true });
      const { layouts, structs: names } = askNanopb(set, root, { out, files: set.file.map(({ name }) => name) });
      // Two of Meshtastic's files are for C++.
      const inPlainC = files.filter(
        (file) => !isOptionsFile(file) && !readFileSync(join(out, `${file.name}.pb.h`), "utf8").includes("std::"),
      );
      const shared = messages.filter(({ name, desc }) => name in names && inPlainC.includes(desc.file));
      expect(shared.length).toBeGreaterThanOrEqual(inC);
      const echo = buildEcho(
        out,
        inPlainC.map((file) => file.proto.name),
        shared.map(({ name }) => names[name]),
      );
      const sent = shared.flatMap(({ name, desc, struct, tree }) =>
        Array.from({ length: RUNS }, (_, seed) => {
          const original = randomMessage(desc, new Random(seed), { type: tree, depth: 6, density: 0.7 });
          fitToC(reflect(desc, original), layouts);
          const message = fresh(struct);
          unwrap(message.parseFrom(toBinary(desc, original)), message.$ctx);
          return { name, struct, message };
        }),
      );
      const answers = echo(sent.map(({ name, message }) => [names[name], unwrap(toBytes(message))]));
      for (const [i, { name, struct, message }] of sent.entries()) {
        expect(answers[i], name).toBeInstanceOf(Buffer);
        const back = fresh(struct);
        expect(back.parseFrom(answers[i]), name).toBe(0);
        expect(toObject(back), name).toEqual(toObject(message));
      }
    });
  });
});

/** Leaves a message with what a C struct can tell apart. */
function fitToC(message: ReflectMessage, layouts): void {
  for (const field of message.fields) {
    const layout = layouts[`${message.desc.typeName}.${field.name}`];
    if (layout?.allocation !== "STATIC") message.clear(field);
    // An array of a fixed length has no way to be absent, unless it has a flag.
    else if (layout.pbtype === "FIXED_LENGTH_BYTES" && layout.rules === "SINGULAR" && !message.isSet(field))
      message.set(field, new Uint8Array(layout.max_size));
    if (!message.isSet(field)) continue;
    const fit = (value) => {
      if (field.message) fitToC(value, layouts);
      // A string ends at its first zero, and an enum without negative values is unsigned.
      if (typeof value === "string") return value.replaceAll("\0", "0");
      return layout.pbtype === "UENUM" && value < 0 ? ~value : value;
    };
    const value = message.get(field);
    if (field.fieldKind === "list") for (const [i, each] of [...value.entries()]) value.set(i, fit(each));
    else message.set(field, fit(value));
  }
}

test.each([
  ["google_message1.pb", "google-benchmarks", "benchmark_message1_proto3.proto", "benchmarks.proto3.GoogleMessage1"],
  ["google_message1.pb", "google-benchmarks", "benchmark_message1_proto2.proto", "benchmarks.proto2.GoogleMessage1"],
  ["vehicle_position.pb", "gtfs-realtime", "gtfs-realtime.proto", "transit_realtime.FeedMessage"],
])("%s of %s round-trips through %s with the default bounds", async (payload, set, schema, name) => {
  const output = await generate([corpusPath(set, schema)], "optimize=memory,default_max_bytes=128,default_max_count=2");
  const desc: DescMessage = output.schemas.registry.getMessage(name)!;
  const input = readFileSync(corpusPath(set, "payloads", payload));
  const message = fresh((await classesIn(output)).get(name));
  expect(message.parseFrom(input)).toBe(0);
  expect(fromBinary(desc, unwrap(toBytes(message)))).toEqual(fromBinary(desc, new Uint8Array(input)));
});

describe("Meshtastic", () => {
  const root = [corpusPath("meshtastic")];

  test("require_bounds refuses it, and the default bounds leave nothing out", async () => {
    const strict = "optimize=memory,require_bounds=true";
    await expect(generate(root, strict)).rejects.toThrow(/mqtt\.proto:\d+:\d+: require_bounds: .*channel_id/);
    const output = await generate(root, `${strict},default_max_bytes=32,default_max_count=4`);
    expect(output.warnings.filter((text) => text.includes("leaves out"))).toEqual([]);
    expect([...(await classesIn(output)).values()]).not.toContain(undefined);
  });

  test("its TypeScript and its declarations compile, with the package and with an emitted runtime", async () => {
    const paths = [];
    for (const more of ["reflection=true,namespace=all", "target=dts", "runtime=emit", "runtime=emit,target=js+dts"]) {
      const { dir, files } = await generate(root, `optimize=memory,${more}`);
      paths.push(...[...files.keys()].flatMap((name) => (name.endsWith(".ts") ? join(dir, name) : [])));
    }
    expect(typeErrors(paths)).toEqual([]);
  });

  test.each([
    ["module", "module", (names, path) => `import { ${names} } from "${path}";`],
    ["legacy_commonjs", "commonjs", (names, path) => `const { ${names} } = require("${path}");`],
  ])("its JavaScript runs with no package installed, as js_import_style=%s", async (style, type, load) => {
    const { dir } = await generate(
      root,
      `optimize=memory,runtime=emit,target=js,js_import_style=${style},namespace=all`,
    );
    const program = `${load("Context, FixedAllocator, toBytes", "./boundbuf/runtime/index.js")}
      ${load("all", "./index_bb.js")}
      const { FromRadio } = all.meshtastic;
      const message = FromRadio.create(new Context(new FixedAllocator(FromRadio.MAX_FOOTPRINT)));
      message.ensureNodeInfo().ensureUser().setId("a");
      console.log(toBytes(message).join());`;
    const project = scratch({ "package.json": JSON.stringify({ type }), "main.js": program });
    cpSync(dir, project, { recursive: true });
    expect(await succeed(project, process.execPath, "main.js")).toBe("34,5,18,3,10,1,97\n");
  });
});
