// A cluster as a picture, to scale and without axes.
import * as Plot from "@observablehq/plot";
import type { BondPoint, ClusterPoint } from "./figure.ts";
import { COLOURS, LEGEND_ROW, type LegendEntry, leastDistance, legend, toScale } from "./style.ts";

const SITE_COLOURS = ["#ffffff", "#ffe08a", "#bfe3c0", "#c9d8fb", "#f6c6d9", "#d9d9d9"];
const [MAX_WIDTH, MAX_HEIGHT, MAX_SPACING] = [760, 480, 110];
/** The share of a bond that a stub shows, and the most stubs that have room for a number. */
const STUB = 0.4;
const MAX_NUMBERED_STUBS = 72;
const MIN_NUMBERED_RADIUS = 6;

/** In degrees. A bond bows where it would hide behind a site, and an interaction where behind a hopping. */
const bendOf = ({ part, passesSite }: BondPoint): number =>
  part === "interaction" ? (passesSite ? -34 : -18) : passesSite ? 26 : 0;

interface Line {
  bond: BondPoint;
  x1: number;
  y1: number;
  x2: number;
  y2: number;
  /** Of a stub: the site beyond the boundary, and the place of its number. */
  beyond?: { site: number; x: number; y: number };
  /** Whether its second end is a site. */
  arrives: boolean;
}

/** A bond around the boundary is a stub at each of its two sites. */
function linesOf(bond: BondPoint, sites: ClusterPoint[], longest: number, gap: number): Line[] {
  const { x, y, dx, dy, site, to } = bond;
  if (!bond.wraps) return [{ bond, x1: x, y1: y, x2: x + dx, y2: y + dy, arrives: true }];
  const length = Math.min(STUB * Math.hypot(dx, dy), longest);
  const along = (from: ClusterPoint, sign: number, distance: number): { x: number; y: number } => {
    const angle = Math.atan2(sign * dy, sign * dx) + (sign * bendOf(bond) * Math.PI) / 180;
    return { x: from.x + distance * Math.cos(angle), y: from.y + distance * Math.sin(angle) };
  };
  const end = sites[to];
  const [out, back] = [along(bond, 1, length), along(end, -1, length)];
  const [ahead, behind] = [along(bond, 1, length + gap), along(end, -1, length + gap)];
  return [
    { bond, x1: x, y1: y, x2: out.x, y2: out.y, beyond: { site: to, ...ahead }, arrives: false },
    { bond, x1: back.x, y1: back.y, x2: end.x, y2: end.y, beyond: { site, ...behind }, arrives: true },
  ];
}

function lineMarks(lines: Line[], names: string[], radius: number): Plot.Markish[] {
  const strongest = (part: string): number =>
    lines.reduce((most, { bond }) => (bond.part === part ? Math.max(most, bond.strength) : most), 0);
  const styleOf = ({ bond, arrives }: Line): string =>
    [bond.name, bond.isComplex, bond.wraps, bond.passesSite, arrives].join();
  // The first bonds are drawn last, on top.
  return [...new Set(lines.map(styleOf))].reverse().map((style) => {
    const alike = lines.filter((line) => styleOf(line) === style);
    const { bond, arrives } = alike[0];
    const [isHopping, most] = [bond.part === "hopping", strongest(bond.part)];
    const widest = Math.max(1, radius * (isHopping ? 0.3 : 0.16));
    return Plot.arrow(alike, {
      ...{ x1: "x1", y1: "y1", x2: "x2", y2: "y2" },
      bend: bond.wraps ? 0 : bendOf(bond),
      stroke: COLOURS[names.indexOf(bond.name)],
      strokeWidth: (line: Line) => widest * (0.25 + (0.75 * line.bond.strength) / most),
      strokeDasharray: isHopping ? undefined : "4 4",
      strokeOpacity: bond.wraps ? 0.6 : 1,
      headLength: bond.isComplex && arrives ? radius * 0.8 : 0,
      insetEnd: bond.isComplex && arrives ? radius + 2 : 0,
    });
  });
}

export function clusterPlot(points: ClusterPoint[]): Plot.PlotOptions & { marks: Plot.Markish[] } {
  const sites = points.filter(({ part }) => part === "site");
  const bonds = points.filter((point): point is BondPoint => point.part !== "site");
  const lengths = bonds.map(({ dx, dy }) => Math.hypot(dx, dy)).sort((a, b) => a - b);
  const nearest = leastDistance(sites.map(({ x, y }) => [x, y]));
  const typical = lengths[lengths.length >> 1] || (nearest < Infinity ? nearest : 1);
  const lines = bonds.flatMap((bond) => linesOf(bond, sites, 0.45 * typical, 0.08 * typical));
  const bows = bonds
    .filter((bond) => !bond.wraps && bendOf(bond) !== 0)
    .flatMap((bond) => {
      const rise = Math.tan((bendOf(bond) * Math.PI) / 360) / 2;
      return { x: bond.x + bond.dx / 2 - rise * bond.dy, y: bond.y + bond.dy / 2 + rise * bond.dx };
    });
  const ends = [...sites, ...bows, ...lines.flatMap(({ beyond }) => beyond ?? [])].map(({ x, y }) => [x, y]);
  const [bondNames, siteNames] = [bonds, sites].map((list) => [...new Set(list.map(({ name }) => name))]);
  const isHopping = (name: string): boolean =>
    bonds.some((bond) => bond.name === name && bond.part === "hopping");
  const entries: LegendEntry[] = [
    ...bondNames.map((name, rank): LegendEntry => [name, COLOURS[rank], isHopping(name) ? "━" : "╍"]),
    ...siteNames.map(
      (name, rank): LegendEntry => [name, rank ? SITE_COLOURS[rank] : "#333", rank ? "●" : "○"],
    ),
    ...(bonds.some(({ isComplex }) => isComplex) ? [["the direction of t", "#333", "→"] as LegendEntry] : []),
    ...(bonds.some(({ wraps }) => wraps) ? [["stubs cross the boundary", "#333", "╴"] as LegendEntry] : []),
  ];
  const frame = toScale(
    ends,
    { width: MAX_WIDTH, height: MAX_HEIGHT, scale: MAX_SPACING / Math.min(typical, 1.2 * nearest) },
    20,
    [200, LEGEND_ROW * entries.length],
  );
  const radius = Math.max(1.5, Math.min(12, 0.3 * frame.scale * Math.min(nearest, 0.7 * typical)));
  const numbers = lines.flatMap(({ bond, beyond }) => (bond.part === "hopping" && beyond) || []);
  const isNumbered = radius >= MIN_NUMBERED_RADIUS;
  const text = { x: "x", y: "y", text: ({ site }: { site: number }) => String(site) };
  const marginRight = 44 + 7 * Math.max(...entries.map(([name]) => name.length));
  return {
    width: frame.width + 10 + marginRight,
    height: frame.height + 46,
    ...{ marginTop: 36, marginBottom: 10, marginLeft: 10, marginRight },
    x: { axis: null, domain: frame.x },
    y: { axis: null, domain: frame.y },
    color: { type: "identity" },
    marks: [
      ...lineMarks(lines, bondNames, radius),
      Plot.dot(sites, {
        ...{ x: "x", y: "y", r: radius, stroke: "#333", strokeWidth: 1 },
        fill: ({ name }: ClusterPoint) => SITE_COLOURS[siteNames.indexOf(name)],
      }),
      isNumbered ? Plot.text(sites, { ...text, fontSize: radius }) : null,
      isNumbered && numbers.length <= MAX_NUMBERED_STUBS
        ? Plot.text(numbers, { ...text, fontSize: 10, fill: "#666", stroke: "white" })
        : null,
      ...legend(entries),
    ],
  };
}
