// Random projects, read by nanopb's generator and by boundbuf. BOUNDBUF_RUNS multiplies their number.

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { Context, HeapAllocator, statusName, toBytes, unwrap } from "boundbuf";
import { afterAll, describe, expect, test } from "vitest";
import { optionsWithoutEffect, optionTypes } from "../../src/bounds/nanopb/settings.js";
import { sideFileReaderIn } from "../../src/bounds/side-file-reader.js";
import { writeFiles } from "../../src/cli/generate-files.js";
import { partsOf } from "../../src/model/fields.js";
import { buildModel } from "../../src/model/index.js";
import { factsOf, rangeOf } from "../../src/model/scalars.js";
import { Problems } from "../../src/support/problems.js";
import { compileFolder } from "../support/descriptors.js";
import { codecs, generate } from "../support/generate.js";
import { Random } from "../support/random.js";
import { nanopb, runNanopb } from "./ask-nanopb.js";
import { buildEcho } from "./nanopb-echo.js";
import { randomProject } from "./random-project.js";

const COUNT = Math.ceil(400 * Number(process.env.BOUNDBUF_RUNS ?? 1));
const SAMPLE = Math.ceil(COUNT / 10);

const nanopbProto = readFileSync(nanopb.proto, "utf8");
const knows = (option) => new RegExp(` ${option} = \\d`).test(nanopbProto);
const breaksCycles = readFileSync(nanopb.generator, "utf8").includes("check_recursive_dependencies");

const root = mkdtempSync(join(tmpdir(), "boundbuf-test-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

const drafts = Array.from({ length: COUNT }, (_, seed) => randomProject(`s${seed}`, new Random(seed), knows));
const textsOf = ({ name, schema, sideFile }) => [
  [`${name}.proto`, schema],
  [`${name}.options`, sideFile],
];
writeFiles(root, new Map([["nanopb.proto", nanopbProto], ...drafts.flatMap(textsOf)]));
const compiled = compileFolder(root);
const runOf = ({ name, settings }) => ({
  files: [`${name}.proto`],
  args: ["-I", root, ...settings.flatMap((setting) => ["-s", setting])],
});
const answers = runNanopb(compiled.set, drafts.map(runOf));

/** The projects that nanopb takes, with its answer and boundbuf's model. */
const projects = drafts.flatMap((draft, i) => {
  if (answers[i].error) return [];
  const file = compiled.registry.getFile(`${draft.name}.proto`);
  const problems = new Problems();
  const options = { generated: [file], nanopbSettings: draft.settings, readSideFile: sideFileReaderIn([root]) };
  const model = buildModel(
    [...file.dependencies[0].dependencies, ...file.dependencies, file],
    options,
    problems,
  ).fileOf(file);
  const hasCycle = model.messages.some((message) => holds(message, message, new Set()));
  // An older nanopb leaves a cycle in the structs, which no C compiler takes.
  if (hasCycle && !breaksCycles) return [];
  const story = `${draft.schema}\n${draft.sideFile}\n${draft.settings.join(" ")}`;
  return { ...draft, ...answers[i], model, problems, hasCycle, story };
});

function holds(message, wanted, seen) {
  if (seen.has(message)) return false;
  seen.add(message);
  return message.fields.some(
    ({ type }) => type.message && (type.message === wanted || holds(type.message, wanted, seen)),
  );
}

/** Each field of a model, under the name of its layout. A map's key and value are fields of its entry. */
function fieldsOf({ messages, extensions }) {
  const ofField = (field) => [
    [`${field.desc.parent.typeName}.${field.desc.name}`, field],
    ...(field.shape === "map" ? partsOf(field) : []).map((part) => [
      `${field.desc.proto.typeName.slice(1)}.${part.name}`,
      part,
    ]),
  ];
  return [
    ...messages.flatMap((message) => message.fields.flatMap(ofField)),
    ...extensions.map(({ desc, holder }) => [desc.name, holder.fields[0]]),
  ];
}

const encodingOf = (word) => /^sint|fixed\d\d/.exec(word)?.[0] ?? "varint";

/** A fixed type of another width than the declared one cannot be followed. */
const isUnfollowed = ({ pbtype }, field) => /FIXED\d/.test(pbtype) && !pbtype.endsWith(factsOf(field).bits);

/** What the firmware can hold in a member, as far as the field's declared type can. */
function capacityOf(layout, field) {
  const { allocation, pbtype, rules, max_size, max_count, data_item_size, enum_intsize } = layout;
  const { holder, bits: width } = factsOf(field);
  const isStatic = allocation === "STATIC";
  const capacity = {};
  if (pbtype === "FIXED_LENGTH_BYTES")
    Object.assign(capacity, { bytes: max_size }, holder === "bytes" && { fixedBytes: true });
  else if (isStatic && (pbtype === "STRING" || pbtype === "BYTES"))
    capacity.bytes = max_size - Number(pbtype === "STRING");

  const isInteger = /INT|FIXED\d/.test(pbtype);
  const bits = Math.min(width, isInteger ? data_item_size * 8 : enum_intsize || 32);
  const signed = isInteger && /^(INT|S)/.test(pbtype);
  const range = signed ? [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n] : [0n, 2n ** BigInt(bits) - 1n];
  if (field.type.kind === "enum" && !field.type.closed && bits < 32) capacity.range = range;
  if (field.type.kind === "scalar" && isInteger && !isUnfollowed(layout, field)) {
    Object.assign(capacity, { range, encoding: encodingOf(pbtype.toLowerCase()) });
  }

  if (field.shape === "singular") return capacity;
  if (rules === "FIXARRAY")
    return { ...capacity, count: max_count, ...(field.shape === "list" && { fixedCount: true }) };
  if (rules === "REPEATED") return isStatic ? { ...capacity, count: max_count } : capacity;
  return { ...capacity, count: 1 };
}

/** The same, from boundbuf's model. */
function boundsOf(field, layout) {
  const { maxBytes, fixedBytes, intBits, maxCount, fixedCount } = field.bounds;
  const { holder, word } = factsOf(field);
  const isInteger =
    field.type.kind === "scalar" && ["integer", "wide"].includes(holder) && !isUnfollowed(layout, field);
  return {
    ...(field.shape !== "map" && { bytes: maxBytes?.value, fixedBytes: fixedBytes && true }),
    ...(isInteger && { range: rangeOf(field), encoding: encodingOf(word) }),
    ...(field.type.kind === "enum" && intBits && { range: rangeOf(field) }),
    count: maxCount?.value,
    fixedCount,
  };
}

test("every option of nanopb.proto is known, under its number", () => {
  const { fields } = compiled.registry.getMessage("NanoPBOptions");
  const unknown = fields.filter(
    ({ name, number }) => optionTypes[name]?.number !== number && !optionsWithoutEffect.includes(name),
  );
  expect(unknown.map(({ name }) => name)).toEqual([]);
});

describe("nanopb's generator", () => {
  const compared = projects.flatMap((project) =>
    fieldsOf(project.model).flatMap(([name, field]) => {
      const layout = project.layouts[name];
      // An enum goes with a message that is skipped, and a field that uses it then does not compile.
      if (layout?.pbtype.includes("ENUM") && layout.enum_intsize === null) return [];
      return layout ? { project, name, field, layout, story: `${name} in\n${project.story}` } : [];
    }),
  );

  test("takes enough of the projects, with every kind of member", () => {
    expect(projects.length).toBeGreaterThan(COUNT / 4);
    const kinds = new Set(compared.flatMap(({ layout }) => [layout.allocation, layout.rules, layout.pbtype]));
    const wanted = "STATIC POINTER CALLBACK REQUIRED OPTIONAL SINGULAR ONEOF REPEATED FIXARRAY FIXED_LENGTH_BYTES";
    expect([...kinds]).toEqual(expect.arrayContaining(wanted.split(" ")));
  });

  test("takes no project that boundbuf refuses", () => {
    for (const { problems, story } of projects) expect(problems.errors, story).toEqual([]);
  });

  test("gives each message the same id", () => {
    for (const { model, ids, structs, story } of projects) {
      for (const { desc, id } of model.messages.filter(({ desc }) => desc.typeName in structs)) {
        expect(id, story).toBe(ids[desc.typeName]);
      }
    }
  });

  test("gives each static or pointer field the same bounds and range", () => {
    for (const { field, layout, story } of compared.filter(({ layout }) => layout.allocation !== "CALLBACK")) {
      expect(boundsOf(field, layout), story).toEqual(capacityOf(layout, field));
    }
  });

  test("makes a callback only of a field that has no size here, or a warning", () => {
    for (const { field, project, story } of compared.filter(({ layout }) => layout.allocation === "CALLBACK")) {
      const size = field.bounds.maxCount ?? (field.shape === "map" ? undefined : field.bounds.maxBytes);
      const line = size && (/ at (.*)/.exec(size.source)?.[1] ?? "warning");
      const isWarnedOf = (warning) => warning.includes(`${line}:`) && warning.includes("makes it a callback");
      expect(size === undefined || project.problems.warnings.some(isWarnedOf), story).toBe(true);
    }
  });

  test("requires the same fields, and gives presence to none that lacks it here", () => {
    for (const { field, layout, story } of compared) {
      if (field.shape !== "singular" || field.presence === "always" || field.desc.kind === "extension" || field.oneof)
        continue;
      // Before it had `label_override`, nanopb let `proto3:true` undo `required`.
      if (knows("label_override") || !field.required) expect(field.required, story).toBe(layout.rules === "REQUIRED");
      if (layout.rules === "OPTIONAL") expect(field.presence, story).not.toBe("implicit");
    }
  });
});

/** Inputs with one field each, around every bound that the projects have. */
function* probesOf(field, layout) {
  const { wire, holder, zigzag } = factsOf(field);
  const times = (count, write) => {
    const writer = new BinaryWriter();
    for (let i = 0; i < count; i++) write(writer.tag(field.number, wire));
    return writer.finish();
  };
  const count = layout.rules === "FIXARRAY" ? layout.max_count : 1;
  if (holder === "string" || holder === "bytes") {
    for (let length = 0; length < 10; length++) {
      // C pads an odd array of bytes, and nanopb fills the padding.
      if (layout.pbtype === "BYTES" && length === layout.max_size + 1 && length % 2 === 0) continue;
      if (layout.pbtype === "FIXED_LENGTH_BYTES" && holder === "string" && length < layout.max_size) continue;
      yield times(count, (writer) => writer.string("a".repeat(length)));
    }
  } else if (wire === WireType.Varint && holder !== "bool" && !field.type.closed) {
    const [min, max] = field.type.kind === "enum" ? [0n, 2n ** 31n - 1n] : [-(2n ** 31n), 2n ** 31n - 1n];
    const edges = [7n, 8n, 15n, 16n, 31n].flatMap((bits) => [
      2n ** bits - 1n,
      2n ** bits,
      -(2n ** bits),
      -(2n ** bits) - 1n,
    ]);
    // Protobuf cuts a negative value to an unsigned 32-bit field, and nanopb refuses it.
    const isCut = (value) =>
      value < 0n && /^(UINT32|UINT64)$/.test(layout.pbtype) && holder !== "wide" && !field.bounds.intBits;
    // Under IS_64 the firmware takes what the field cannot hold.
    const isWider = (value) =>
      value < 0n && layout.pbtype.startsWith("U") && layout.data_item_size === 8 && holder !== "wide";
    for (const value of [0n, -1n, ...edges].filter(
      (each) => each >= min && each <= max && !isCut(each) && !isWider(each),
    )) {
      yield times(count, (writer) => (zigzag ? writer.sint64(value) : writer.int64(value)));
    }
    if (layout.rules === "REPEATED" || layout.rules === "FIXARRAY") {
      for (let length = 1; length < 5; length++) yield times(length, (writer) => writer.int32(1));
    }
  }
}

describe("nanopb's C decoder", () => {
  const sample = projects.filter(({ settings, hasCycle }) => settings.length === 0 && !hasCycle).slice(0, SAMPLE);
  const written = runNanopb(
    compiled.set,
    sample.map((project) => ({ ...runOf(project), out: root })),
  );
  // nanopb writes C that does not compile for a message that holds a skipped one, and for an extension of bytes.
  const built = sample.filter(
    (project, i) =>
      !written[i].error &&
      !project.model.extensions.some(({ desc }) => project.layouts[desc.name]?.pbtype === "BYTES") &&
      project.model.messages.every(({ desc }) => desc.typeName in project.structs) &&
      fieldsOf(project.model).every(
        ([name, { shape, desc }]) =>
          shape !== "map" || !project.layouts[name] || desc.proto.typeName.slice(1) in project.structs,
      ),
  );
  const echo = buildEcho(
    root,
    built.map(({ name }) => `${name}.proto`),
    built.flatMap(({ structs }) => Object.values(structs)),
  );
  const isHeld = (layout) =>
    layout?.allocation === "STATIC" || (layout?.allocation === "POINTER" && nanopb.hasPointers);

  const probes = built.flatMap(({ name, model, layouts, structs, story }) =>
    model.messages.flatMap((message) => {
      const layoutOf = (field) => layouts[`${message.desc.typeName}.${field.desc.name}`];
      // A probe lacks the other fields, so both sides must miss the same required ones.
      if (message.fields.some((field) => field.required !== (layoutOf(field)?.rules === "REQUIRED"))) return [];
      return message.fields
        .filter((field) => isHeld(layoutOf(field)) && !isUnfollowed(layoutOf(field), field))
        .flatMap((field) => [...probesOf(field, layoutOf(field))])
        .map((input) => ({ name, type: message.name, struct: structs[message.desc.typeName], input, story }));
    }),
  );
  const verdicts = echo(probes.map(({ struct, input }) => [struct, input])).map((answer) => {
    if (typeof answer !== "string" || answer.startsWith("cannot encode")) return "takes";
    return answer === "missing required field" ? "misses a field" : "refuses";
  });

  // A struct needs a bound for every field. These lie beyond all the probes.
  test.each([...codecs, "optimize=memory,default_max_bytes=12,default_max_count=5"])(
    "takes and refuses what %s does",
    async (codec) => {
      const output = await generate(
        Object.fromEntries([["nanopb.proto", nanopbProto], ...built.flatMap(textsOf)]),
        codec,
      );
      for (const [i, { name, type, input, story }] of probes.entries()) {
        const message = (await output.load(`${name}_bb.ts`))[type].create(new Context(new HeapAllocator()));
        const status = statusName(message.parseFrom(input));
        const verdict = { Ok: "takes", MissingRequired: "misses a field" }[status] ?? "refuses";
        expect(verdict, `${Buffer.from(input).toString("hex")} as ${type} in\n${story}`).toBe(verdicts[i]);
        if (status === "Ok") expect(message.parseFrom(unwrap(toBytes(message)))).toBe(0);
      }
      for (const verdict of ["takes", "refuses"]) {
        expect(verdicts.filter((each) => each === verdict).length).toBeGreaterThan(5 * SAMPLE);
      }
    },
  );
});
