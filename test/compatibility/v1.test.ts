// The folder v1 holds what a user of the first release may have checked in or stored. Never regenerate or edit it.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { FixedAllocator, statusName, toBytes, unwrap, Writer } from "boundbuf";
import { cobs, delimited, FrameReader, grpc, writeFrame } from "boundbuf/framing";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { describe, expect, test } from "vitest";
import { fill, plainOf } from "../runtime/plain.js";
import { hungriestInput } from "../sizing/worst-input.js";
import { generate } from "../support/generate.js";
import { context, fromHex } from "../support/messages.js";
import { forSeeds } from "../support/random.js";
import { damage, randomWire } from "../support/random-message.js";
import { typeErrors } from "../support/typecheck.js";
import * as size from "./v1/size/stored_bb.js";
import * as speed from "./v1/speed/stored_bb.js";

const path = (name: string) => join(import.meta.dirname, "v1", name);
const text = (name: string) => readFileSync(path(name), "utf8");
const payloads = JSON.parse(text("payloads.json"));
const keeping = () => context({ unknownFields: "keep" });

const output = await generate([path("stored.proto")], "reflection=true,default_max_bytes=8,default_max_count=2");
const today = await output.load("stored_bb.ts");
const desc = output.schemas.registry.getMessage("stored.Record")!;

test.each(Object.entries<string>(JSON.parse(text("exports.json"))))(
  "%s exports all that it did",
  async (entry, names) => {
    expect(Object.keys(await import(/* @vite-ignore */ entry))).toEqual(expect.arrayContaining(names.split(" ")));
  },
);

test("checked-in output still compiles", () => {
  expect(typeErrors([path("speed/stored_bb.ts"), path("size/stored_bb.ts")])).toEqual([]);
});

test("today's output has all the names that checked-in output has", () => {
  const namesOf = ({ Record }) => Object.getOwnPropertyNames(Record.prototype).filter((name) => name[0] !== "$");
  expect(Object.keys(today)).toEqual(expect.arrayContaining(Object.keys(speed)));
  expect(namesOf(today)).toEqual(expect.arrayContaining(namesOf(speed)));
});

describe.each(Object.entries({ speed, size, today }))("with the output %s", (_, { Record, tilt }) => {
  const options = { extensions: [tilt] };

  test("a stored message and its JSON stand for each other", () => {
    const message = unwrap(Record.parse(keeping(), fromHex(payloads.message)));
    expect(JSON.parse(unwrap(toJsonString(message, options)))).toEqual(JSON.parse(text("record.json")));
    unwrap(fromJsonString(message, text("record.json"), options));
    expect(toBytes(message)).toEqual(fromHex(payloads.message));
  });

  test.each(Object.entries({ delimited, grpc, cobs }))(
    "a stored %s frame is read, and written alike",
    (name, framing) => {
      const writer = new Writer(new Uint8Array(512));
      const reader = new FrameReader(framing, new Uint8Array(512), (bytes, start, end, id) => {
        unwrap(writeFrame(framing, writer, unwrap(Record.parse(keeping(), bytes, start, end)), id));
      });
      unwrap(reader.push(fromHex(payloads[name])));
      expect(writer.view()).toEqual(fromHex(payloads[name]));
    },
  );

  test("the stored MAX_FOOTPRINT is still enough", () => {
    const message = Record.create(context({}, new FixedAllocator(speed.Record.MAX_FOOTPRINT)));
    expect(statusName(message.parseFrom(hungriestInput(Record)))).toBe("Ok");
    expect(statusName(message.reserve())).toBe("Ok");
  });
});

test.each(Object.entries({ speed, size }))("checked-in %s output behaves as today's does", (_, { Record }) =>
  forSeeds(150, (random) => {
    const sound = randomWire(desc, random, { type: Record, wild: true, density: 0.4 });
    const input = random.chance(0.3) ? damage(sound, random) : sound;
    const [old, current] = [Record, today.Record].map((type) => {
      const message = type.create(keeping());
      const status = message.parseFrom(input);
      const fields = plainOf(message, desc);
      const copy = type.create(context());
      // A string without the check may hold bytes that no JavaScript string gives.
      if (input === sound) fill(copy, desc, fields);
      return { status, fields, bytes: toBytes(message), set: toBytes(copy) };
    });
    expect(old).toEqual(current);
  }),
);
