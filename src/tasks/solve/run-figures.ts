// The figures of one result.
import { crystalOf } from "../../../hamiltonians/lattices/crystal.ts";
import { describeLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import type { Figure } from "../../figures/figure.ts";
import { zoneCorners } from "../../report/brillouin-zone.ts";
import {
  COLUMN_ACCESSES,
  distanceAxis,
  distancesFrom,
  ENTRIES_OF_X,
  ENTRIES_OF_Z,
  LEADING,
  projectedHistory,
  SORTED_WEIGHTS,
} from "../../report/cost-figures.ts";
import type { Observables, Result } from "../../results/result.ts";
import { baselineOf } from "./baselines.ts";

const MAX_SECTORS = 30;
/** More points than these are joined without marks. */
const MAX_MARKED = 40;
const ENERGY = { field: "energy", label: "energy", measures: "energy" } as const;

function convergence(result: Result, others: Result[]): Figure[] {
  const [{ history, isLeading }, { storage }] = [projectedHistory(result), result];
  const { energy, kind: baseline } = baselineOf(result, others);
  const points = distancesFrom(energy, history);
  const common = {
    ...{ by: "estimate", points, ...(isLeading && { notes: [LEADING] }) },
    kind: history.length > MAX_MARKED ? "curves" : "marked",
    marksEnds: history.length > MAX_MARKED,
  } as const;
  const costs =
    storage === "dense"
      ? [COLUMN_ACCESSES]
      : [
          { ...COLUMN_ACCESSES, log: true },
          ENTRIES_OF_X,
          // Selected CI keeps z only where it keeps x.
          ...(history.some(({ stored, storedX }) => stored !== storedX) ? [ENTRIES_OF_Z] : []),
        ];
  const visible = points.filter(({ distance }) => Number(distance) > 1e-13);
  return [
    { ...common, name: "convergence", title: "Convergence", x: COLUMN_ACCESSES, y: ENERGY },
    ...costs
      .filter(({ field }) => new Set(visible.map((point) => point[field])).size > 1)
      .map((x) => ({
        ...common,
        name: x.field === COLUMN_ACCESSES.field ? "distance" : `distance-${x.field}`,
        title: `Error against ${x.label}`,
        x,
        y: distanceAxis(baseline),
      })),
  ];
}

function levelsBySector({ sectors, levels = [] }: Result): Figure {
  const nameOf = (labels: Parameters<typeof describeLabels>[0]): string =>
    describeLabels(labels).replace(/ electrons|momentum |spin flip /g, "");
  const lowest = sectors
    .filter(({ energy }) => energy !== null)
    .sort((a, b) => (a.energy as number) - (b.energy as number))
    .slice(0, MAX_SECTORS);
  const points = [
    ...lowest.map((sector) => ({
      sector: nameOf(sector),
      energy: sector.energy,
      kind: sector.converged ? "level" : "upper bound",
    })),
    ...levels.map((level) => ({
      sector: nameOf(level),
      energy: level.energy,
      kind: level.errorEstimate !== null && level.errorEstimate < 1e-4 ? "level" : "upper bound",
    })),
  ];
  return {
    name: "levels",
    title: "Levels by sector",
    kind: "levels",
    x: { field: "sector", label: "" },
    y: { ...ENERGY, leastSpan: 1e-3 },
    by: "kind",
    points,
  };
}

function extrapolation({
  extrapolation: steps = [],
  extrapolatedEnergy,
  extrapolationError,
}: Result): Figure[] {
  if (extrapolatedEnergy == null) return [];
  const points = steps.slice(-4).flatMap(({ stored, energy, correction }): Figure["points"] => [
    { correction: -correction, estimate: "variational", energy, stored },
    { correction: -correction, estimate: "with second order", energy: energy + correction, stored },
  ]);
  points.push({
    correction: 0,
    estimate: "extrapolated",
    energy: extrapolatedEnergy,
    error: extrapolationError,
  });
  return [
    {
      name: "extrapolation",
      title: "Extrapolation",
      kind: "marked",
      x: { field: "correction", label: "size of the second-order correction", measures: "energy" },
      y: ENERGY,
      by: "estimate",
      error: "error",
      points,
    },
  ];
}

const OVER_THE_ZONE = [
  ["momentumDistribution", "k", "Momentum distribution n(k)"],
  ["spinStructureFactor", "q", "Spin structure factor"],
  ["chargeStructureFactor", "q", "Charge structure factor"],
  ["dWaveStructureFactor", "q", "d-wave pair structure factor"],
] as const;

/** The first Brillouin zone in units of π, with no corners in three dimensions. The cubic lattice's maps are grids. */
function outlineOf({ lattice, geometry = "cubic", unitCell }: Result["input"]["model"]): Figure["outline"] {
  if (!lattice || (geometry === "cubic" && !unitCell)) return undefined;
  const { vectors } = crystalOf({ lattice, unitCell, ...(!unitCell && { geometry }) });
  return vectors.length === 2 ? zoneCorners(vectors).map(([x, y]) => [x / Math.PI, y / Math.PI]) : [];
}

/** A curve in one dimension, a map in two, and a map for each layer in three. */
function overTheZone(observables: Observables, outline: Figure["outline"]): Figure[] {
  return OVER_THE_ZONE.flatMap(([name, letter, title]): Figure[] => {
    const [values, vectors] = [observables[name], observables[letter]];
    if (!values || !vectors?.length) return [];
    const fields = vectors[0].map((_, axis) => `${letter}${"xyz"[axis]}/π`);
    const points = vectors.map((vector, i) => ({
      ...Object.fromEntries(
        vector.map((value, axis) => [fields[axis], Number((value / Math.PI).toFixed(12))]),
      ),
      [name]: Number(values[i].toFixed(12)) + 0,
    }));
    const [x = fields[0], y, z] = fields.filter((field) =>
      points.some((point) => point[field] !== points[0][field]),
    );
    const axis = (field: string): Figure["x"] => ({ field, label: field });
    if (!y)
      return [
        {
          name,
          title,
          kind: "marked",
          x: axis(x),
          y: { field: name, label: "" },
          points: points.sort((a, b) => a[x] - b[x]),
        },
      ];
    return [...new Set(points.map((point) => point[z]))].map((layer, i) => ({
      name: z ? `${name}-${i + 1}` : name,
      title: z ? `${title} at ${z} = ${layer.toFixed(2)}` : title,
      kind: "map",
      x: axis(x),
      y: axis(y),
      by: name,
      outline,
      points: points.filter((point) => point[z] === layer),
    }));
  });
}

function naturalOccupations({ naturalOccupations: occupations }: Observables): Figure[] {
  if (!occupations) return [];
  const points = occupations.map((occupation, i) => ({ orbital: i + 1, occupation }));
  return [
    {
      name: "natural-occupations",
      title: "Natural occupations",
      kind: "marked",
      x: { field: "orbital", label: "natural orbital" },
      y: { field: "occupation", label: "occupation", log: true },
      points,
    },
  ];
}

/** The `others` may know its exact energy. */
export function runFigures(result: Result, others: Result[] = []): Figure[] {
  const { observables, sortedWeights } = result;
  return [
    ...convergence(result, others),
    ...(sortedWeights
      ? [{ ...SORTED_WEIGHTS, points: sortedWeights.map(({ rank, weight }) => ({ rank, weight })) }]
      : []),
    ...[levelsBySector(result)].filter(({ points }) => points.length > 1),
    ...extrapolation(result),
    ...(observables
      ? [...overTheZone(observables, outlineOf(result.input.model)), ...naturalOccupations(observables)]
      : []),
  ];
}
