// What an engine offers for noticing that a program is done with an object.

import { MAY_COLLECT, SHORTCUTS } from "./host.js";

/** Whether the engine tells of objects that it has collected. A bundle that favours size does not listen. */
export const COLLECTS: boolean = SHORTCUTS && MAY_COLLECT && /*@__PURE__*/ hasFinalizers();

function hasFinalizers(): boolean {
  return typeof WeakRef === "function" && typeof FinalizationRegistry === "function" && typeof Promise === "function";
}

/** Taken at load, since a test's fake timers might never call back. */
const immediately = /*@__PURE__*/ hostsImmediate();

type Scheduler = (callback: (value?: unknown) => void) => void;
declare const setImmediate: Scheduler | undefined;

function hostsImmediate(): Scheduler | undefined {
  return typeof setImmediate === "function" ? setImmediate : undefined;
}

interface Waiter {
  /** The last turn in which it waited; 0 if it never has. */
  $turn: number;
}

/**
 * Waiting keeps an object alive, and a loop may make any number of contexts within one turn. So of those that wait for
 * the first time, only the last few are served. Any other is served when it asks again in a later turn.
 */
const NEWCOMERS = 8;

let turn = 1;
let waiting: Waiter[] | undefined;
let newcomers = 0;

/** Has `serve` called for the waiter, once, when this turn of the event loop is over. All callers pass the same `serve`. */
export function afterTurn<T extends Waiter>(waiter: T, serve: (waiter: T) => void): void {
  if (waiter.$turn === turn) return;
  if (!waiting) {
    const waiters: T[] = new Array(NEWCOMERS);
    const serveAll = (): void => {
      waiting = undefined;
      turn++;
      waiters.forEach(serve);
    };
    waiting = waiters;
    // Where the host has no `setImmediate`, or refuses the call, this comes as a microtask.
    new Promise((resolve) => (immediately ? immediately(resolve) : resolve(undefined))).then(serveAll, serveAll);
  }
  waiting[waiter.$turn > 0 ? waiting.length : newcomers++ % NEWCOMERS] = waiter;
  waiter.$turn = turn;
}
