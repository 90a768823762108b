import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sideFileReader } from "../../src/bounds/side-file-reader.js";
import { resolveConstants } from "../../src/constants/index.js";
import { messagesIn } from "../../src/schema/source.js";
import { Problems } from "../../src/support/problems.js";
import { corpusPath } from "../support/corpus.js";
import { compileFolder, protoFilesIn } from "../support/descriptors.js";
import { askNanopb } from "./ask-nanopb.js";
import { resolve } from "./resolve.js";

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

describe("protocyte", () => {
  const expected = (name) => JSON.parse(readFileSync(corpusPath("protocyte", name), "utf8"));
  const compiled = compileFolder(corpusPath("protocyte"));

  test("every constant has Protocyte's kind and value", () => {
    const problems = new Problems();
    const constants = resolveConstants(compiled.files, problems);
    const actual = {};
    for (const scope of compiled.files.flatMap((file) => [file, ...messagesIn(file)])) {
      for (const { name, value } of constants.declaredIn(scope)) {
        const comparable = typeof value.value === "number" ? value.value : String(value.value);
        actual[`${scope.typeName ?? scope.proto.package}.${name}`] = [value.kind, comparable];
      }
    }
    expect([...problems.errors, ...problems.warnings]).toEqual([]);
    expect(actual).toEqual(
      mapValues(expected("expected-constants.json"), ({ kind, value }) => [
        kind,
        kind[0] === "f" ? Number(value) : value,
      ]),
    );
  });

  test("every bound is Protocyte's", () => {
    const { fields, errors } = resolve(compiled);
    const actual = mapValues(fields, (bounds) => ({
      max: bounds.maxCount ?? bounds.maxBytes,
      fixed: Boolean(bounds.fixedCount ?? bounds.fixedBytes),
    }));
    expect(errors).toEqual([]);
    expect(actual).toEqual(expected("expected-bounds.json"));
  });
});

/** What a C struct with this layout can hold. */
function capacityOf({ pbtype, rules, max_size, max_count, data_item_size }) {
  const width = /^[SU]?INT(32|64)$/.exec(pbtype)?.[1];
  return {
    maxBytes: { STRING: max_size - 1, BYTES: max_size, FIXED_LENGTH_BYTES: max_size }[pbtype],
    fixedBytes: pbtype === "FIXED_LENGTH_BYTES" ? "orEmpty" : undefined,
    intBits: data_item_size * 8 < Number(width) ? data_item_size * 8 : undefined,
    maxCount: rules === "REPEATED" || rules === "FIXARRAY" ? max_count : undefined,
    fixedCount: rules === "FIXARRAY" || undefined,
  };
}

// Two of particle's files define the same name, so they cannot be compiled together.
test.each([
  ["meshtastic", "nothing", 250],
  ["particle", "control/wifi.proto", 20],
  ["particle", "control/storage.proto", 20],
])("%s without %s resolves unedited, and each bound is nanopb's", (project, leftOut, leastBounded) => {
  const root = corpusPath(project);
  const names = protoFilesIn(root).filter((name) => name !== leftOut);
  const compiled = compileFolder(root, names);
  const { fields, errors } = resolve(compiled, { readSideFile: sideFileReader([root]) });
  const layouts = Object.entries(askNanopb(compiled.set, root).layouts);
  const expected = layouts.map(([name, layout]) => [name, layout.allocation === "STATIC" ? capacityOf(layout) : {}]);
  expect(errors).toEqual([]);
  expect(Object.fromEntries(layouts.map(([name]) => [name, fields[name] ?? {}]))).toEqual(Object.fromEntries(expected));
  expect(layouts.filter(([name]) => name in fields).length).toBeGreaterThan(leastBounded);
});
