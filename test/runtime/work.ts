import { Memory } from "boundbuf";

/** On Node: gives a function that counts the work of an action, as the blocks of code that V8 ran and the bytes moved. */
export function workCounter() {
  const session = new (globalThis.require("node:inspector").Session)();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });

  // Each context draws the seed of its hashes from here.
  let draws = 0;
  Math.random = () => (++draws * Math.SQRT2) % 1;

  let work = 0;
  const copy = Memory.prototype.$copy;
  Memory.prototype.$copy = function (to, source, from, count) {
    work += count / 8;
    copy.call(this, to, source, from, count);
  };
  return (action) => {
    session.post("Profiler.takePreciseCoverage");
    work = 0;
    action();
    session.post("Profiler.takePreciseCoverage", (_, { result }) => {
      for (const { ranges } of result.flatMap((script) => script.functions))
        for (const { count } of ranges) work += count;
    });
    return work;
  };
}
