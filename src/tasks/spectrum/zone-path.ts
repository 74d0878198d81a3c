// The momenta of a cluster, in their order along a path through the points of high symmetry of the Brillouin zone.
import { wavevectorsOf } from "../../../hamiltonians/lattices/brillouin-zone.ts";
import { type Cluster, latticeOf } from "../../../hamiltonians/lattices/cluster.ts";
import { crystalOf } from "../../../hamiltonians/lattices/crystal.ts";
import { dot, minus } from "../../../hamiltonians/symmetry/sites/geometry.ts";

/** It allows for primitive vectors that are typed with six digits. */
const SAME = 1e-4;

/** A momentum at its place on the path. */
export interface Stop {
  /** Its place in the list that was given. */
  index: number;
  label: string;
  /** Equal for momenta that a rotation or a mirror of the infinite lattice relates. */
  star: string;
  /** Whether it lies off the path, and stands at the nearest point of that. */
  isBeside: boolean;
}

interface Path {
  names: string[];
  /** In units of π. */
  corners: number[][];
  /** From the phases k·aᵢ / π along the primitive vectors, into the part of the zone that the path bounds. */
  fold(phases: number[]): number[];
}

const isNear = (a: number, b: number): boolean => Math.abs(a - b) < SAME;
const wrapped = (phase: number): number => phase - 2 * Math.ceil(phase / 2 - 0.5 - 1e-9);
const mirrored = (phases: number[]): number[] => phases.map((phase) => Math.abs(wrapped(phase)));
const sorted = (phases: number[]): number[] => mirrored(phases).sort((a, b) => b - a);

function through(route: string, points: Record<string, number[]>, fold: Path["fold"]): Path {
  const names = route.split(" ");
  return { names, corners: names.map((name) => points[name]), fold };
}

const PLANE = { Γ: [0, 0], X: [1, 0], M: [1, 1], Y: [0, 1] };
const CHAIN = through("−X Γ X", { "−X": [-1], Γ: [0], X: [1] }, (phases) => phases.map(wrapped));
const SQUARE = through("Γ X M Γ", PLANE, sorted);
const RECTANGLE = through("Γ X M Y Γ", PLANE, mirrored);
const CUBE = through("Γ X M Γ R X", { Γ: [0, 0, 0], X: [1, 0, 0], M: [1, 1, 0], R: [1, 1, 1] }, sorted);

/** `cosine` is that of the angle between the primitive vectors, ±1/2. The first of them points to K. */
const hexagon = (cosine: number): Path =>
  through("Γ M K Γ", { Γ: [0, 0], M: [1, Math.sqrt(1 / 3)], K: [4 / 3, 0] }, ([x, second]) => {
    const [y, sixth] = [(second - cosine * x) / Math.sqrt(0.75), Math.PI / 3];
    const turned = Math.atan2(y, x) / sixth;
    const angle = sixth * Math.abs(turned - Math.round(turned));
    return [Math.cos(angle), Math.sin(angle)].map((part) => part * Math.hypot(x, y));
  });

/** Null for an oblique lattice. `vectors` are the primitive ones along which the momenta vary. */
function pathOf(vectors: number[][], cell: number[][]): Path | null {
  if (vectors.length === 1) return CHAIN;
  const cosine = (a: number[], b: number[]): number => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
  const areEqual = ([a, b]: number[][]): boolean => isNear(dot(a, a) / dot(b, b), 1);
  const isRightAngled = vectors.every((a, i) => vectors.slice(0, i).every((b) => isNear(cosine(a, b), 0)));
  if (vectors.length === 3) return isRightAngled ? CUBE : null;
  if (vectors.length !== 2) return null;
  if (isRightAngled) return areEqual(vectors) && areEqual(cell) ? SQUARE : RECTANGLE;
  const angle = cosine(vectors[0], vectors[1]);
  return areEqual(vectors) && isNear(Math.abs(angle), 0.5) ? hexagon(Math.sign(angle) / 2) : null;
}

/** 0.75 gives "3π/4". */
function ofPi(phase: number): string {
  if (isNear(phase, 0)) return "0";
  const [sign, size] = [phase < 0 ? "−" : "", Math.abs(phase)];
  for (let below = 1; below <= 32; below++) {
    const above = Math.round(size * below);
    if (isNear(size * below, above))
      return `${sign}${above === 1 ? "" : above}π${below === 1 ? "" : `/${below}`}`;
  }
  return `${sign}${size.toFixed(2)}π`;
}

/** The legs that have been passed, with the share of the next, and the distance from there. */
function nearestOn({ corners }: Path, point: number[]): { at: number; distance: number } {
  return corners
    .slice(1)
    .map((end, leg) => {
      const [step, offset] = [minus(end, corners[leg]), minus(point, corners[leg])];
      const share = Math.max(0, Math.min(1, dot(offset, step) / dot(step, step)));
      return { at: leg + share, distance: Math.hypot(...minus(offset, step, share)) };
    })
    .reduce((best, own) => (own.distance < best.distance - SAME ? own : best));
}

/**
 * A corner that the path passes twice is listed twice. Without a `route` the momenta are ordered by their length.
 * An electron's momentum counts the twist, and a momentum transfer does not.
 */
export function alongPath(
  cluster: Cluster,
  momenta: number[][],
  isTwisted: boolean,
): { route: string | null; stops: Stop[] } {
  const [lattice, { vectors }] = [latticeOf(cluster), crystalOf(cluster)];
  const all = wavevectorsOf(lattice, vectors, Number(isTwisted));
  const phaseOf = (k: number[], axis: number): number => dot(k, vectors[axis]) / Math.PI;
  const axes = [...vectors.keys()].filter((axis) =>
    all.some((k) => !isNear(wrapped(phaseOf(k, axis) - phaseOf(all[0], axis)), 0)),
  );
  const path = pathOf(
    axes.map((axis) => vectors[axis]),
    lattice.cell.filter((_, axis) => axes.includes(axis)),
  );
  const placed = momenta.flatMap((momentum, index) => {
    const k = all[lattice.indexOf(momentum)];
    const phases = axes.map((axis) => phaseOf(k, axis));
    const parts = phases.map(ofPi).join(", ");
    const label =
      lattice.isCubic && axes.length > 0
        ? axes.length > 1
          ? `(${parts})`
          : parts
        : `[${momentum.join(", ")}]`;
    const point = path?.fold(phases) ?? [Math.hypot(...k) / Math.PI];
    const own = {
      index,
      label,
      star: point.map((value) => Math.round(value / SAME) + 0).join(),
      isBeside: false,
      distance: 0,
    };
    if (!path) return { ...own, at: point[0] };
    const corners = [...path.corners.keys()].filter(
      (i) => Math.hypot(...minus(point, path.corners[i])) < SAME,
    );
    if (corners.length > 0)
      return corners.map((at) => ({
        ...own,
        at,
        label: `${path.names[at]} ${axes.length > 1 ? label : `(${label})`}`,
      }));
    const nearest = nearestOn(path, point);
    return { ...own, ...nearest, isBeside: nearest.distance > SAME };
  });
  placed.sort(
    (a, b) =>
      (isNear(a.at, b.at) ? 0 : a.at - b.at) ||
      (isNear(a.distance, b.distance) ? 0 : a.distance - b.distance),
  );
  return {
    route: path === CHAIN ? "the zone" : (path?.names.join("–") ?? null),
    stops: placed.map(({ index, label, star, isBeside }) => ({ index, label, star, isBeside })),
  };
}
