import type { Cell } from "../files/csv.ts";

export interface Axis {
  /** The field of the points that it shows. */
  field: string;
  label: string;
  log?: boolean;
  /** What it shows, where a report can add the unit to the label. */
  measures?: "energy" | "time";
  /** Whether only whole numbers have ticks. */
  isWhole?: boolean;
  /** The least range that it shows, so that the rounding errors of a constant do not fill the figure. */
  leastSpan?: number;
  /** Whether it starts at zero, and leaves room above the highest value. */
  fromZero?: boolean;
}

/** One curve of a stack, or one column of a heat map. */
export interface Strip {
  /** The field of the points that has its values. */
  field: string;
  label: string;
}

/** A figure as plain data. Its points are also its CSV. */
export interface Figure {
  /** Of its files. */
  name: string;
  title: string;
  /**
   * "curves" joins points; "marked" also marks them; "levels" draws ticks over named columns; "map" colours a plane;
   * "cluster" draws sites and bonds, from `ClusterPoint`s. "stack" draws the `strips` as curves over x, one above
   * the other, and "heat" as coloured columns along x, which then points up; `y` names the strips, and `by` their values.
   * "sites" draws the value `by` on each site of a cluster.
   */
  kind: "curves" | "marked" | "levels" | "map" | "cluster" | "sites" | "stack" | "heat";
  x: Axis;
  y: Axis;
  /** The field that tells series apart or, in a map, gives the colour. */
  by?: string;
  /** All the series, so that each has one colour in every figure, even where another is absent. */
  series?: string[];
  /** Whether each curve ends in a dot, which also shows a curve of one point. */
  marksEnds?: boolean;
  /** Lines below the title, which a saved figure keeps. */
  notes?: string[];
  /** Of "sites": the pairs of points that a bond joins. */
  links?: number[][];
  /** The field with the half-length of an error bar. */
  error?: string;
  /** Whether the errors form a band. */
  isBand?: boolean;
  strips?: Strip[];
  /** Of a heat map: by the square root from zero, which shows faint weight; about zero; or else over the values' range. */
  shading?: "root" | "signed";
  /** Makes a map to scale, and gives the corners, if any, of a polygon to draw on it. */
  outline?: number[][];
  points: Record<string, Cell>[];
}

/** Sites with the same name have the same colour, and so do bonds. */
type SitePoint = { part: "site"; name: string; site: number; x: number; y: number };

/** From its site, by (dx, dy), to the site `to` or, if it wraps around the boundary, to an image of that. */
export type BondPoint = Omit<SitePoint, "part"> & {
  part: "hopping" | "interaction";
  to: number;
  dx: number;
  dy: number;
  strength: number;
  isComplex: boolean;
  wraps: boolean;
  /** Whether a straight line would run through a third site. */
  passesSite: boolean;
};

export type ClusterPoint = SitePoint | BondPoint;
