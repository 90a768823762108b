import { Context, FixedAllocator, HeapAllocator, Status, statusName, toBytes, unwrap, Writer } from "boundbuf";
import { describe, expect, test } from "vitest";
import { Part } from "../../runtime/tree/part.js";
import { slotsOf, tableOf } from "../../runtime/tree/table.js";
import { writeField } from "../../runtime/tree/write-field.js";
import { codecs, generate } from "../support/generate.js";
import { Random } from "../support/random.js";
import { damage, randomWire } from "../support/random-message.js";
import { randomSchemas } from "./random-schema.js";
import { hungriestInput, longestInput } from "./worst-input.js";

// BOUNDBUF_RUNS picks other schemas, and more of them.
const runs = Number(process.env.BOUNDBUF_RUNS ?? 1);
const schemas = randomSchemas(new Random(runs), Math.ceil(24 * runs));
const STEPS = 16;

const roomy = (type) => type.create(new Context(new HeapAllocator()));
const exact = (type) => type.create(new Context(new FixedAllocator(type.MAX_FOOTPRINT)));

/** Takes a view of every string, bytes and list of numbers, which keeps its block from moving. */
function viewAll(part) {
  part.view?.();
  const inner = part.$items ?? (part.constructor.$table ? tableOf(part).fields.map(({ name }) => part[name]) : []);
  for (const each of inner) if (each instanceof Part) viewAll(each);
}

/** Does something to a message, chosen at random, with input that may be damaged or past a bound. */
function randomStep({ desc, type, hungriest }, message, random, { trims }) {
  const sound = random.chance(0.15) ? hungriest : randomWire(desc, random, { type, wild: random.chance(0.6) });
  const input = random.chance(0.25) ? damage(sound, random) : sound;
  const parsed = () => {
    const source = roomy(type);
    source.parseFrom(input);
    return source;
  };
  const setFields = (source) =>
    tableOf(message)
      .fields.filter((field) => source[field.name] !== undefined)
      .map((field) => writeField(message, field, slotsOf(source)[field.name]))
      .find((status) => status === Status.OutOfMemory);
  const steps = {
    parseFrom: () => message.parseFrom(input),
    mergeFrom: () => message.mergeFrom(input),
    mergeAtomically: () => message.mergeAtomically(input),
    copyFrom: () => message.copyFrom(parsed()),
    setters: () => setFields(parsed()),
    view: () => viewAll(message),
    clear: () => message.clear(),
    ...(trims && { trim: () => message.$ctx.trim() }),
  };
  const name = random.pick(Object.keys(steps));
  return { name: `${desc.typeName}: ${name}`, status: statusName(steps[name]() ?? Status.Ok) };
}

describe.each(codecs)("random bounded schemas with %s", async (codec) => {
  const output = await generate(schemas, codec);
  const exported = await output.load();
  const cases = output.schemas.files
    .flatMap((file) => file.messages)
    .map((desc) => ({ desc, type: exported[desc.name], hungriest: hungriestInput(exported[desc.name]) }));

  test("MAX_ENCODED_SIZE is reached", () => {
    expect(cases.length).toBeGreaterThanOrEqual(72 * runs);
    for (const { desc, type } of cases) {
      const message = roomy(type);
      unwrap(message.parseFrom(longestInput(type)));
      expect(unwrap(toBytes(message)).length, desc.typeName).toBe(type.MAX_ENCODED_SIZE);
    }
  });

  test("MAX_FOOTPRINT is the peak of the worst input, and one byte less cannot hold what that input asks for", () => {
    for (const { desc, type, hungriest } of cases) {
      for (const method of ["parseFrom", "mergeFrom", "mergeAtomically"]) {
        const message = exact(type);
        expect(statusName(message[method](hungriest)), desc.typeName).toBe("Ok");
        expect(message.$ctx.allocator.peak, desc.typeName).toBe(type.MAX_FOOTPRINT);
      }
      if (type.MAX_FOOTPRINT === 0) continue;
      const short = type.create(new Context(new FixedAllocator(type.MAX_FOOTPRINT - 1)));
      expect(statusName(short.mergeAtomically(hungriest)), desc.typeName).toBe("OutOfMemory");
    }
  });

  test("after any history, MAX_FOOTPRINT gives no OutOfMemory and MAX_ENCODED_SIZE no OutputFull", () => {
    const random = new Random(2);
    for (const each of cases) {
      const message = exact(each.type);
      const writer = new Writer(new Uint8Array(each.type.MAX_ENCODED_SIZE));
      for (let i = 0; i < STEPS; i++) {
        const { name, status } = randomStep(each, message, random, { trims: true });
        expect(status, name).not.toBe("OutOfMemory");
        writer.reset();
        expect(statusName(message.serialize(writer)), name).not.toBe("OutputFull");
      }
      expect(statusName(message.parseFrom(each.hungriest)), each.desc.typeName).toBe("Ok");
    }
  });

  test("reserve takes MAX_FOOTPRINT, changes no value, and is the last to ask the allocator for anything", () => {
    const random = new Random(3);
    for (const each of cases) {
      const message = exact(each.type);
      const { allocator } = message.$ctx;
      randomStep(each, message, random, { trims: true });
      const before = unwrap(message.clone(new Context(new HeapAllocator())));
      expect(statusName(message.reserve()), each.desc.typeName).toBe("Ok");
      expect(allocator.used, each.desc.typeName).toBe(each.type.MAX_FOOTPRINT);
      expect(message.equals(before), each.desc.typeName).toBe(true);

      allocator.charge = allocator.place = () => expect.fail(`${each.desc.typeName} asked the allocator`);
      for (let i = 0; i < STEPS / 2; i++) randomStep(each, message, random, { trims: false });
      expect(statusName(message.parseFrom(each.hungriest)), each.desc.typeName).toBe("Ok");
    }
  });

  test("a reserve that does not fit leaves nothing in use", () => {
    for (const { desc, type } of cases.filter(({ type }) => type.MAX_FOOTPRINT > 0)) {
      const allocator = new FixedAllocator(type.MAX_FOOTPRINT - 1);
      expect(statusName(type.create(new Context(allocator)).reserve()), desc.typeName).toBe("OutOfMemory");
      expect(allocator.used, desc.typeName).toBe(0);
    }
  });
});
