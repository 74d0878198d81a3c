// One HTML page with no script and nothing to fetch.
import { stringify as toToml } from "smol-toml";
import { drawSvg } from "../figures/draw.ts";
import type { Figure } from "../figures/figure.ts";
import { escapeMarkup } from "../figures/markup.ts";
import { type Cell, formatCsv } from "../files/csv.ts";
import { causeOf } from "../files/file-error.ts";
import { replaceFile } from "../files/output.ts";
import type { Result } from "../results/result.ts";
import { describeValues, type Entry, filledColumns, summaryRows } from "../results/summary.ts";
import { clusterFigures } from "./cluster-figure.ts";
import { summaryOf } from "./describe-result.ts";
import { runFigures } from "./run-figures.ts";
import { sweepFigures } from "./sweep-figures.ts";

/** Beyond so many points, only the summary is shown, and this many. */
const MAX_SECTIONS = 50;

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1b1b; background: white; max-width: 1500px; margin: 2em auto; padding: 0 1.5em; overflow-wrap: anywhere; }
h2 { margin-top: 2em; border-bottom: 1px solid #ccc; }
.figures, .facts { display: flex; flex-wrap: wrap; gap: 1.5em 2em; margin: 1.5em 0; align-items: flex-start; }
figure { margin: 0; }
figure svg { height: 270px; width: auto; max-width: 100%; }
.cluster svg { height: auto; }
figcaption { font-size: 13px; margin-left: 5em; }
.table { overflow-x: auto; max-width: 100%; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; white-space: nowrap; }
th, td { text-align: left; padding: 2px 14px 2px 0; border-bottom: 1px solid #eee; }
pre { background: #f5f5f5; margin: 0; padding: 0.8em 1.2em; font-size: 12px; white-space: pre-wrap; columns: 2; }
.note { border-left: 4px solid #e8853a; padding-left: 0.7em; }
`;

const tag = (name: string, text: string): string => `<${name}>${escapeMarkup(text)}</${name}>`;

const note = (text: string): string => `<p class="note">${escapeMarkup(text)}</p>`;

function download(file: string, type: string, content: string): string {
  const address = `data:${type};charset=utf-8;base64,${Buffer.from(content).toString("base64")}`;
  return `<a download="${escapeMarkup(file)}" href="${address}">${type === "text/csv" ? "CSV" : "SVG"}</a>`;
}

function figures(prefix: string, list: Figure[]): string {
  const drawn = list.map((figure) => {
    const [svg, name] = [drawSvg(figure), prefix + figure.name];
    return `<figure class="${figure.kind}">${svg}<figcaption>Save as ${download(`${name}.svg`, "image/svg+xml", svg)} or ${download(`${name}.csv`, "text/csv", formatCsv(figure.points))}</figcaption></figure>`;
  });
  return `<div class="figures">\n${drawn.join("\n")}\n</div>`;
}

function table(rows: string[][], header: string[] = []): string {
  const line = (name: string, cells: string[]): string =>
    `<tr>${cells.map((cell) => tag(name, cell)).join("")}</tr>`;
  return `<div class="table"><table>${header.length > 0 ? line("th", header) : ""}\n${rows.map((row) => line("td", row)).join("\n")}</table></div>`;
}

function runSection(result: Result, prefix: string): string[] {
  const input = `# hubbard-fci ${result.version}\n\n${toToml(result.input)}`;
  return [
    ...result.warnings.map(note),
    `<div class="facts">${table(summaryOf(result))}${tag("pre", input)}</div>`,
    figures(prefix, [...clusterFigures(result.input.model), ...runFigures(result)]),
  ];
}

function textOf(cell: Cell, column: string): string {
  if (typeof cell !== "number") return String(cell ?? "");
  return String(
    Number(
      /error/i.test(column) ? cell.toPrecision(2) : cell.toFixed(/^(energy|level)/.test(column) ? 9 : 6),
    ),
  );
}

function sweepSection(entries: Entry[]): string[] {
  const rows = summaryRows(entries);
  const columns = filledColumns(rows, Object.keys(rows[0]));
  const short = entries.filter(({ result }) => !result?.converged).length;
  return [
    ...(short > 0
      ? [note(`${short} of ${entries.length} points have not converged, have failed or are missing.`)]
      : []),
    figures("", sweepFigures(Object.keys(entries[0].values), rows)),
    table(
      rows.map((row) => columns.map((column) => textOf(row[column], column))),
      columns,
    ),
    `<p>Save this table as ${download("summary.csv", "text/csv", formatCsv(rows))}</p>`,
  ];
}

export function reportPage(givenTitle: string | undefined, entries: Entry[]): string {
  const solved = entries.flatMap(({ result, ...entry }, i) =>
    result ? { ...entry, result, number: i + 1 } : [],
  );
  const title = givenTitle ?? solved[0]?.result.input.output.title ?? "hubbard-fci report";
  const body =
    entries.length === 1 && solved.length === 1
      ? runSection(solved[0].result, "")
      : [
          ...sweepSection(entries),
          ...solved
            .slice(0, MAX_SECTIONS)
            .flatMap(({ name, values, result, number }) => [
              tag("h2", describeValues(values) || (name ?? "")),
              ...runSection(result, `point-${number}-`),
            ]),
          ...(solved.length > MAX_SECTIONS
            ? [
                note(
                  `Only the first ${MAX_SECTIONS} points have figures of their own. For another, make a report of its file.`,
                ),
              ]
            : []),
        ];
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

/** Gives a warning if it fails, since the results must still be printed. */
export function saveReport(path: string, title: string | undefined, entries: Entry[]): string[] {
  try {
    replaceFile(path, reportPage(title, entries));
    return [];
  } catch (error) {
    return [`The report ${path} could not be written (${causeOf(error)}).`];
  }
}
