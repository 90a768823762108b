/** Calls back once, after `ms`. Returns a function that calls it off. */
export type Timer = (ms: number, callback: () => void) => () => void;

interface QmlTimer {
  interval: number;
  triggered: { connect(callback: () => void): void };
  start(): void;
  stop(): void;
  destroy(): void;
}

declare const setTimeout: ((callback: () => void, ms: number) => unknown) | undefined;
declare const clearTimeout: (handle: unknown) => void;
declare const Qt: { application: unknown; createQmlObject(source: string, parent: unknown): QmlTimer } | undefined;

/** Hosts keep a delay in 32 bits, and fire a longer one at once. */
const MAX_DELAY = 0x7fffffff;

/** The host's timer, if it has one. */
export function hostTimer(): Timer | undefined {
  if (typeof setTimeout === "function") {
    return (ms, callback) => {
      const handle = setTimeout(callback, ms);
      return () => clearTimeout(handle);
    };
  }
  return isQml() ? qmlTimer : undefined;
}

export function isQml(): boolean {
  return typeof Qt === "object" && typeof Qt?.createQmlObject === "function";
}

/** Like `timer(ms, callback)`, for a delay of any length. */
export function startTimer(timer: Timer, ms: number, callback: () => void): () => void {
  if (ms <= MAX_DELAY) return timer(ms, callback);
  let stop = timer(MAX_DELAY, () => {
    stop = startTimer(timer, ms - MAX_DELAY, callback);
  });
  return () => stop();
}

function qmlTimer(ms: number, callback: () => void): () => void {
  const timer = Qt!.createQmlObject("import QtQml 2.0; Timer {}", Qt!.application);
  timer.interval = ms;
  timer.triggered.connect(callback);
  timer.start();
  return () => {
    timer.stop();
    timer.destroy();
  };
}
