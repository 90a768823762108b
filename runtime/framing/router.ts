import type { Context } from "../memory/context.js";
import type { Message, MessageClass } from "../message/message.js";
import { isIndex } from "../protocol/numbers.js";
import { type Failure, INVALID_ARGUMENT, OK, OUT_OF_MEMORY, type Status } from "../status.js";
import type { FrameHandler } from "./frame-reader.js";

export interface RouterOptions {
  /** Takes a frame whose id has no handler. */
  readonly onUnknownId?: FrameHandler;
  /** Hears of a payload that did not parse. `describeError(ctx)` has the details. */
  readonly onBadPayload?: (status: Failure, id: number) => void;
}

interface Route {
  readonly id: number;
  readonly message: Message;
  readonly handler: (message: never, id: number) => void;
}

/** Parses each frame into the reused message of its id, and hands that to the id's handler. */
export class Router {
  /** The callback to give a `FrameReader`. It is bound to the router. */
  readonly onFrame: FrameHandler;
  /** How many frames had an id without a handler. */
  readonly unknownIds: number = 0;
  /** How many payloads did not parse. */
  readonly badPayloads: number = 0;

  private readonly $ctx: Context;
  private readonly $options: RouterOptions;
  /** In order of id. */
  private readonly $routes: Route[] = [];
  /** How many handlers are running: more than one when a handler feeds the router. */
  private $depth = 0;

  constructor(ctx: Context, options: RouterOptions = {}) {
    this.$ctx = ctx;
    this.$options = options;
    this.onFrame = (bytes, start, end, id) => this.$dispatch(bytes, start, end, id);
  }

  /**
   * Registers a handler. Its message is valid until it returns.
   *
   * @param id Default: the id in the message's schema.
   * @returns `InvalidArgument`, with nothing changed, when there is no id or it is taken.
   */
  on<T extends Message>(type: MessageClass<T>, handler: (message: T, id: number) => void, id?: number): Status {
    const routeId = id ?? type.$table.id;
    if (!isIndex(routeId) || typeof handler !== "function") return INVALID_ARGUMENT;
    const index = this.$indexOf(routeId);
    if (this.$routeAt(index, routeId) !== undefined) return INVALID_ARGUMENT;
    this.$routes.splice(index, 0, { id: routeId, message: type.create(this.$ctx), handler });
    return OK;
  }

  private $dispatch(bytes: Uint8Array, start: number, end: number, id: number): void {
    const route = this.$routeAt(this.$indexOf(id), id);
    if (route === undefined) {
      (this as Counters).unknownIds++;
      this.$options.onUnknownId?.(bytes, start, end, id);
      return;
    }

    let status = route.message.parseFrom(bytes, start, end);
    if (status === OUT_OF_MEMORY && this.$depth === 0) {
      // The other routes still hold their last messages, which nobody may read any more.
      for (let i = 0; i < this.$routes.length; i++) this.$routes[i]!.message.release();
      status = route.message.parseFrom(bytes, start, end);
    }
    if (status !== OK) {
      (this as Counters).badPayloads++;
      this.$options.onBadPayload?.(status, id);
      return;
    }

    this.$depth++;
    try {
      route.handler(route.message as never, id);
    } finally {
      this.$depth--;
    }
  }

  /** Where the route with this id is, or would go. */
  private $indexOf(id: number): number {
    let low = 0;
    let high = this.$routes.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.$routes[middle]!.id < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private $routeAt(index: number, id: number): Route | undefined {
    return index < this.$routes.length && this.$routes[index]!.id === id ? this.$routes[index] : undefined;
  }
}

/** The properties that are read-only to everyone but the router. */
interface Counters {
  unknownIds: number;
  badPayloads: number;
}
