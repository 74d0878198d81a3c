// In the site basis, on a lattice or a graph.
import { turnedBack } from "../../lattices/lattice.ts";
import { partsOf } from "../../lattices/unit-cell.ts";
import { type SiteBonds, type SiteParameters, siteBondsOf } from "../../models/site-bonds.ts";
import { SPINS } from "../../operators/operator-sum.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";
import type { Densities } from "../densities/densities.ts";
import { bondPattern } from "../densities/pattern.ts";
import { DWavePairs, hasDWave } from "./d-wave.ts";
import { imagesOf, ModeMatrix, needsImaginary, siteModes } from "./mode-matrix.ts";
import type { Observer } from "./observer.ts";
import { type SiteMoments, toMomenta, wavesOf } from "./site-moments.ts";

/** Each but the last has the sites p and q at p * sites + q. */
interface Matrices {
  /** ⟨c†q c_p⟩, by spin. */
  up: ModeMatrix;
  down: ModeMatrix;
  /** As in `SiteMoments`, but `same` has no diagonal. */
  same: ModeMatrix;
  opposite: ModeMatrix;
  /** ⟨c†q↑ c†p↓ c_q↓ c_p↑⟩ and ⟨c†q↑ c†q↓ c_p↓ c_p↑⟩. */
  exchange: ModeMatrix;
  pairHopping: ModeMatrix;
  dWave: ModeMatrix;
}

function emptyMatrices(n: number, dWave: DWavePairs): Matrices {
  const [up, down, same, opposite, exchange, pairHopping] = [1, 1, 0, 0, 0, 2].map(
    (electrons) => new ModeMatrix(siteModes(n, electrons)),
  );
  return { up, down, same, opposite, exchange, pairHopping, dWave: new ModeMatrix(dWave) };
}

function fill(matrices: Matrices, part: "real" | "imaginary", densities: Densities, dWave: DWavePairs): void {
  const { same, opposite, exchange, pairHopping } = matrices;
  const [n, { modeOf, size }] = [same.modes.size, dWave];
  for (const spin of SPINS) {
    for (let p = 0; p < n; p++)
      for (let q = 0; q < n; q++) matrices[spin][part][p * n + q] = densities.oneBody(spin, p, q);
    densities.visitSame(spin, (p, q, r, s, share) => {
      if (p === q && r === s) same[part][p * n + r] += share;
    });
  }
  densities.visitCross((p, q, r, s, share) => {
    if (p === q && r === s) for (const pair of [p * n + r, r * n + p]) opposite[part][pair] += share;
    if (p === s && q === r) exchange[part][p * n + q] += share;
    if (p === r && q === s) pairHopping[part][p * n + q] += share;
    if (modeOf[p * n + r] >= 0 && modeOf[q * n + s] >= 0)
      matrices.dWave[part][modeOf[p * n + r] * size + modeOf[q * n + s]] += share;
  });
}

function bondEnergies(
  { names: { length: n }, hoppings, interactions }: SiteBonds,
  matrices: Matrices,
): Pick<SiteMoments, "kineticEnergy" | "exchangeEnergy"> {
  const { up, down, exchange, pairHopping } = matrices;
  let [kineticEnergy, exchangeEnergy] = [0, 0];
  for (const { bond, from, to, turns } of hoppings) {
    const [[re, im], at] = [turnedBack(partsOf(bond), turns), from * n + to];
    for (const { real, imaginary } of [up, down]) kineticEnergy -= 2 * (re * real[at] - im * imaginary[at]);
  }
  for (const { bond, from, to, turns } of interactions) {
    const [{ J = 0 }, at] = [bond, from * n + to];
    exchangeEnergy += 2 * (turnedBack([J, 0], 2 * turns)[0] * pairHopping.real[at] + J * exchange.real[at]);
  }
  return { kineticEnergy, exchangeEnergy };
}

/** `operations` are all that the sectors use. */
export function siteObserver(parameters: SiteParameters, operations: SiteOperation[]): Observer<SiteMoments> {
  const [{ lattice }, bonds] = [parameters, siteBondsOf(parameters)];
  const [cluster, n] = [lattice && { ...parameters, lattice }, bonds.names.length];
  const isSquare = cluster !== undefined && hasDWave(cluster);
  const dWave = new DWavePairs(n, isSquare ? cluster : null, operations);
  const sites = Array.from({ length: n }, (_, site) => site);
  let sums: Matrices | null = null;
  return {
    slots: 3 * n * n + dWave.size ** 2,
    isComplete: false,
    bytes: 600 * n * n + 33 * dWave.size ** 2,
    pattern: () => bondPattern(sites.map((p) => sites.filter((r) => dWave.modeOf[p * n + r] >= 0))),
    needsImaginary,
    add(densities, weight, plan) {
      const [own, images] = [emptyMatrices(n, dWave), imagesOf(plan)];
      fill(own, "real", densities, dWave);
      if (densities.imaginary) fill(own, "imaginary", densities.imaginary, dWave);
      sums ??= emptyMatrices(n, dWave);
      for (const key of Object.keys(own) as (keyof Matrices)[]) sums[key].add(own[key], weight, images);
    },
    report() {
      const matrices = sums as Matrices;
      const { up, down, same, opposite } = matrices;
      const orbitals = bonds.crystal?.positions.length ?? 1;
      // n(k) joins only the sites of one orbital, and is divided by the number of cells, not of sites.
      const [real, imaginary] = (["real", "imaginary"] as const).map((part) =>
        up[part].map((value, pair) =>
          (Math.floor(pair / n) - pair) % orbitals === 0 ? orbitals * (value + down[part][pair]) : 0,
        ),
      );
      const density = Float64Array.from(sites, (i) => up.real[i * n + i] + down.real[i * n + i]);
      return {
        ...bondEnergies(bonds, matrices),
        distribution: Float64Array.from(cluster ? toMomenta(real, wavesOf(cluster, 1), imaginary) : []),
        density,
        same: same.real.map((value, pair) => (pair % (n + 1) === 0 ? density[pair % n] : value)),
        opposite: opposite.real,
        pairs: isSquare ? dWave.correlation(matrices.dWave) : null,
      };
    },
  };
}
