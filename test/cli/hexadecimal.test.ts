import { expect, test } from "vitest";
import { compile } from "../support/generate.js";

test("a hexadecimal default on a float is taken, as protoc takes it", () => {
  const { registry } = compile(`syntax = "proto2";
    message M {
      optional float a = 0x1 [default = 0x10];
      optional double b = 2 [default = -0XFFFFFFFFFFFFFFFF];
      optional string c0x10 = 3 [default = "0x10"];
    }`);
  const defaults = registry.getMessage("M").fields.map((field) => [field.name, field.getDefaultValue()]);
  expect(Object.fromEntries(defaults)).toEqual({ a: 16, b: -(2 ** 64), c0x10: "0x10" });
});
