// What is reported of a Hubbard model. docs/observables.md defines each field.

import { wavevectorsOf } from "../../lattices/brillouin-zone.ts";
import { type Cluster, latticeOf } from "../../lattices/cluster.ts";
import { crystalOf, positionsIn } from "../../lattices/crystal.ts";
import { staggeredSigns } from "../../lattices/sublattices.ts";
import { hasOnlySpins } from "../../models/local-space.ts";
import type { Model } from "../../models/model.ts";
import { hasDWave } from "./d-wave.ts";
import type { Energies } from "./energy-parts.ts";
import { type SiteMoments, toMomenta, wavesOf } from "./site-moments.ts";

/** A field is null where what the sites may hold leaves it no meaning. */
export interface GraphObservables extends Omit<Energies, "kineticEnergy"> {
  kineticEnergy: number | null;
  /** Per site. */
  doubleOccupancy: number | null;
  /** By site, and by pair of sites. */
  density: number[] | null;
  spinCorrelation: number[][];
  chargeCorrelation: number[][] | null;
}

export interface LatticeObservables {
  /** In the cubic geometry, and wherever else there are two sublattices. */
  staggeredSzSz?: number;
  /** Each site's Cartesian position. */
  sites: number[][];
  /** By momentum: its integers, the wavevector of n(k), and that of the structure factors. */
  momenta: number[][];
  k: number[][];
  q: number[][];
  momentumDistribution: number[] | null;
  spinStructureFactor: number[];
  chargeStructureFactor: number[] | null;
  /** On the square lattice. */
  dWaveCorrelation?: number[][] | null;
  dWaveStructureFactor?: number[] | null;
}

/** The fields that mean nothing on these sites: spins have no charge, and t-J sites no second electron. */
export function meaninglessIn({
  localSpace,
  cluster,
}: Model): Partial<GraphObservables & LatticeObservables> {
  if (localSpace === "electrons" || localSpace.includes("any")) return {};
  if (!hasOnlySpins(localSpace)) return { doubleOccupancy: null };
  return {
    kineticEnergy: null,
    doubleOccupancy: null,
    density: null,
    chargeCorrelation: null,
    ...(cluster && { momentumDistribution: null, chargeStructureFactor: null }),
    ...(cluster && hasDWave(cluster) && { dWaveCorrelation: null, dWaveStructureFactor: null }),
  };
}

export function hubbardObservables(
  cluster: Cluster | null,
  moments: SiteMoments,
): Omit<GraphObservables, keyof Energies> & Partial<LatticeObservables> {
  const { same, opposite, pairs, distribution } = moments;
  const density = Array.from(moments.density);
  const n = density.length;
  const rowsOf = (matrix: Float64Array): number[][] =>
    density.map((_, i) => Array.from(matrix.subarray(i * n, (i + 1) * n)));
  const overSites = (term: (i: number) => number): number => density.reduce((sum, _, i) => sum + term(i), 0);
  const spin = same.map((value, pair) => (value - opposite[pair]) / 4);
  const charge = same.map(
    (value, pair) => value + opposite[pair] - density[Math.floor(pair / n)] * density[pair % n],
  );
  const ofGraph = {
    doubleOccupancy: overSites((i) => opposite[i * n + i] / 2) / n,
    density,
    spinCorrelation: rowsOf(spin),
    chargeCorrelation: rowsOf(charge),
  };
  if (!cluster) return ofGraph;
  const crystal = crystalOf(cluster);
  const [lattice, signs, transfers] = [latticeOf(cluster), staggeredSigns(cluster), wavesOf(cluster, 0)];
  return {
    ...ofGraph,
    ...(signs && {
      staggeredSzSz: overSites((i) => overSites((j) => signs[i] * signs[j] * spin[i * n + j])) / n,
    }),
    sites: positionsIn(crystal),
    momenta: lattice.momenta,
    ...(distribution && { k: wavevectorsOf(lattice, crystal.vectors, 1) }),
    q: wavevectorsOf(lattice, crystal.vectors, 0),
    ...(distribution && { momentumDistribution: distribution }),
    spinStructureFactor: toMomenta(spin, transfers),
    chargeStructureFactor: toMomenta(charge, transfers),
    ...(pairs && {
      dWaveCorrelation: rowsOf(pairs),
      dWaveStructureFactor: toMomenta(pairs, wavesOf(cluster, 2)),
    }),
  };
}
