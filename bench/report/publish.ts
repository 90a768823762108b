import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../cache.js";
import type { Results } from "../results.js";
import { drawChart } from "./chart.js";
import { type Section, sections } from "./sections.js";

const DOCUMENTS = ["docs/performance.md", "README.md"];
const CHART = "docs/performance.svg";

/** Writes the figures into the documents and draws the chart. Returns the files that it changed. */
export function publish(results: Results, root = ROOT): string[] {
  const changed = DOCUMENTS.filter((name) => existsSync(join(root, name))).flatMap((name) => {
    const before = readFileSync(join(root, name), "utf8");
    const after = fillMarks(before, sections(results));
    return after === before ? [] : [{ name, text: after }];
  });
  changed.push({ name: CHART, text: drawChart(results) });
  for (const { name, text } of changed) writeFileSync(join(root, name), text);
  return changed.map(({ name }) => name);
}

/** Replaces what stands between each pair of marks, and nothing else. */
export function fillMarks(document: string, parts: Section[]): string {
  const marked = /<!-- bench:(\S+) -->((?:(?!<!-- bench:).)*?<!-- \/bench -->)?/gs;
  return document.replace(marked, (_, name: string, rest: string | undefined) => {
    const part = parts.find((each) => each.name === name);
    if (!part) throw new Error(`<!-- bench:${name} --> is none of ${parts.map((each) => each.name).join(", ")}`);
    if (rest === undefined) throw new Error(`<!-- bench:${name} --> needs a <!-- /bench --> after it`);
    return `<!-- bench:${name} -->\n${part.body || "Not measured in this run."}\n<!-- /bench -->`;
  });
}
