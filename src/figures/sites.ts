// A value on each site of a cluster: the area of a disc is its size, and the colour its sign.
import * as Plot from "@observablehq/plot";
import type { Figure } from "./figure.ts";
import { COLOURS, leastDistance, legend, toScale } from "./style.ts";

const [POSITIVE, NEGATIVE] = [COLOURS[3], COLOURS[0]];
const MOST = { width: 640, height: 400, spacing: 84 };
/** In pixels between sites: where a number has room. */
const MIN_NUMBERED_SPACING = 40;
/** Smaller values are the error of the vectors, and must not fill the picture. */
const LEAST_SCALE = 1e-3;

/** The points have the fields i, j, x and y. The site j = i has by far the largest value, so it is only marked. */
export function sitesPlot({
  points,
  by = "",
  links = [],
}: Figure): Plot.PlotOptions & { marks: Plot.Markish[] } {
  const sites = points.map((point) => ({
    ...{ x: Number(point.x), y: Number(point.y), value: Number(point[by]) },
    isOrigin: point.i === point.j,
  }));
  const places = sites.map(({ x, y }) => [x, y]);
  const nearest = Math.min(leastDistance(places), Number.MAX_SAFE_INTEGER);
  const frame = toScale(places, { ...MOST, scale: MOST.spacing / nearest }, 42, [280, 90]);
  const spacing = frame.scale * nearest;
  const others = sites.filter(({ isOrigin }) => !isOrigin);
  const largest = Math.max(LEAST_SCALE, ...others.map(({ value }) => Math.abs(value)));
  const radius = Math.max(3, 0.3 * spacing);
  const place = { x: "x", y: "y" };
  const end = (side: number, axis: "x" | "y") => (link: number[]) => sites[link[side]][axis];
  const marginRight = 130;
  return {
    width: frame.width + 10 + marginRight,
    height: frame.height + 46,
    ...{ marginTop: 36, marginBottom: 10, marginLeft: 10, marginRight },
    x: { axis: null, domain: frame.x },
    y: { axis: null, domain: frame.y },
    r: { type: "identity" },
    color: { type: "identity" },
    marks: [
      Plot.link(links, {
        x1: end(0, "x"),
        y1: end(0, "y"),
        x2: end(1, "x"),
        y2: end(1, "y"),
        stroke: "#ccc",
      }),
      Plot.dot(others, {
        ...place,
        r: ({ value }) => Math.max(1, radius * Math.sqrt(Math.abs(value) / largest)),
        fill: ({ value }) => (value < 0 ? NEGATIVE : POSITIVE),
      }),
      Plot.dot(
        sites.filter(({ isOrigin }) => isOrigin),
        { ...place, r: 0.5 * radius, fill: "white", stroke: "#222", strokeWidth: 2 },
      ),
      spacing < MIN_NUMBERED_SPACING
        ? null
        : Plot.text(sites, {
            ...place,
            text: ({ value }) =>
              (Number(value.toFixed(4)) + 0).toFixed(largest < 0.02 ? 4 : 3).replace("-", "−"),
            ...{ dy: radius + 8, fontSize: 11, fill: "black", stroke: "white" },
          }),
      ...legend([
        ["site i", "#222", "○"],
        ["positive", POSITIVE, "●"],
        ["negative", NEGATIVE, "●"],
        [`largest ${largest.toPrecision(2)}`, "#222", " "],
      ]),
    ],
  };
}
