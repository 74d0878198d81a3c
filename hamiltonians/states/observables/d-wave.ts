// The d-wave pair field of the square lattice, as a sum of the pairs c(r, ↓) c(p, ↑) on bonds.
import { type Cluster, isCubic } from "../../lattices/cluster.ts";
import { crystalOf, foldBonds } from "../../lattices/crystal.ts";
import { turnedBack } from "../../lattices/lattice.ts";
import { neighbourSteps } from "../../lattices/sites.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";
import type { ModeMatrix, Modes } from "./mode-matrix.ts";

export const hasDWave = (cluster: Cluster): boolean =>
  isCubic(cluster) && crystalOf(cluster).axes.length === 2;

export class DWavePairs implements Modes {
  /** By mode: its pair, as p * sites + r. */
  private readonly pairs: number[] = [];
  /** The reverse; -1 for a pair that is no mode. */
  readonly modeOf: Int32Array;
  /** Δ(site) holds a mode times re + i im. */
  private readonly terms: { site: number; mode: number; re: number; im: number }[] = [];

  /** With no cluster it has no modes. The `operations` keep H, which need not have a hopping on each bond. */
  constructor(
    private readonly sites: number,
    cluster: Cluster | null,
    operations: SiteOperation[],
  ) {
    this.modeOf = new Int32Array(sites * sites).fill(-1);
    if (!cluster) return;
    const crystal = crystalOf(cluster);
    const steps = neighbourSteps(crystal.cell.length, crystal.axes).nearest;
    const bonds = steps.map((cell) => ({ from: 0, to: 0, cell }));
    for (const { bond, from, to, turns } of foldBonds(crystal, bonds)) {
      const [re, im] = turnedBack(
        [bond.cell[crystal.axes[0]] === 0 ? -Math.SQRT1_2 : Math.SQRT1_2, 0],
        -turns,
      );
      for (const pair of [from * sites + to, to * sites + from])
        this.terms.push({ site: from, mode: this.include(pair), re, im });
    }
    for (const pair of [...this.pairs])
      for (const operation of operations) this.include(this.moved(operation, pair));
  }

  get size(): number {
    return this.pairs.length;
  }

  image(operation: SiteOperation, mode: number): number {
    return this.modeOf[this.moved(operation, this.pairs[mode])];
  }

  turns({ phases }: SiteOperation, mode: number): number {
    return phases[Math.floor(this.pairs[mode] / this.sites)] + phases[this.pairs[mode] % this.sites];
  }

  /** Re ⟨Δ†(i) Δ(j)⟩, at i * sites + j. */
  correlation({ real, imaginary }: ModeMatrix): Float64Array {
    const { sites, size, terms } = this;
    const matrix = new Float64Array(sites * sites);
    for (const right of terms) {
      for (const left of terms) {
        const at = right.mode * size + left.mode;
        matrix[left.site * sites + right.site] +=
          (left.re * right.re + left.im * right.im) * real[at] -
          (left.re * right.im - left.im * right.re) * imaginary[at];
      }
    }
    return matrix;
  }

  private moved({ sites: images }: SiteOperation, pair: number): number {
    return images[Math.floor(pair / this.sites)] * this.sites + images[pair % this.sites];
  }

  private include(pair: number): number {
    if (this.modeOf[pair] < 0) this.modeOf[pair] = this.pairs.push(pair) - 1;
    return this.modeOf[pair];
  }
}
