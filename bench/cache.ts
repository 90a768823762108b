import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** A folder for the benchmark's generated files, made if it is missing. */
export function cacheFolder(...parts: string[]): string {
  const folder = join(ROOT, ".cache/bench", ...parts);
  mkdirSync(folder, { recursive: true });
  return folder;
}

export function hash(...parts: (string | Uint8Array)[]): string {
  const sum = createHash("sha256");
  for (const part of parts) sum.update(part).update("\0");
  return sum.digest("hex");
}

/** A hash of the names and contents of these files, and of all files under these folders. */
export function hashFiles(...paths: string[]): string {
  const hashOne = (path: string): string =>
    statSync(path).isDirectory()
      ? hash(...readdirSync(path).flatMap((name) => [name, hashOne(join(path, name))]))
      : hash(readFileSync(path));
  return hash(...paths.map(hashOne));
}

/** Has `make` fill an empty folder of the cache, unless it last did so for the same `key`. Returns the folder. */
export async function cached(name: string, key: string, make: (folder: string) => unknown): Promise<string> {
  const folder = cacheFolder(name);
  const stamp = `${folder}.key`;
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === key) return folder;
  rmSync(stamp, { force: true });
  rmSync(folder, { recursive: true });
  await make(cacheFolder(name));
  writeFileSync(stamp, key);
  return folder;
}
