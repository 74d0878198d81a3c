// Folds the motions of an infinite crystal into its cluster.
import type { Crystal } from "../../lattices/crystal.ts";
import { adjugate, apply, determinant, type Matrix, transpose } from "../../lattices/integer-matrix.ts";
import type { SiteOperation } from "../site-symmetry.ts";
import { reduced } from "../turns.ts";
import { dot, type Motion, minus, moved } from "./geometry.ts";

export class Folding {
  /** The number of unit cells. */
  readonly volume: number;
  private readonly inverse: Matrix;
  private readonly cellOfKey: Map<number, number>;
  private readonly rotated = new Map<Matrix | null, number[][]>();

  constructor(private readonly crystal: Crystal) {
    const volume = determinant(crystal.cell);
    this.volume = Math.abs(volume);
    this.inverse = transpose(adjugate(crystal.cell)).map((row) => row.map((x) => x * Math.sign(volume)));
    this.cellOfKey = new Map(crystal.cells.map((cell, c) => [this.keyOf(cell), c]));
  }

  /** A step is Σ parts[i] aᵢ / volume, for the cell vectors aᵢ. */
  partsOf(step: number[]): number[] {
    return apply(this.inverse, step);
  }

  /** Equal for steps that differ by cell vectors. */
  keyOf(step: number[]): number {
    const { volume } = this;
    return this.partsOf(step).reduce((key, part) => key * volume + (((part % volume) + volume) % volume), 0);
  }

  isAlongPeriodicSides(step: number[]): boolean {
    return this.partsOf(step).every((part, i) => part === 0 || !this.crystal.isOpen[i]);
  }

  /** Whether it takes each periodic cell vector to a sum of such, with the same twist. */
  keepsBoundaries(matrix: Matrix): boolean {
    const { cell, isOpen, twist } = this.crystal;
    return cell.every((vector, i) => {
      if (isOpen[i]) return true;
      const image = apply(matrix, vector);
      const change = dot(this.partsOf(image), twist) / this.volume - twist[i];
      const isPeriod = this.keyOf(image) === 0 && this.isAlongPeriodicSides(image);
      return isPeriod && Math.abs(change - Math.round(change)) < 1e-14;
    });
  }

  /** `step` runs along the periodic sides. */
  translation(step: number[]): SiteOperation {
    const { positions } = this.crystal;
    const steps = positions.map(() => step);
    return this.folded(null, [...positions.keys()], steps) as SiteOperation;
  }

  /** Orbital a becomes matching[a]. Null if a site leaves through an open side. */
  operation(motion: Motion, matching: number[]): SiteOperation | null {
    const { positions } = this.crystal;
    const steps = matching.map((b, a) => minus(moved(motion, positions[a]), positions[b]).map(Math.round));
    return this.folded(motion.rotation.matrix, matching, steps);
  }

  /** The phases are those of the twist. */
  private folded(matrix: Matrix | null, matching: number[], steps: number[][]): SiteOperation | null {
    const { volume, crystal } = this;
    const { cells, isOpen, twist } = crystal;
    const starts = this.rotated.get(matrix) ?? cells.map((c) => this.partsOf(matrix ? apply(matrix, c) : c));
    this.rotated.set(matrix, starts);
    const [orbitals, offsets] = [matching.length, steps.map((step) => this.partsOf(step))];
    const [sites, phases] = [new Int32Array(volume * orbitals), new Float64Array(volume * orbitals)];
    for (let p = 0; p < sites.length; p++) {
      let key = 0;
      let turns = 0;
      for (let i = 0; i < twist.length; i++) {
        const part = starts[Math.floor(p / orbitals)][i] + offsets[p % orbitals][i];
        const windings = Math.floor(part / volume);
        if (windings !== 0 && isOpen[i]) return null;
        key = key * volume + part - windings * volume;
        turns -= windings * twist[i];
      }
      sites[p] = (this.cellOfKey.get(key) as number) * orbitals + matching[p % orbitals];
      phases[p] = reduced(turns);
    }
    return { sites, phases };
  }
}
