import { statSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { protoFilesIn } from "../schema/schemas.js";

export interface Watched {
  /** Files, and folders in which any .proto file counts. */
  readonly roots: readonly string[];
  /** Further files that matter, as far as the runs so far have shown. They need not exist. */
  otherFiles(): readonly string[];
  run(): Promise<void>;
}

/** Polling sees editors that save by renaming, folders that are made again, and mounts that send no events. */
const pollMilliseconds = 200;

/** Runs now and after every change, until the process is ended. */
export async function watch({ roots, otherFiles, run }: Watched): Promise<never> {
  const stamps = (): Map<string, string> => {
    const paths = [...roots.flatMap(filesAt), ...otherFiles()];
    return new Map(paths.map((path) => [path, stampOf(path)]));
  };
  for (;;) {
    const before = stamps();
    const started = Date.now();
    await run();
    // A file that the run brought to light has no earlier stamp, and may have changed since it was read.
    for (const path of otherFiles()) if (!before.has(path)) before.set(path, stampOf(path, started));
    let isSame = true;
    while (isSame) {
      await sleep(pollMilliseconds);
      const now = stamps();
      const paths = new Set([...before.keys(), ...now.keys()]);
      isSame = [...paths].every((path) => (now.get(path) ?? stampOf(path)) === (before.get(path) ?? ""));
    }
  }
}

/** A file's neighbours count too: one of them may be the import that the last run could not find or compile. */
function filesAt(root: string): string[] {
  try {
    return statSync(root).isDirectory() ? protoFilesIn(root) : [root, ...protoFilesIn(dirname(root))];
  } catch {
    return [root];
  }
}

/** Empty for a file that is absent, or that changed after `notAfter`. */
function stampOf(path: string, notAfter: number = Number.POSITIVE_INFINITY): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats === undefined || stats.ctimeMs > notAfter ? "" : `${stats.ctimeMs} ${stats.mtimeMs} ${stats.size}`;
  } catch {
    return "";
  }
}
