// nanopb looks for side files in the working directory, then in the folders of its `-I`, and last in the folder of the
// first file that it generates. These give that last folder.

import { dirname, join, posix } from "node:path";

/** From import names alone, as a plugin has them. A name that leads out of the working directory gives none. */
export function foldersGuessedFrom([first]: readonly string[]): string[] {
  return first === undefined || /^\/|^\w:|(^|[\\/])\.\.[\\/]|\0/.test(first) ? [] : [posix.dirname(first)];
}

/**
 * From where the first input lies on disk. Among the files of a folder the first is so by chance, so the folder is left
 * out where one schema would find the side file of another in it, as `b.proto` would find that of `a/b.proto`.
 */
export function folderOfFirst([first]: readonly string[], paths: ReadonlyMap<string, string>): string[] {
  const folder = dirname(paths.get(first!)!);
  const taken = new Set(paths.values());
  const lends = [...paths].some(([name, path]) => join(folder, name) !== path && taken.has(join(folder, name)));
  return lends ? [] : [folder];
}
