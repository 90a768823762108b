// Drops roots without `release()`, in a process that can ask for a collection. Prints the outcomes of the scenes as JSON.
import { Context, FixedAllocator, HeapAllocator, Status, toBytes, unwrap } from "boundbuf";

const turn = () => new Promise((resolve) => setImmediate(() => setTimeout(resolve)));

async function collect() {
  await turn();
  gc();
  await turn();
}

export async function run({ Item }, bytes) {
  const input = Uint8Array.from(bytes);
  const parse = (ctx) => unwrap(Item.parse(ctx, input), ctx);
  const isIntact = (message) => `${toBytes(message)}` === `${input}`;
  // In a function of its own, so that no register of a suspended scene keeps the message.
  const forget = (ctx, use = () => undefined) => use(parse(ctx));

  const scenes = {
    async single(ctx) {
      forget(ctx);
      const before = ctx.allocator.used;
      await collect();
      return [before > 0, ctx.allocator.used];
    },

    async changedAfterSweep(ctx) {
      const kept = [Item.create(ctx), parse(ctx)];
      kept[0].setName("a");
      for (const change of [
        () => kept[0].mergeFrom(input),
        () => kept[0].ensurePart().mutableTags().push("more"),
        () => kept[1].moveFrom(kept[0]),
        () => kept[1].clearPart() ?? ctx.trim(),
        () => kept[1].reserve(),
      ]) {
        await turn();
        unwrap(change() ?? 0, ctx);
        forget(ctx);
      }
      kept.length = 0;
      // A root that has been kept for long waits for some sweeps, unless memory runs short.
      ctx.trim();
      await collect();
      return ctx.allocator.used;
    },

    async keptAmongForgotten(ctx) {
      const kept = [];
      for (let round = 0; round < 6; round++) {
        for (let i = 0; i < 20; i++) forget(ctx);
        kept.push(parse(ctx));
        await collect();
      }
      const allIntact = kept.every(isIntact);
      for (const message of kept) message.release();
      return [allIntact, ctx.allocator.used];
    },

    async heldByChildOrView(ctx) {
      const part = forget(ctx, (message) => message.part);
      const view = forget(ctx, (message) => message.name.view());
      await collect();
      for (let i = 0; i < 50; i++) forget(ctx, (message) => message.setName("xxxxx"));
      return [`${part.tags.at(0)}`, String.fromCharCode(...view)];
    },

    async ownViewAfterSweep(ctx) {
      const message = Item.create(ctx);
      message.setRaw(input);
      const view = message.raw.view();
      await turn();
      return [message.parseFrom(view), isIntact(message)];
    },

    async contextsOfOneTurn() {
      await collect();
      const before = process.memoryUsage().arrayBuffers;
      for (let i = 0; i < 100; i++) {
        forget(new Context(new FixedAllocator(1 << 20)));
        await undefined;
      }
      gc();
      gc();
      return process.memoryUsage().arrayBuffers - before < 20 << 20;
    },

    async collectedWhileFull() {
      const ctx = new Context(new FixedAllocator(1 << 21));
      const fails = () => Item.parse(ctx, input) === Status.OutOfMemory;
      while (!fails());
      await turn();
      // Engines collect in the middle of a turn, as here, after many parses have failed.
      for (let i = 0; i < 200; i++) fails();
      gc();
      await turn();
      return ctx.allocator.used < 1 << 19;
    },

    async flood() {
      const ctx = new Context(new FixedAllocator(1 << 20));
      await collect();
      const before = process.memoryUsage().heapUsed;
      for (let round = 0; round < 10; round++) {
        for (let i = 0; i < 400; i++) forget(ctx);
        await collect();
      }
      return [process.memoryUsage().heapUsed - before < 2 << 20, ctx.allocator.used];
    },
  };

  const all = {};
  for (const [name, scene] of Object.entries(scenes)) {
    const outcomes = [];
    for (const allocator of [new FixedAllocator(1 << 17), new HeapAllocator()]) {
      if (scene.length > 0 || outcomes.length === 0) outcomes.push(await scene(new Context(allocator)));
    }
    all[name] = outcomes;
  }
  console.log(JSON.stringify(all));
}
