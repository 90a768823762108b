import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { getQuickJS } from "quickjs-emscripten";
import { expect, test } from "vitest";
import { bundle } from "../../src/bundle/index.js";
import { packageRoot } from "../../src/support/package.js";
import { compile } from "../support/generate.js";

const { code } = await bundle({ entry: `${packageRoot}/examples/lorawan/codec.ts`, engine: "es5" });
const { registry } = compile("examples/lorawan/valve.proto");
const [Uplink, Downlink] = ["valve.Uplink", "valve.Downlink"].map((name) => registry.getMessage(name)!);
const quickJs = await getQuickJS();

/** As a network server does: a new VM, the script, one call. ChirpStack also declares `Buffer`. */
function call(name: string, input: unknown) {
  return quickJs.evalCode(`var Buffer = function () {};\n${code}\n${name}(${JSON.stringify(input)})`);
}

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
  [null, /^InvalidArgument/],
])("the downlink %j is refused", (data, error) => {
  expect(call("encodeDownlink", { data })).toEqual({ errors: [expect.stringMatching(error)] });
});
