// Many curves over one axis: stacked, or as the coloured columns of a heat map. Both leave out what no eye could see,
// so that a page stays small.
import * as Plot from "@observablehq/plot";
import type { Figure, Strip } from "./figure.ts";
import { COLOURS, rangeOf, shortNumber } from "./style.ts";
import { thinned } from "./thin.ts";

type Options = Plot.PlotOptions & { marks: Plot.Markish[] };

const HEIGHT = 480;
const MAX_LABELS = 24;
/** The highest peak of a stack, in distances between its curves. */
const PEAK = 1.7;
const SHADES = 48;
/** A narrower range of values is rounding, and gets one colour. */
const LEAST_SPAN = 0.01;
const AXIS = { labelAnchor: "center", labelArrow: "none" } as const;

const column = ({ points }: Figure, field: string): number[] => points.map((point) => Number(point[field]));

function stripAxis(strips: Strip[]): Plot.ScaleOptions {
  const stride = Math.ceil(strips.length / MAX_LABELS);
  return {
    ...AXIS,
    ticks: [...strips.keys()].filter((i) => i % stride === 0),
    tickFormat: (i: number) => strips[i].label,
  };
}

const longestLabel = (strips: Strip[]): number => Math.max(...strips.map(({ label }) => label.length));

export function stackPlot(figure: Figure): Options {
  const { strips = [] } = figure;
  const [x, curves] = [column(figure, figure.x.field), strips.map(({ field }) => column(figure, field))];
  const highest = Math.max(LEAST_SPAN, ...curves.map((values) => rangeOf(values)[1]));
  const top = Math.max(
    ...curves.map((values, i) => i + Math.max(0.5, (PEAK * rangeOf(values)[1]) / highest)),
  );
  // The upper curves come first, so that a lower peak stands before them.
  const marks = [...curves.entries()].reverse().flatMap(([i, values]) => {
    const raised = values.map((value) => i + (PEAK * value) / highest);
    const points = thinned(x, raised, (0.1 * top) / HEIGHT).map((at) => [x[at], raised[at]]);
    return [
      Plot.areaY(points, { x: "0", y1: i, y2: "1", fill: COLOURS[0], fillOpacity: 0.18 }),
      Plot.line(points, { stroke: COLOURS[0], strokeWidth: 1.3 }),
    ];
  });
  const marginLeft = 44 + 6.5 * longestLabel(strips);
  return {
    ...{
      width: 500 + marginLeft,
      height: HEIGHT,
      marginTop: 36,
      marginLeft,
      marginRight: 20,
      marginBottom: 46,
    },
    x: { ...AXIS, label: figure.x.label, grid: true, ticks: 8, tickFormat: shortNumber },
    y: { ...stripAxis(strips), label: figure.y.label, domain: [-0.02 * top, 1.03 * top] },
    marks: [Plot.frame({ stroke: "#999" }), ...marks],
  };
}

/** From a value to its share of the colours, and back. */
function shadingOf(
  { shading }: Figure,
  [least, most]: number[],
): {
  shareOf(value: number): number;
  valueAt(share: number): number;
  colourAt(share: number): string;
} {
  const reach = Math.max(LEAST_SPAN, -least, most);
  const slack = Math.max(0, LEAST_SPAN - (most - least)) / 2;
  const [low, high] = shading ? [shading === "root" ? 0 : -reach, reach] : [least - slack, most + slack];
  const power = shading === "root" ? 2 : 1;
  const scheme = shading === "root" ? "magma" : shading === "signed" ? "burd" : "ylgnbu";
  return {
    shareOf: (value) => Math.max(0, (value - low) / (high - low)) ** (1 / power),
    valueAt: (share) => low + (high - low) * share ** power,
    colourAt: Plot.scale({ color: { type: "linear", scheme, domain: [0, 1] } }).apply,
  };
}

/** Each point reaches halfway to its neighbours. */
const edgesOf = (x: number[]): number[] =>
  x[0] === x[x.length - 1]
    ? [...x.map(() => x[0] - 0.5), x[0] + 0.5]
    : [x[0], ...x.slice(1).map((value, i) => (value + x[i]) / 2), x[x.length - 1]];

export function heatPlot(figure: Figure): Options {
  const { strips = [], by = "" } = figure;
  const [edges, columns] = [
    edgesOf(column(figure, figure.x.field)),
    strips.map(({ field }) => column(figure, field)),
  ];
  const { shareOf, valueAt, colourAt } = shadingOf(figure, rangeOf(columns.flatMap(rangeOf)));
  const isSlanted = longestLabel(strips) > 3;
  const marginBottom = isSlanted ? 44 + 4.6 * longestLabel(strips) : 46;
  const [width, marginRight, marginTop] = [600, 100, 36];
  const [barLeft, barHeight] = [width - marginRight + 14, HEIGHT - marginTop - marginBottom];
  // One path for each shade, of whole pixels: Plot's own cells would be an element for each point.
  const cells: Plot.RenderFunction = (_, scales, __, ___, { document }) => {
    const [across, up] = [scales.x, scales.y] as ((value: number) => number)[];
    const paths = new Array<string>(SHADES + 1).fill("");
    const fill = (shade: number, left: number, right: number, bottom: number, top: number): void => {
      const [x1, x2, y1, y2] = [left, right, bottom, top].map(Math.round);
      if (y1 !== y2) paths[shade] += `M${x1} ${y1}H${x2}V${y2}H${x1}z`;
    };
    for (const [strip, values] of columns.entries()) {
      const shades = values.map((value) => Math.round(SHADES * shareOf(value)));
      let first = 0;
      for (const [i, shade] of shades.entries()) {
        if (shade === shades[i + 1]) continue;
        fill(shade, across(strip - 0.5), across(strip + 0.5), up(edges[first]), up(edges[i + 1]));
        first = i + 1;
      }
    }
    const barAt = (shade: number): number => marginTop + barHeight * (1 - shade / (SHADES + 1));
    for (const shade of paths.keys()) fill(shade, barLeft, barLeft + 14, barAt(shade), barAt(shade + 1));
    const element = (name: string): SVGElement =>
      document.createElementNS("http://www.w3.org/2000/svg", name);
    const group = element("g");
    group.setAttribute("aria-label", "cells");
    group.setAttribute("shape-rendering", "crispEdges");
    for (const [shade, d] of paths.entries()) {
      const path = group.appendChild(element("path"));
      path.setAttribute("d", d);
      path.setAttribute("fill", colourAt(shade / SHADES));
    }
    return group;
  };
  const beside = { frameAnchor: "top-right", textAnchor: "start" } as const;
  const scale = [0, 0.25, 0.5, 0.75, 1].map((share) =>
    Plot.text([shortNumber(Number(valueAt(share).toFixed(3)))], {
      ...beside,
      dx: 33,
      dy: (1 - share) * (barHeight - 10),
    }),
  );
  return {
    ...{ width, height: HEIGHT, marginTop, marginLeft: 64, marginRight, marginBottom },
    x: {
      ...stripAxis(strips),
      label: figure.y.label,
      domain: [-0.5, strips.length - 0.5],
      tickRotate: isSlanted ? -40 : 0,
    },
    y: { ...AXIS, label: figure.x.label, domain: rangeOf(edges), ticks: 8, tickFormat: shortNumber },
    marks: [cells, Plot.frame({ stroke: "#999" }), ...scale, Plot.text([by], { ...beside, dx: 14, dy: -18 })],
  };
}
