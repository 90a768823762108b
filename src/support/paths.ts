import { isAbsolute, relative, sep } from "node:path";

/** `path` relative to `folder`, with forward slashes, or undefined if it lies outside. */
export function pathWithin(folder: string, path: string): string | undefined {
  const parts = relative(folder, path).split(sep);
  return parts[0] === ".." || isAbsolute(parts.join(sep)) ? undefined : parts.join("/");
}

/** A path as the user would type it. */
export function displayPath(path: string): string {
  return pathWithin(process.cwd(), path) || path;
}
