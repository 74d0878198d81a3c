// Figures as SVG, drawn with Observable Plot. Loading it is slow, so only commands that draw import this.

import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { clusterPlot } from "./cluster.ts";
import type { Axis, ClusterPoint, Figure } from "./figure.ts";
import { serialise } from "./markup.ts";
import { sitesPlot } from "./sites.ts";
import { heatPlot, stackPlot } from "./strips.ts";
import {
  clipped,
  coloursFor,
  leastDistance,
  legend,
  MAX_LEGEND,
  rangeOf,
  shortNumber,
  toScale,
} from "./style.ts";
import { spreadOver } from "./thin.ts";

type Point = Figure["points"][number];

const NOTE_ROW = 15;
const MAX_COLUMN_NAMES = 32;

const isShown = (point: Point, { field, log }: Axis): boolean => {
  const value = point[field];
  return (
    typeof value === "string" || (typeof value === "number" && Number.isFinite(value) && (!log || value > 0))
  );
};

/** Nothing, unless the axis must show more than the values span. */
function widened(
  points: Point[],
  { field, leastSpan = 0, fromZero }: Axis,
  error = "",
): { domain?: number[] } {
  const ends = points.flatMap((point) =>
    [-1, 1].map((side) => Number(point[field]) + side * Number(point[error] ?? 0)),
  );
  const [low, high] = rangeOf(ends);
  if (fromZero) return { domain: [0, Math.max(1.05 * high, leastSpan)] };
  return ends.length > 0 && high - low < leastSpan
    ? { domain: [(low + high - leastSpan) / 2, (low + high + leastSpan) / 2] }
    : {};
}

function seriesMarks(
  figure: Figure,
  points: Point[],
): { marks: Plot.Markish[]; names: string[]; colour: Plot.ScaleOptions } {
  const { kind, by = "", error, isBand } = figure;
  const [x, y] = [figure.x.field, figure.y.field];
  const series = (point: Point): string => String(point[by] ?? "");
  const drawn = new Set(points.map(series));
  const all = [...new Set([...(figure.series ?? []), ...drawn])];
  const colours = coloursFor(all.length);
  const entries = all.flatMap((name, rank): [string, string][] =>
    name && drawn.has(name) ? [[clipped(name), colours[rank]]] : [],
  );
  const listed = spreadOver(entries, entries.length > MAX_LEGEND ? MAX_LEGEND - 1 : MAX_LEGEND);
  if (listed.length < entries.length) listed.push([`${entries.length} lines in all`, "none"]);
  const ends = [...new Map(points.map((point) => [series(point), point])).values()];
  const edge = (side: number) => (point: Point) => Number(point[y]) + side * Number(point[error ?? ""] ?? 0);
  const marks = [
    isBand ? Plot.areaY(points, { x, y1: edge(-1), y2: edge(1), fill: series, fillOpacity: 0.25 }) : null,
    kind === "levels"
      ? Plot.tickY(points, { x, y, stroke: series, strokeWidth: 2.5, inset: 2 })
      : Plot.line(points, { x, y, stroke: series, z: series }),
    kind === "marked" ? Plot.dot(points, { x, y, fill: series }) : null,
    figure.marksEnds ? Plot.dot(ends, { x, y, fill: series }) : null,
    error && !isBand ? Plot.ruleX(points, { x, y1: edge(-1), y2: edge(1), stroke: series }) : null,
    ...legend(listed),
  ];
  return { marks, names: listed.map(([name]) => name), colour: { domain: all, range: colours } };
}

const MAP_SIDES: [number, number] = [336, 338];
const MAX_RADIUS = 26;

/** Of a map that is to scale: its domains, and the radius at which its dots just stay apart. */
function planeOf(
  { x, y, outline }: Figure,
  points: Point[],
): { x: number[]; y: number[]; radius: number } | null {
  if (!outline) return null;
  const places = points.map((point) => [Number(point[x.field]), Number(point[y.field])]);
  const most = { width: MAP_SIDES[0], height: MAP_SIDES[1], scale: Infinity };
  const frame = toScale([...places, ...outline], most, MAX_RADIUS + 4, MAP_SIDES);
  return { ...frame, radius: Math.min(MAX_RADIUS, 0.48 * frame.scale * leastDistance(places)) };
}

function mapMarks(figure: Figure, points: Point[]): ReturnType<typeof seriesMarks> {
  const { x, y, by = "", outline } = figure;
  const radius = planeOf(figure, points)?.radius ?? Math.min(MAX_RADIUS, 110 / Math.sqrt(points.length));
  const values = points.map((point) => Number(point[by]));
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const colour: Plot.ScaleOptions = {
    type: "linear",
    scheme: "ylgnbu",
    domain: [low, high > low ? high : low + 1],
  };
  const steps = (high > low ? [4, 3, 2, 1, 0] : [0]).map((step) => low + ((high - low) * step) / 4);
  const scale = Plot.scale({ color: colour });
  const place = { x: x.field, y: y.field };
  const marks = [
    outline?.length ? Plot.line(outline, { curve: "linear-closed", stroke: "#666" }) : null,
    Plot.dot(points, {
      ...place,
      fill: by,
      r: radius,
      stroke: "#999",
      strokeWidth: 0.5,
    }),
    radius < 15.5
      ? null
      : Plot.text(points, {
          ...place,
          text: (point) => point[by].toFixed(3),
          fill: (point) => (point[by] > low + 0.55 * (high - low) ? "white" : "black"),
          fontSize: 10,
        }),
    ...legend(steps.map((value) => [value.toPrecision(3), scale.apply(value)])),
  ];
  return { marks, names: ["0.000000"], colour };
}

function plotWithAxes(figure: Figure): ReturnType<typeof clusterPlot> {
  const { kind, x, y } = figure;
  const points = figure.points.filter((point) => isShown(point, x) && isShown(point, y));
  const { marks, names, colour } = (kind === "map" ? mapMarks : seriesMarks)(figure, points);
  const plane = planeOf(figure, points);
  const scale = (axis: Axis): Plot.ScaleOptions => ({
    label: axis.label,
    labelAnchor: "center",
    labelArrow: "none",
    grid: true,
    inset: kind === "map" ? 30 : kind === "curves" && !figure.marksEnds ? 0 : 8,
    ...(plane && { inset: 0, domain: axis === x ? plane.x : plane.y }),
    ...widened(points, axis, axis === y ? figure.error : undefined),
    ticks: 6,
    type: axis.log ? "log" : "linear",
    tickFormat: shortNumber,
    ...ticksOf(points, axis),
  });
  const marginRight = 44 + 6.6 * Math.max(0, ...names.map((name) => name.length));
  // A narrow range has ticks of many digits.
  const [low, high] = rangeOf(points.map((point) => Number(point[y.field])));
  const marginLeft = kind !== "map" && high - low < 1e-3 * Math.abs(high) ? 104 : 84;
  const marginBottom = kind === "levels" ? 124 : 46;
  const columns = [...new Set(points.map((point) => point[x.field]))];
  const above = NOTE_ROW * (figure.notes?.length ?? 0);
  const band = {
    ...({ label: x.label, type: "band", domain: columns, tickRotate: -50 } as const),
    ticks: spreadOver(columns, MAX_COLUMN_NAMES),
    tickFormat: (name: string) => clipped(String(name), 24),
  };
  return {
    width: marginLeft + (kind === "map" ? MAP_SIDES[0] : 476) + marginRight,
    height: 374 + above + marginBottom,
    marginTop: 36 + above,
    marginLeft,
    marginRight,
    marginBottom,
    x: kind === "levels" ? band : scale(x),
    y: scale(y),
    color: colour,
    marks: [Plot.frame({ stroke: "#999" }), ...marks],
  };
}

const PLOTS: Partial<Record<Figure["kind"], typeof plotWithAxes>> = {
  stack: stackPlot,
  heat: heatPlot,
  sites: sitesPlot,
};

export function drawSvg(figure: Figure): string {
  const { kind, title, points, notes = [] } = figure;
  const plotOf = PLOTS[kind] ?? plotWithAxes;
  const above = NOTE_ROW * notes.length;
  const options = kind === "cluster" ? clusterPlot(points as ClusterPoint[]) : plotOf(figure);
  const svg = Plot.plot({
    ...options,
    document: parseHTML("<!doctype html><html><body></body></html>").document,
    style: { fontSize: "12px", background: "white", color: "black" },
    ariaLabel: title,
    marks: [
      Plot.text([title], { frameAnchor: "top-left", dy: -26 - above, fontSize: 14, fontWeight: "bold" }),
      ...notes.map((text, row) =>
        Plot.text([text], { frameAnchor: "top-left", dy: NOTE_ROW * row - above - 6, fill: "#555" }),
      ),
      ...options.marks,
    ],
  });
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  return serialise(svg);
}

/** A long logarithmic axis has ticks at powers of ten alone, and a count at whole numbers. */
function ticksOf(points: Point[], { field, log, isWhole }: Axis): Plot.ScaleOptions {
  const [low, high] = rangeOf(points.map((point) => Number(point[field])));
  const steps = (from: number, to: number): number[] => {
    const stride = Math.max(1, Math.ceil((to - from) / 8));
    const [first, last] = [Math.ceil(from / stride), Math.floor(to / stride)];
    return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * stride);
  };
  if (isWhole) return { ticks: steps(low, high) };
  if (!log || !(high > 5 * low)) return {};
  const [from, to] = [Math.log10(low), Math.log10(high)];
  const ticks =
    high > 100 * low
      ? steps(from, to).map((power) => Number(`1e${power}`))
      : steps(from - 1, to).flatMap((power) => [1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
  return { ticks: ticks.filter((tick) => tick >= low && tick <= high) };
}
