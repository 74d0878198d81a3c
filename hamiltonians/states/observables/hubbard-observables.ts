// What is reported of a Hubbard model. docs/observables.md defines each field.

import { twistOf } from "../../lattices/cluster.ts";
import { Lattice } from "../../lattices/lattice.ts";
import { Sites } from "../../lattices/sites.ts";
import type { SiteParameters } from "../../models/hubbard-sites.ts";
import { type SiteMoments, toMomenta, wavesOf, wavevectorsOf } from "./site-moments.ts";

export interface GraphObservables {
  kineticEnergy: number;
  interactionEnergy: number;
  /** Of the `siteEnergies`. */
  potentialEnergy: number;
  /** Per site. */
  doubleOccupancy: number;
  /** By site, and by pair of sites. */
  density: number[];
  spinCorrelation: number[][];
  chargeCorrelation: number[][];
}

export interface LatticeObservables {
  staggeredSzSz: number;
  /** Each site's coordinates. */
  sites: number[][];
  /** By momentum: its integers, the wavevector of n(k), and that of the structure factors. */
  momenta: number[][];
  k: number[][];
  q: number[][];
  momentumDistribution: number[];
  spinStructureFactor: number[];
  chargeStructureFactor: number[];
  /** In two dimensions. */
  dWaveCorrelation?: number[][];
  dWaveStructureFactor?: number[];
}

export function hubbardObservables(
  parameters: SiteParameters,
  moments: SiteMoments,
): GraphObservables & Partial<LatticeObservables> {
  const { same, opposite, pairs } = moments;
  const density = Array.from(moments.density);
  const n = density.length;
  const rowsOf = (matrix: Float64Array): number[][] =>
    density.map((_, i) => Array.from(matrix.subarray(i * n, (i + 1) * n)));
  const overSites = (term: (i: number) => number): number => density.reduce((sum, _, i) => sum + term(i), 0);
  const spin = same.map((value, pair) => (value - opposite[pair]) / 4);
  const charge = same.map(
    (value, pair) => value + opposite[pair] - density[Math.floor(pair / n)] * density[pair % n],
  );
  const potentialEnergy = overSites((i) => (parameters.siteEnergies?.[i] ?? 0) * density[i]);
  const ofGraph = {
    kineticEnergy: moments.oneBodyEnergy - potentialEnergy,
    interactionEnergy: overSites((i) => ((parameters.siteU?.[i] ?? parameters.U) * opposite[i * n + i]) / 2),
    potentialEnergy,
    doubleOccupancy: overSites((i) => opposite[i * n + i] / 2) / n,
    density,
    spinCorrelation: rowsOf(spin),
    chargeCorrelation: rowsOf(charge),
  };
  if (!parameters.lattice) return ofGraph;
  const lattice = new Lattice(parameters.lattice, twistOf({ ...parameters, lattice: parameters.lattice }));
  const { positions } = new Sites(lattice.cell);
  const signs = positions.map((position) => (-1) ** position.reduce((sum, value) => sum + value));
  const transfers = wavesOf(lattice, positions, 0);
  return {
    ...ofGraph,
    staggeredSzSz: overSites((i) => overSites((j) => signs[i] * signs[j] * spin[i * n + j])) / n,
    sites: positions,
    momenta: lattice.momenta,
    k: wavevectorsOf(lattice, 1),
    q: wavevectorsOf(lattice, 0),
    momentumDistribution: Array.from(moments.distribution),
    spinStructureFactor: toMomenta(spin, transfers),
    chargeStructureFactor: toMomenta(charge, transfers),
    ...(pairs && {
      dWaveCorrelation: rowsOf(pairs),
      dWaveStructureFactor: toMomenta(pairs, wavesOf(lattice, positions, 2)),
    }),
  };
}
