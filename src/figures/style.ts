// What all figures share: colours, the legend, and frames that are to scale.
import * as Plot from "@observablehq/plot";

export const COLOURS = [
  "#4269d0",
  "#e8853a",
  "#3ca951",
  "#d43d51",
  "#8e5bd0",
  "#2aa7b8",
  "#9c6b4e",
  "#e06fb4",
  "#222222",
  "#a8a228",
  "#97bbf5",
  "#9498a0",
];
export const LEGEND_ROW = 18;
export const MAX_LEGEND = 18;
const MAX_CHARACTERS = 60;

/** A longer text would run off the figure. Its CSV has it whole. */
export const clipped = (text: string, most = MAX_CHARACTERS): string =>
  text.length > most ? `${text.slice(0, most - 1).toWellFormed()}…` : text;

/** Too many series for the palette get a ramp, in which their order can still be read. */
export function coloursFor(count: number): string[] {
  if (count <= COLOURS.length) return COLOURS;
  const ramp = Plot.scale({ color: { type: "linear", scheme: "turbo", domain: [-0.05 * count, count] } });
  return Array.from({ length: count }, (_, rank) => ramp.apply(rank));
}

export const shortNumber = (value: number): string =>
  value !== 0 && (Math.abs(value) >= 1e4 || Math.abs(value) < 1e-3)
    ? Number(value.toPrecision(6)).toExponential().replace("e+", "e")
    : String(Number(value.toPrecision(8)));

export const rangeOf = (values: number[]): [low: number, high: number] => [
  values.reduce((a, b) => Math.min(a, b), Infinity),
  values.reduce((a, b) => Math.max(a, b), -Infinity),
];

export type LegendEntry = [text: string, colour: string, symbol?: string];

/** Plot's own legends are HTML, which a saved SVG would lose. */
export function legend(entries: LegendEntry[]): Plot.Markish[] {
  return entries.slice(0, MAX_LEGEND).flatMap(([text, fill, symbol = "■"], row) => {
    const place = { frameAnchor: "top-right", dy: LEGEND_ROW * row, textAnchor: "start" } as const;
    return [Plot.text([symbol], { ...place, dx: 14, fill }), Plot.text([text], { ...place, dx: 30 })];
  });
}

/** Between any two points of the plane; infinite if there is only one. */
export function leastDistance(points: number[][]): number {
  let least = Infinity;
  for (const [i, [x, y]] of points.entries())
    for (let j = 0; j < i; j++)
      least = Math.min(least, Math.hypot(x - points[j][0], y - points[j][1]) || Infinity);
  return least;
}

/** Lengths in pixels, and `scale` in pixels to a unit. */
interface Size {
  width: number;
  height: number;
  scale: number;
}

/** The frame and the domains that hold the points, with `inset` pixels around them and one scale for both axes. */
export function toScale(
  points: number[][],
  most: Size,
  inset: number,
  leastSides: [width: number, height: number],
): Size & { x: number[]; y: number[] } {
  const ranges = [0, 1].map((axis) => points.map((point) => point[axis]).sort((a, b) => a - b));
  const spans = ranges.map((values) => values[values.length - 1] - values[0]);
  const scale = Math.min(
    most.scale,
    (most.width - 2 * inset) / spans[0],
    (most.height - 2 * inset) / spans[1],
  );
  const sides = spans.map((span, axis) => Math.max(leastSides[axis], Math.round(span * scale + 2 * inset)));
  const [x, y] = sides.map((side, axis) =>
    [-1, 1].map((sign) => ranges[axis][0] + spans[axis] / 2 + (sign * side) / (2 * scale)),
  );
  return { width: sides[0], height: sides[1], scale, x, y };
}
