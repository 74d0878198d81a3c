// In the site basis, on a lattice or a graph.
import type { Cluster } from "../../lattices/cluster.ts";
import type { Model } from "../../models/model.ts";
import { SPINS } from "../../operators/operator-sum.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";
import type { Densities } from "../densities/densities.ts";
import { bondPattern } from "../densities/pattern.ts";
import { DWavePairs, hasDWave } from "./d-wave.ts";
import { imagesOf, ModeMatrix, needsImaginary, siteModes } from "./mode-matrix.ts";
import type { Observer } from "./observer.ts";
import { type SiteMoments, toMomenta, wavesOf } from "./site-moments.ts";

/** `oneBody` has ⟨c†q c_p⟩ of both spins at p * sites + q. The next two are as in `SiteMoments`, but `same` has no diagonal. */
export type Matrices = Record<"oneBody" | "same" | "opposite" | "dWave", ModeMatrix>;

export function emptyMatrices(n: number, dWave: DWavePairs): Matrices {
  const [oneBody, same, opposite] = [1, 0, 0].map((electrons) => new ModeMatrix(siteModes(n, electrons)));
  return { oneBody, same, opposite, dWave: new ModeMatrix(dWave) };
}

function fill(matrices: Matrices, part: "real" | "imaginary", densities: Densities, dWave: DWavePairs): void {
  const { oneBody, same, opposite } = matrices;
  const [n, { modeOf, size }] = [same.modes.size, dWave];
  for (const spin of SPINS) {
    for (let p = 0; p < n; p++)
      for (let q = 0; q < n; q++) oneBody[part][p * n + q] += densities.oneBody(spin, p, q);
    densities.visitSame(spin, (p, q, r, s, share) => {
      if (p === q && r === s) same[part][p * n + r] += share;
    });
  }
  densities.visitCross((p, q, r, s, share) => {
    if (p === q && r === s) for (const pair of [p * n + r, r * n + p]) opposite[part][pair] += share;
    if (modeOf[p * n + r] >= 0 && modeOf[q * n + s] >= 0)
      matrices.dWave[part][modeOf[p * n + r] * size + modeOf[q * n + s]] += share;
  });
}

export function momentsOf(
  { oneBody, same, opposite, dWave: pairs }: Matrices,
  cluster: Cluster | null,
  dWave: DWavePairs | null,
): SiteMoments {
  const n = same.modes.size;
  const waves = cluster ? wavesOf(cluster, 1) : [];
  const orbitals = n / (waves.length || n);
  // n(k) joins only the sites of one orbital, and is divided by the number of cells, not of sites.
  const [real, imaginary] = [oneBody.real, oneBody.imaginary].map((part) =>
    part.map((value, pair) => ((Math.floor(pair / n) - pair) % orbitals === 0 ? orbitals * value : 0)),
  );
  const density = new Float64Array(n).map((_, i) => oneBody.real[i * n + i]);
  return {
    hopping: (p, q) => [oneBody.real[p * n + q], oneBody.imaginary[p * n + q]],
    distribution: toMomenta(real, waves, imaginary),
    density,
    same: same.real.map((value, pair) => (pair % (n + 1) === 0 ? density[pair % n] : value)),
    opposite: opposite.real,
    ...(dWave && { pairs: dWave.correlation(pairs) }),
  };
}

/** `operations` are all that the sectors use. */
export function siteObserver({ names, cluster }: Model, operations: SiteOperation[]): Observer<SiteMoments> {
  const [n, sites, isSquare] = [names.length, [...names.keys()], cluster !== null && hasDWave(cluster)];
  const dWave = new DWavePairs(n, isSquare ? cluster : null, operations);
  let sums: Matrices | null = null;
  return {
    demand: {
      slots: 3 * n * n + dWave.size ** 2,
      isComplete: false,
      pattern: () => bondPattern(sites.map((p) => sites.filter((r) => dWave.modeOf[p * n + r] >= 0))),
      needsImaginary,
    },
    bytes: 600 * n * n + 33 * dWave.size ** 2,
    add({ plan, weight }, densities) {
      const [own, images] = [emptyMatrices(n, dWave), imagesOf(plan)];
      fill(own, "real", densities, dWave);
      if (densities.imaginary) fill(own, "imaginary", densities.imaginary, dWave);
      sums ??= emptyMatrices(n, dWave);
      for (const key of Object.keys(own) as (keyof Matrices)[]) sums[key].add(own[key], weight, images);
    },
    report: () => momentsOf(sums as Matrices, cluster, isSquare ? dWave : null),
  };
}
