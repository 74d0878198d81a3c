// The expectation values of a Hubbard model that both bases give, by site. A pair of sites stands at i * sites + j.
import type { Lattice } from "../../lattices/lattice.ts";

export interface SiteMoments {
  /** Of all one-body terms. */
  oneBodyEnergy: number;
  /** n(k) of both spins, by orbital of the lattice; empty for a graph. */
  distribution: Float64Array;
  density: Float64Array;
  /** ⟨n↑n↑ + n↓n↓⟩ and ⟨n↑n↓ + n↓n↑⟩. */
  same: Float64Array;
  opposite: Float64Array;
  /** Re ⟨Δ†Δ⟩; null unless the lattice is two-dimensional. */
  pairs: Float64Array | null;
}

/** A plane wave's real and imaginary parts, by site. */
export type Wave = [cosines: number[], sines: number[]];

/** For each orbital, e^(ik·r) with k shifted by so many times the twist. */
export function wavesOf(lattice: Lattice, positions: number[][], twists: number): Wave[] {
  return wavevectorsOf(lattice, twists).map((k) => {
    const phases = positions.map((r) => r.reduce((sum, value, axis) => sum + value * k[axis], 0));
    return [phases.map(Math.cos), phases.map(Math.sin)];
  });
}

/** Each component lies above -π and at most at π. */
export function wavevectorsOf(lattice: Lattice, twists: number): number[][] {
  const shift = lattice.turns(0);
  return lattice.momenta.map((_, orbital) =>
    lattice.turns(orbital).map((own, axis) => {
      const turns = own + (twists - 1) * shift[axis];
      return 2 * Math.PI * (turns - Math.ceil(turns - 0.5 - 1e-12));
    }),
  );
}

/** (1/N) Σ_ij C_ij cos k·(r_i - r_j), for each wave. */
export function toMomenta(matrix: ArrayLike<number>, waves: Wave[]): number[] {
  const n = waves.length;
  return waves.map(([cosines, sines]) => {
    let sum = 0;
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++) sum += matrix[i * n + j] * (cosines[i] * cosines[j] + sines[i] * sines[j]);
    return sum / n;
  });
}

/** (1/N) Σ_k F(k) cos k·(r_i - r_j), for each pair of sites. */
export function toSites(values: Float64Array, waves: Wave[]): Float64Array {
  const [n, matrix] = [waves.length, new Float64Array(waves.length ** 2)];
  for (const [k, [cosines, sines]] of waves.entries())
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++)
        matrix[i * n + j] += (values[k] / n) * (cosines[i] * cosines[j] + sines[i] * sines[j]);
  return matrix;
}
