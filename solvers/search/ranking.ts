// What the energy intervals of several sectors say of the lowest states.
import type { Goal, Level } from "./level.ts";

export interface RankedSector {
  /** Rising; empty before any work. */
  readonly levels: readonly Level[];
  /** The sector has no further level. */
  readonly isComplete: boolean;
  /** No further level lies below this energy, where that was shown without finding one. */
  readonly restFloor?: number;
  /** How many equivalent sectors it stands for. */
  readonly multiplicity: number;
  readonly dropped: boolean;
}

export interface RankedState<Sector> {
  sector: Sector;
  level: Level;
  /** Of the level in its sector, and of the state among the level's copies. */
  index: number;
  copy: number;
}

export const rankOf = ({ levels }: RankedSector): number => levels[0]?.rank ?? Infinity;
const floorOf = ({ levels }: RankedSector): number => levels[0]?.floor ?? -Infinity;

export class Ranking<Sector extends RankedSector> {
  /** Among equals, the first sector wins. */
  constructor(
    readonly sectors: readonly Sector[],
    readonly goal: Goal,
  ) {}

  /** The sectors that have not been dropped. */
  get survivors(): Sector[] {
    return this.sectors.filter(({ dropped }) => !dropped);
  }

  /** The surviving sector that ranks lowest. */
  get leader(): Sector {
    return this.lowestOf(this.survivors);
  }

  /** Converged sectors that differ by little more than rounding tie, so that noise does not choose among them. */
  lowestOf(sectors: readonly Sector[]): Sector {
    const ranks = sectors.map(rankOf);
    const lowest = Math.min(...ranks);
    const tie = lowest + 0.01 * Math.min(this.goal.tol, this.goal.window);
    return (
      sectors.find(({ levels }, i) => ranks[i] <= tie && levels[0]?.converged) ??
      sectors[ranks.indexOf(lowest)]
    );
  }

  /** The lowest `count` states known, each as often as it occurs. */
  lowestStates(count: number, by: "energy" | "ceiling" = "energy"): RankedState<Sector>[] {
    const levels = this.survivors.flatMap((sector) =>
      sector.levels.map((level, index) => ({ sector, index, level })),
    );
    const states: RankedState<Sector>[] = [];
    for (const found of levels.sort((a, b) => a.level[by] - b.level[by])) {
      const { multiplicity } = found.sector;
      const copies = Math.min(found.level.copies * multiplicity, count - states.length);
      for (let copy = 0; copy < copies; copy++)
        states.push({ ...found, copy: Math.floor(copy / multiplicity) });
    }
    return states;
  }

  /** A level whose floor lies above this is not among the states wanted, nor degenerate with them. */
  cutoff(): number {
    const { states, window } = this.goal;
    return (this.lowestStates(states, "ceiling")[states - 1]?.level.ceiling ?? Infinity) + window;
  }

  /** The surviving sectors whose whole interval lies above the states wanted. */
  losers(): Sector[] {
    const [cutoff, { leader }] = [this.cutoff(), this];
    return this.survivors.filter((sector) => sector !== leader && floorOf(sector) > cutoff);
  }

  /** The other sectors whose lowest level may lie more than the tolerance below that of `best`. */
  undecided(best: Sector): Sector[] {
    const bar = best.levels[0].ceiling - this.goal.tol;
    return this.survivors.filter(
      (sector) => sector !== best && !sector.levels[0]?.converged && floorOf(sector) < bar,
    );
  }

  /** How far the lowest eigenvalue of all sectors may lie below the energy of `best`; null if that cannot be told. */
  errorEstimate(best: Sector): number | null {
    const [{ energy, errorEstimate }] = best.levels;
    const others = this.survivors.filter((sector) => sector !== best);
    const error = Math.max(errorEstimate, ...others.map((sector) => energy - floorOf(sector)));
    return Number.isFinite(error) ? error : null;
  }

  /** The states within the window of the lowest. Null if one may be missing, or is too uncertain to be placed. */
  degeneracy(): number | null {
    const [{ leader }, { window }] = [this, this.goal];
    const [lowest] = leader.levels;
    const edge = lowest.energy + window;
    let count = 0;
    for (const sector of this.survivors) {
      const { levels, isComplete, multiplicity, restFloor = -Infinity } = sector;
      const firstAbove = levels.findIndex(({ floor }) => floor > edge);
      if (firstAbove < 0 && !isComplete && restFloor <= edge) return null;
      for (const [index, { energy, floor, copies }] of levels.entries()) {
        if (index === firstAbove) break;
        const isLowest = sector === leader && index === 0;
        if (!isLowest && Math.max(energy - floor, lowest.errorEstimate) > window) return null;
        if (energy <= edge) count += copies * multiplicity;
      }
    }
    return count;
  }
}
