import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** A path inside the corpus of other projects' schemas. Throws if it is not there. */
export function corpusPath(...parts: string[]): string {
  const root = process.env.BOUNDBUF_CORPUS;
  if (!root) throw new Error("Set BOUNDBUF_CORPUS to the folder that holds the corpus.");
  const path = resolve(root, ...parts);
  if (!existsSync(path)) throw new Error(`${path} is missing. Check BOUNDBUF_CORPUS.`);
  return path;
}
