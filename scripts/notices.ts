import { existsSync, readFileSync } from "node:fs";

/** The licences of other packages' modules, each once, as comments for the top of a file that they were joined into. */
export function noticesOf(paths: readonly string[]): string {
  const notices = paths.flatMap((path) => {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path.replaceAll("\\", "/"))?.[0];
    if (folder === undefined) return [];
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = ["LICENSE", "LICENCE.md"].map((each) => `${folder}/${each}`).find(existsSync);
    // Buf's packages have no such file, but each module opens with its licence.
    const text = file
      ? readFileSync(file, "utf8")
          .trim()
          .replace(/^|\r?\n/g, "\n// ")
          .trimStart()
      : /^\/\/ Copyright.*(\n\/\/.*)*/.exec(readFileSync(path, "utf8"))?.[0];
    return [`// Holds parts of ${name} ${version}, under the licence ${license}.\n`, text ? `${text}\n` : ""];
  });
  return [...new Set(notices)].join("\n");
}
