import { Status } from "boundbuf";
import { expect, test } from "vitest";
import { allCodecs, generateAndLoad } from "../support/generate.js";
import { context, hexOf, parsed } from "../support/messages.js";

const schema = {
  "keys.proto": 'syntax = "proto3"; message Keys { map<int32, bytes> all = 1; }',
  "keys.options": "Keys.all max_count:2\nKeys.AllEntry.value max_size:4 fixed_length:true\n",
};

test.each(allCodecs)("with %s, a map of fixed bytes is copied though an entry came without a value", async (codec) => {
  const { Keys } = await generateAndLoad(schema, codec);
  const source = parsed(Keys, "0a 02 08 07");
  const copy = Keys.create(context());
  expect(copy.copyFrom(source)).toBe(Status.Ok);
  expect(hexOf(copy)).toBe(hexOf(source));
  expect(copy.mutableAll().set(1, [])).toBe(Status.WrongFixedSize);
});
