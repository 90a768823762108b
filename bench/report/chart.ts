import { ENGINES } from "../engines.js";
import type { TimedOperation } from "../guest/contract.js";
import { type Results, ratio } from "../results.js";
import { MAIN_WORKLOADS } from "../workloads/index.js";
import { ENGINE_LABELS, OPERATION_LABELS, times } from "./format.js";
import { meanRatio } from "./targets.js";

/** In two columns: reading on the left, and writing on the right. */
const CHARTED = ["decode", "encode", "read", "fill", "toObject", "assign", "fromJson", "toJson"] as const;

const MARGIN = 20;
const HEADING = 64;
const LABELS = 68;
const PLOT = 270;
const FIGURES = 62;
const ROW = 24;
const PANEL_WIDTH = LABELS + PLOT + FIGURES;
const PANEL_HEIGHT = 56 + ENGINES.length * ROW;

const STYLE = `text { font: 13px system-ui, sans-serif; fill: #1f2328 }
.title { font-size: 16px; font-weight: 600 }
.strong { font-weight: 600 }
.quiet { font-size: 12px; fill: #59636e }
.end { text-anchor: end }
.middle { text-anchor: middle }
.bar { fill: #8dbbf0 }
.dot { fill: #0b3d7a; fill-opacity: 0.75 }
.grid { stroke: #e3e6ea }
.peer { stroke: #cf222e; stroke-width: 1.5 }`;

const text = (x: number, y: number, style: string, content: string): string =>
  `<text x="${x}" y="${y}" class="${style}">${content}</text>`;

/** A panel for each operation and a bar for each engine, all on one scale, with a dot for each workload. */
export function drawChart(results: Results): string {
  const means = CHARTED.flatMap((operation) =>
    ENGINES.map((engine) => meanRatio(results, engine, operation, "boundbuf") ?? 0),
  );
  const scaleEnd = Math.max(3, Math.ceil(Math.max(...means) * 1.3));
  const panels = CHARTED.map((operation, index) => {
    const [x, y] = [MARGIN + (index & 1) * PANEL_WIDTH, HEADING + (index >> 1) * PANEL_HEIGHT];
    return `<g transform="translate(${x} ${y})">\n${drawPanel(results, operation, scaleEnd).join("\n")}\n</g>`;
  });
  const [width, height] = [MARGIN + 2 * PANEL_WIDTH, HEADING + (CHARTED.length / 2) * PANEL_HEIGHT + 4];
  const title = "boundbuf’s speed over the fastest of pbf, protobufjs and protobuf-es";
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
<title>${title}</title>
<style>${STYLE}</style>
<rect width="${width}" height="${height}" rx="6" fill="#fff"/>
${text(MARGIN, 30, "title", title)}
${text(MARGIN, 50, "quiet", "Bars are geometric means, and dots single workloads (an arrow is off the scale). The red line is that peer.")}
${panels.join("\n")}
</svg>
`;
}

function drawPanel(results: Results, operation: TimedOperation, scaleEnd: number): string[] {
  const [top, bottom] = [28, 28 + ENGINES.length * ROW];
  const x = (value: number): number => Math.round(LABELS + (PLOT * Math.min(value, scaleEnd)) / scaleEnd);
  const rule = (value: number, style: string): string => `<path d="M${x(value)} ${top}V${bottom}" class="${style}"/>`;
  const shapes = [text(LABELS, 20, "strong", OPERATION_LABELS[operation].replaceAll("`", ""))];
  for (let tick = 0; tick <= scaleEnd; tick += Math.ceil(scaleEnd / 10)) {
    shapes.push(rule(tick, "grid"), text(x(tick), bottom + 15, "quiet middle", `${tick}×`));
  }
  ENGINES.forEach((engine, row) => {
    const y = top + row * ROW + ROW / 2;
    const mean = meanRatio(results, engine, operation, "boundbuf");
    if (mean === undefined) return;
    shapes.push(
      text(LABELS - 8, y + 4, "end", ENGINE_LABELS[engine]),
      `<rect x="${LABELS}" y="${y - 8}" width="${x(mean) - LABELS}" height="16" class="bar"/>`,
      text(LABELS + PLOT + 10, y + 4, "strong", `${times(mean)}×`),
    );
    for (const workload of MAIN_WORKLOADS) {
      const value = ratio(results, { engine, workload, operation }, "boundbuf");
      if (value === undefined) continue;
      const arrow = `<path d="M${x(value) - 3} ${y - 4}l7 4l-7 4z" class="dot"/>`;
      shapes.push(value > scaleEnd ? arrow : `<circle cx="${x(value)}" cy="${y}" r="2.5" class="dot"/>`);
    }
  });
  return [...shapes, rule(1, "peer")];
}
