// A user's own code, with the syntax that has to be lowered and the names that the bundler shortens in the runtime.
import { Context, HeapAllocator, unwrap } from "boundbuf";
import { assign, toObject } from "boundbuf/object";
import { Kinds } from "./kinds_bb.js";
import { report } from "./support.js";

const say = (name: string, ...values: unknown[]) => report("language", name, JSON.stringify(values));

class Shape {
  static count = 0;
  sides = 0;
  constructor(public name: string) {
    Shape.count++;
  }
  get label() {
    return `${this.name}/${this.sides}`;
  }
  grow(by = 1) {
    this.sides += by;
    return this;
  }
}

class Square extends Shape {
  sides = 4;
  get label() {
    return `<${super.label}>`;
  }
  grow(...steps: number[]) {
    for (const step of steps) super.grow(step);
    return this;
  }
}

class Refusal extends Error {
  code = 7;
}

function* countTo(last: number) {
  for (let i = 1; i <= last; i++) yield i;
}

function classes(): void {
  const square = new Square("square").grow(1, 2);
  const keys: string[] = [];
  for (const key in square) keys.push(key);
  say("classes", square.label, Shape.count, keys.sort(), square instanceof Shape);
  try {
    throw new Refusal("no");
  } catch (error) {
    say("errors", error instanceof Refusal, error instanceof Error, (error as Refusal).code, (error as Error).message);
  }
}

function syntax(): void {
  const { a = 1, ...rest } = { a: undefined, b: 2, c: [3, 4] };
  const [first, , third = 9] = rest.c;
  const closures: (() => number)[] = [];
  for (let i = 0; i < 3; i++) closures.push(() => i);
  const maybe: { deep?: { value: number }; other?: number } = {};
  maybe.other ??= 5;
  const called = closures.map((each) => each());
  say("syntax", a, { ...rest, [`k${a}`]: 2 ** 3 }.k1, first, third, called, maybe.deep?.value ?? maybe.other, [
    ...countTo(3),
  ]);
}

/** What engines misread, once it is minified. */
function quirks(text: string, x: number): void {
  const functions = [() => 0, () => 1];
  const slots = [0, 0];
  let index = 0;
  slots[index] = index++ + 7;
  const before = x;
  x = text.length;
  if (before < x) /[/]/.test(text) && slots.push(index++ / 2, { in: x }.in / 3);
  let end = slots.length;
  const advance = (from: number) => from + x;
  for (let turn = 0; turn < x; turn++) {
    const start = end;
    end = advance(end);
    if (start - end < 0) slots.push(end - start);
  }
  say("quirks", functions[0](), functions[1](), typeof (before - before), slots);
}

function names(): void {
  const own = { type: 1, wire: 2, size: 3, status: 4, $ctx: 5, $lo: 6, name: 7, unknownFields: 8, a: 9 };
  let reads = 0;
  const options = {
    get maxElements() {
      return ++reads + 1;
    },
  };
  const ctx = new Context(new HeapAllocator(), options);
  const message = Kinds.create(ctx);
  const limit = (value: number) => value + own.wire;
  const statuses = [assign(message, { byName: { a: limit(1) } }), assign(message, { uint32s: [1, 2, 3] })];
  say("names", Object.keys(own).sort(), own.$ctx + own.size, reads, statuses, unwrap(toObject(message)).byName);
}

export function speak(): void {
  classes();
  syntax();
  quirks("a/b", Shape.count);
  names();
}
