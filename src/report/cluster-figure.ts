// The picture of a cluster: its sites in the plane, and its bonds by kind and strength.
import { clusterDrawing, type DrawnBond } from "../../hamiltonians/models/cluster-drawing.ts";
import { siteBondsOf } from "../../hamiltonians/models/site-bonds.ts";
import type { Input } from "../config/config.ts";
import type { ClusterPoint, Figure } from "../figures/figure.ts";

type Place = [x: number, y: number];

/** Of more, the strongest hoppings are drawn first. */
const MAX_BONDS = 4000;
/** More kinds than these could not be told apart. */
const MAX_BOND_KINDS = 8;
const MAX_SITE_KINDS = 6;
/** Where a step along the third axis leads on the page. */
const DEPTH: Place = [0.41, 0.27];
const SAME_PLACE = 1e-6;

const short = (value: number): number => Number(value.toPrecision(4));
const rounded = (value: number): number => Number(value.toFixed(9)) + 0;
const between = (a: number[], b: number[]): number => Math.hypot(...a.map((value, i) => value - b[i]));

/** Onto the page, from the axes along which the cluster extends. */
function projection(positions: number[][], bonds: DrawnBond[]): (vector: number[]) => Place {
  const [x, y, z] = [...positions[0].keys()].filter(
    (axis) =>
      positions.some((place) => Math.abs(place[axis] - positions[0][axis]) > SAME_PLACE) ||
      bonds.some(({ displacement }) => Math.abs(displacement[axis]) > SAME_PLACE),
  );
  return (vector) => [
    (vector[x] ?? 0) + DEPTH[0] * (vector[z] ?? 0),
    (vector[y] ?? 0) + DEPTH[1] * (vector[z] ?? 0),
  ];
}

/** The least distance between two places of the lattice. */
function spacingOf(positions: number[][], bonds: DrawnBond[]): number {
  let least = Infinity;
  const meet = (distance: number): void => {
    if (distance > SAME_PLACE) least = Math.min(least, distance);
  };
  for (const [i, place] of positions.entries())
    for (let j = 0; j < i; j++) meet(between(place, positions[j]));
  for (const { displacement } of bonds) meet(Math.hypot(...displacement));
  return least < Infinity ? least : 1;
}

/** Moves the orbitals of one place apart: into rows on a chain, and else onto a small circle. */
function shiftsOf(places: Place[], spacing: number, isChain: boolean): Place[] {
  return places.map((place): Place => {
    const sharing = places.filter((other) => between(place, other) <= SAME_PLACE);
    const [rank, count] = [sharing.indexOf(place), sharing.length];
    if (count === 1) return [0, 0];
    if (isChain) return [0, 0.7 * spacing * rank];
    const angle = 2 * Math.PI * (0.32 + rank / count);
    return [0.2 * spacing * Math.cos(angle), 0.2 * spacing * Math.sin(angle)];
  });
}

function passesSite([x, y]: Place, [dx, dy]: Place, places: Place[]): boolean {
  const squared = dx * dx + dy * dy;
  return places.some(([u, v]) => {
    const along = ((u - x) * dx + (v - y) * dy) / squared;
    return along > 0.01 && along < 0.99 && Math.abs((u - x) * dy - (v - y) * dx) < 0.005 * squared;
  });
}

function nameOf({ kind, amplitude, imaginary, J, isExchange }: DrawnBond): string {
  if (isExchange) return `J = ${short(amplitude)}`;
  if (kind === "interaction") return `V = ${short(amplitude)}${J ? `, J = ${short(J)}` : ""}`;
  const [re, im] = [amplitude, Math.abs(imaginary)].map((part) => short(rounded(part)));
  return imaginary ? `t = ${re} + ${im}i` : `t = ${short(amplitude)}`;
}

const strengthOf = ({ amplitude, imaginary, J }: DrawnBond): number => Math.hypot(amplitude, imaginary, J);

/** A complex hopping is shown in the direction in which its imaginary part is positive. */
const forwards = (bond: DrawnBond): DrawnBond =>
  bond.imaginary >= 0
    ? bond
    : {
        ...bond,
        from: bond.to,
        to: bond.from,
        imaginary: -bond.imaginary,
        displacement: bond.displacement.map((value) => -value),
      };

function siteNames(model: Input["model"]): string[] {
  const [{ energies, U, crystal }, { kind, localSpins = [] }] = [siteBondsOf({ U: 0, ...model }), model];
  const orbitals = crystal?.positions.length ?? energies.length;
  const names = energies.map((energy, site) => {
    if (kind === "heisenberg" || localSpins.includes(site % orbitals)) return "spin ½";
    return `${kind === "t-J" ? "at most one electron" : `U = ${short(U[site])}`}${energy ? `, ε = ${short(energy)}` : ""}`;
  });
  return new Set(names).size > MAX_SITE_KINDS ? names.map(() => "various U or ε") : names;
}

/** None for a molecule or a matrix. */
export function clusterFigures(model: Input["model"]): Figure[] {
  if (!model.lattice && !model.bonds) return [];
  const { positions, bonds: all } = clusterDrawing(model);
  const bonds = all
    .sort((a, b) => a.kind.localeCompare(b.kind) || strengthOf(b) - strengthOf(a))
    .slice(0, MAX_BONDS)
    .map(forwards);
  const [project, spacing] = [projection(positions, bonds), spacingOf(positions, bonds)];
  const [centres, steps] = [positions.map(project), bonds.map(({ displacement }) => project(displacement))];
  const isChain = centres.every(([, y]) => y === centres[0][1]) && steps.every(([, y]) => y === 0);
  const shifts = shiftsOf(centres, spacing, isChain);
  const places = centres.map(([x, y], site): Place => [x + shifts[site][0], y + shifts[site][1]]);
  const isVarious = new Set(bonds.map(nameOf)).size > MAX_BOND_KINDS;
  const sites = siteNames(model).map(
    (name, site): ClusterPoint => ({
      part: "site",
      name,
      site,
      x: rounded(places[site][0]),
      y: rounded(places[site][1]),
    }),
  );
  const lines = bonds.map((bond, i): ClusterPoint => {
    const { from, to, kind, amplitude, wraps } = bond;
    const [dx, dy] = steps[i].map((step, axis) => step + shifts[to][axis] - shifts[from][axis]);
    return {
      ...sites[from],
      part: kind,
      name: isVarious
        ? `${bond.isExchange ? "J" : kind === "hopping" ? "t" : "V"} ${amplitude < 0 ? "<" : "≥"} 0`
        : nameOf(bond),
      to,
      dx: rounded(dx),
      dy: rounded(dy),
      strength: strengthOf(bond),
      isComplex: bond.imaginary !== 0,
      wraps,
      passesSite: passesSite(places[from], [dx, dy], places) || passesSite(places[to], [-dx, -dy], places),
    };
  });
  const cut = all.length > MAX_BONDS ? `, with ${MAX_BONDS} of its ${all.length} bonds` : "";
  return [
    {
      name: "cluster",
      title: `Cluster of ${places.length} site${places.length > 1 ? "s" : ""}${cut}${model.terms?.length ? ", without the typed terms" : ""}`,
      kind: "cluster",
      x: { field: "x", label: "" },
      y: { field: "y", label: "" },
      points: [...sites, ...lines],
    },
  ];
}
