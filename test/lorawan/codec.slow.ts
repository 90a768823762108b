import { readFileSync } from "node:fs";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { describe, expect, test } from "vitest";
import { bundle } from "../../src/bundle/index.js";
import { compile } from "../support/generate.js";
import { asThingsStackGives, codecFor, entry, onChirpStack } from "./servers.js";

const { code } = await bundle({ entry, engine: "es5" });
const { registry } = compile("examples/lorawan/valve.proto");
const [Uplink, Downlink] = ["valve.Uplink", "valve.Downlink"].map((name) => registry.getMessage(name)!);
const call = (name: string, input: unknown) => onChirpStack(code, name, input);

const fields = { batteryMv: 3012, litresPerMinute: 12.5, temperatures: [-15, 204], position: 2 };
const payload = [...toBinary(Uplink, create(Uplink, fields))];

test("the script fits The Things Stack", () => {
  expect(Buffer.byteLength(code)).toBeLessThanOrEqual(40_960);
});

test("an uplink becomes plain data", () => {
  const data = { ...fields, position: "POSITION_OPEN" };
  expect(call("decodeUplink", { bytes: payload, fPort: 10 })).toEqual({ data });
});

test.each([
  [payload.slice(0, 6), 10, "Truncated at byte 3, field litres_per_minute"],
  [[0x1a, 7, 1, 2, 3, 4, 5, 6, 7], 10, "CountLimit at byte 0, field temperatures"],
  [[0x08, ...Array(10).fill(0xff), 1], 10, "MalformedVarint at byte 0, field battery_mv"],
  [[0], 10, "InvalidTag at byte 0"],
  [[8, 256], 10, "InvalidArgument"],
  [null, 10, "InvalidArgument"],
  [payload, 11, "unknown fPort 11"],
])("the uplink %j on port %i is refused", (bytes, fPort, error) => {
  expect(call("decodeUplink", { bytes, fPort })).toEqual({ errors: [error] });
});

test("a flipped bit in any byte gives data or an error, never an exception", () => {
  for (let at = 0; at < payload.length; at++) {
    const bytes = payload.with(at, payload[at] ^ (0x80 >> (at % 8)));
    expect(Object.keys(call("decodeUplink", { bytes, fPort: 10 })).join()).toMatch(/^(data|errors)$/);
  }
});

test("bytes come out as an array", () => {
  expect(call("decodeUplink", { bytes: [0x2a, 2, 0, 255], fPort: 10 }).data.firmwareHash).toEqual([0, 255]);
});

test.each([
  [{ reboot: {} }, [0x22, 0]],
  [{}, []],
])("the downlink %j is encoded the same from either server, and decoded again", (data, bytes) => {
  expect(call("encodeDownlink", { data })).toEqual({ bytes, fPort: 10 });
  expect(call("encodeDownlink", { data: asThingsStackGives(data) })).toEqual({ bytes, fPort: 10 });
  const defaults = { position: "POSITION_UNSPECIFIED", label: "" };
  expect(call("decodeDownlink", { bytes, fPort: 10 })).toEqual({ data: { ...defaults, ...data } });
});

test("a downlink is what protobuf-es reads", () => {
  const answer = call("encodeDownlink", { data: { position: "POSITION_CLOSED", reportMinutes: 0, label: "Süd 🌱" } });
  expect(answer).toEqual({ bytes: expect.any(Array), fPort: 10 });
  const read = fromBinary(Downlink, Uint8Array.from(answer.bytes));
  expect(read).toEqual(create(Downlink, { position: 1, reportMinutes: 0, label: "Süd 🌱" }));
});

test.each([
  [{ label: "seventeen letters" }, /^SizeLimit: label/],
  [{ reportMinutes: -1 }, /^OutOfRange: reportMinutes/],
  [{ reportMinutes: "5" }, /^InvalidArgument: reportMinutes/],
  [{ position: "AJAR" }, /^OutOfRange: position/],
  [{ lable: "typo" }, /^InvalidArgument: lable/],
  [undefined, /^InvalidArgument/],
])("the downlink %j is refused", (data, error) => {
  expect(call("encodeDownlink", { data })).toEqual({ errors: [expect.stringMatching(error)] });
});

describe("with another valve.proto", () => {
  test("of nine fields, the script takes at most 20,000 bytes and reads them all", async () => {
    const schema = readFileSync(new URL("nine-fields.proto", import.meta.url), "utf8");
    const { code } = await codecFor(schema, "optimize=memory,reflection=true");
    expect(Buffer.byteLength(code)).toBeLessThanOrEqual(20_000);
    const type = compile(schema).registry.getMessage("Uplink")!;
    const same = { name: "é", level: 0.5, samples: [1, 300], counters: { a: -1 } };
    const event = { case: "echo", value: { period: 5 } };
    const bytes = [...toBinary(type, create(type, { ...same, time: 2n ** 64n - 1n, raw: Uint8Array.of(7), event }))];
    expect(onChirpStack(code, "decodeUplink", { bytes, fPort: 10 })).toEqual({
      data: { ...same, time: "18446744073709551615", raw: [7], echo: { period: 5 } },
    });
    expect(onChirpStack(code, "encodeDownlink", { data: { period: 5 } })).toEqual({ bytes: [8, 5], fPort: 10 });
  });

  test("that has no bounds, optimize=size serves it", async () => {
    const schema = `syntax = "proto3";
      message Uplink { string text = 1; }
      message Downlink { repeated Downlink steps = 1; map<string, bytes> keys = 2; repeated int32 levels = 3; }`;
    const { code } = await codecFor(schema, "optimize=size,reflection=true");
    expect(onChirpStack(code, "decodeUplink", { bytes: [10, 1, 97], fPort: 10 })).toEqual({ data: { text: "a" } });
    const data = asThingsStackGives({ steps: [{}], keys: {}, levels: [] });
    expect(onChirpStack(code, "encodeDownlink", { data })).toEqual({ bytes: [10, 0], fPort: 10 });
  });
});
