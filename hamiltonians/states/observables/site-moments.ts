// The expectation values of a Hubbard model that both bases give, by site. A pair of sites stands at i * sites + j.
import { wavevectorsOf } from "../../lattices/brillouin-zone.ts";
import { type Cluster, latticeOf } from "../../lattices/cluster.ts";
import { crystalOf, positionsIn } from "../../lattices/crystal.ts";
import type { Complex } from "../../operators/operator-sum.ts";

export interface SiteMoments {
  /** ⟨c†q c_p⟩ and, by momentum of the lattice, n(k), both summed over the spins. Ranks measure neither. */
  hopping?(p: number, q: number): Complex;
  distribution?: number[];
  density: Float64Array;
  /** ⟨n↑n↑ + n↓n↓⟩ and ⟨n↑n↓ + n↓n↑⟩. */
  same: Float64Array;
  opposite: Float64Array;
  /** Re ⟨Δ†Δ⟩; only on the square lattice. */
  pairs?: Float64Array;
}

/** A plane wave's real and imaginary parts, by site. */
export type Wave = [cosines: number[], sines: number[]];

/** For each momentum, e^(ik·r) with k shifted by so many times the twist. */
export function wavesOf(cluster: Cluster, twists: number): Wave[] {
  const crystal = crystalOf(cluster);
  const positions = positionsIn(crystal);
  return wavevectorsOf(latticeOf(cluster), crystal.vectors, twists).map((k) => {
    const phases = positions.map((r) => r.reduce((sum, value, axis) => sum + value * k[axis], 0));
    return [phases.map(Math.cos), phases.map(Math.sin)];
  });
}

/** (1/N) Σ_ij Re[C_ij e^(ik·(r_j - r_i))] over the N sites, for each wave. C is real unless it has an `imaginary` part. */
export function toMomenta(matrix: Float64Array, waves: Wave[], imaginary?: Float64Array): number[] {
  return waves.map(([cosines, sines]) => {
    const n = cosines.length;
    let sum = 0;
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++) sum += matrix[i * n + j] * (cosines[i] * cosines[j] + sines[i] * sines[j]);
    for (let i = 0; imaginary && i < n; i++)
      for (let j = 0; j < n; j++)
        sum += imaginary[i * n + j] * (sines[i] * cosines[j] - cosines[i] * sines[j]);
    return sum / n;
  });
}

/** (1/N) Σ_k F(k) cos k·(r_i - r_j), for each pair of sites, of which a unit cell has one. */
export function toSites(values: Float64Array, waves: Wave[]): Float64Array {
  const [n, matrix] = [waves.length, new Float64Array(waves.length ** 2)];
  for (const [k, [cosines, sines]] of waves.entries())
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++)
        matrix[i * n + j] += (values[k] / n) * (cosines[i] * cosines[j] + sines[i] * sines[j]);
  return matrix;
}
