// The parts of a report: one HTML page with no script and nothing to fetch.
import { stringify as toToml } from "smol-toml";
import type { Input } from "../config/config.ts";
import { drawSvg } from "../figures/draw.ts";
import type { Figure } from "../figures/figure.ts";
import { escapeMarkup } from "../figures/markup.ts";
import { shortNumber } from "../figures/style.ts";
import { spreadOver } from "../figures/thin.ts";
import { type Cell, formatCsv } from "../files/csv.ts";
import type { AnyResult } from "../results/frame.ts";
import { type Entry, filledColumns, type SummaryRow } from "../results/summary.ts";
import { valueAt, valueTexts } from "./labels.ts";

/** The CSV has the rest. */
const MAX_SUMMARY_ROWS = 300;

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1b1b; background: white; max-width: 1500px; margin: 2em auto; padding: 0 1.5em; overflow-wrap: anywhere; }
h2 { margin-top: 2em; border-bottom: 1px solid #ccc; }
.figures, .facts { display: flex; flex-wrap: wrap; gap: 1.5em 2em; margin: 1.5em 0; align-items: flex-start; }
figure { margin: 0; }
figure svg { height: 296px; width: auto; max-width: 100%; }
.large svg { height: 380px; }
figure.cluster svg, figure.sites svg, figure.stack svg, figure.heat svg { height: auto; }
figcaption { font-size: 13px; margin-left: 5em; }
.table { overflow: auto; max-width: 100%; max-height: 46em; }
th { position: sticky; top: 0; background: white; }
summary { cursor: pointer; font-size: 13px; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; white-space: nowrap; }
th, td { text-align: left; padding: 2px 14px 2px 0; border-bottom: 1px solid #eee; }
pre { background: #f5f5f5; margin: 0; padding: 0.8em 1.2em; font-size: 12px; white-space: pre-wrap; columns: 2; }
.note { border-left: 4px solid #e8853a; padding-left: 0.7em; }
`;

export const tag = (name: string, text: string): string => `<${name}>${escapeMarkup(text)}</${name}>`;

export const note = (text: string): string => `<p class="note">${escapeMarkup(text)}</p>`;

function download(file: string, type: string, content: string): string {
  const address = `data:${type};charset=utf-8;base64,${Buffer.from(content).toString("base64")}`;
  return `<a download="${escapeMarkup(file)}" href="${address}">${type === "text/csv" ? "CSV" : "SVG"}</a>`;
}

export function figures(prefix: string, list: Figure[], isLarge = false): string {
  if (list.length === 0) return "";
  const drawn = list.map((figure) => {
    const [svg, name] = [drawSvg(figure), prefix + figure.name];
    return `<figure class="${figure.kind}">${svg}<figcaption>Save as ${download(`${name}.svg`, "image/svg+xml", svg)} or ${download(`${name}.csv`, "text/csv", formatCsv(figure.points))}</figcaption></figure>`;
  });
  return `<div class="figures${isLarge ? " large" : ""}">\n${drawn.join("\n")}\n</div>`;
}

export function table(rows: string[][], header: string[] = []): string {
  const line = (name: string, cells: string[]): string =>
    `<tr>${cells.map((cell) => tag(name, cell)).join("")}</tr>`;
  return `<div class="table"><table>${header.length > 0 ? line("th", header) : ""}\n${rows.map((row) => line("td", row)).join("\n")}</table></div>`;
}

/** A run's notes, and its rows of names and values beside its input, which a study folds away. */
export function facts(
  run: { warnings: string[]; version: string; input: Input },
  rows: string[][],
  isFolded = false,
): string[] {
  const input = `# hubbard-fci ${run.version}\n\n${toToml(run.input)}`;
  const shown = isFolded
    ? `<details>${tag("summary", "Input")}${tag("pre", input)}</details>`
    : tag("pre", input);
  return [...run.warnings.map(note), `<div class="facts">${table(rows)}${shown}</div>`];
}

function textOf(cell: Cell, column: string): string {
  if (typeof cell !== "number") return String(cell ?? "");
  if (/error/i.test(column)) return shortNumber(Number(cell.toPrecision(2)));
  if (column === "seconds") return String(Number(cell.toPrecision(3)));
  return String(Number(cell.toFixed(/^(energy|level)/.test(column) ? 9 : 6)));
}

/** `values` has the swept values of each row, which are shown as in the legends. */
export function savableTable(file: string, rows: SummaryRow[], values: object[]): string[] {
  const columns = filledColumns(rows, Object.keys(rows[0]));
  const swept = columns.map((column) => valueTexts(values.map((own) => valueAt(own, column))));
  const shown = spreadOver([...rows.keys()], MAX_SUMMARY_ROWS);
  const some = shown.length < rows.length ? `${shown.length} of the ${rows.length} rows are shown. ` : "";
  return [
    table(
      shown.map((i) => columns.map((column, k) => swept[k][i] || textOf(rows[i][column], column))),
      columns,
    ),
    `<p>${some}Save the whole table, with every digit, as ${download(file, "text/csv", formatCsv(rows))}</p>`,
  ];
}

/** A point that cannot exist is not missing. */
export function shortfall(all: Entry<AnyResult>[]): string[] {
  const entries = all.filter(({ skipped }) => !skipped);
  const short = entries.filter(({ result }) => !result?.converged).length;
  return short > 0
    ? [note(`${short} of ${entries.length} points have not converged, have failed or are missing.`)]
    : [];
}

export function pageOf(title: string, body: string[]): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
${tag("title", title)}
<style>${STYLE}</style>
${tag("h1", title)}
${body.join("\n")}
</html>
`;
}
