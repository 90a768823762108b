import { expect, test } from "vitest";
import { generateAndLoad } from "../support/generate.js";

test("an enum's values lose their prefix by the manual's rule", async () => {
  const enums = await generateAndLoad(`syntax = "proto3";
    enum HttpVerb { HTTP_VERB_GET = 0; http_verb_put = 1; }
    enum HTTPMethod { HTTP_METHOD_GET = 0; }
    enum Mixed { MIXED_A = 0; B = 1; }
    enum Speed { SPEED_NONE = 0; SPEED_9600 = 1; }`);
  expect(["HttpVerb", "HTTPMethod", "Mixed", "Speed"].map((name) => Object.keys(enums[name]))).toEqual([
    ["GET", "put"],
    ["HTTP_METHOD_GET"],
    ["MIXED_A", "B"],
    ["SPEED_NONE", "SPEED_9600"],
  ]);
});
