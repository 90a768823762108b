import { readFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import type { SideFile } from "./types.js";

/** The codes that mean there is no such file here, so the next folder is tried. */
const notFound = ["ENOENT", "ENOTDIR", "EISDIR", "ENAMETOOLONG"];

/** Looks for side files under the working directory, then under each of the folders. The first found wins. */
export function sideFileReader(optionsPath: readonly string[]): (name: string) => SideFile | undefined {
  return sideFileReaderIn([".", ...optionsPath]);
}

export function sideFileReaderIn(folders: readonly string[]): (name: string) => SideFile | undefined {
  return (name) => {
    // A descriptor set can name its files as it likes; that must not lead out of the folders.
    if (isAbsolute(name) || name.split(/[\\/]/).includes("..") || name.includes("\0")) return undefined;
    for (const folder of folders) {
      const path = join(folder, name);
      try {
        return { path, content: readFileSync(path) };
      } catch (error) {
        const { code = "unknown error" } = error as NodeJS.ErrnoException;
        if (!notFound.includes(code)) return { path, content: new Uint8Array(), unreadable: code };
      }
    }
    return undefined;
  };
}
