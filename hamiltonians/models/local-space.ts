// What each site may hold, and which fillings the terms of H join.
import type { Filling } from "../determinants/determinant.ts";
import { binomial } from "../determinants/ranking.ts";
import type { Monomial } from "../operators/operator-sum.ts";

/** Up to one electron of each spin; at most one electron, as in a t-J model; or exactly one, which is a spin. */
export type Occupancy = "any" | "single" | "spin";

/** Without a constraint on any site it is "electrons", and else it has an entry for each site. */
export type LocalSpace = "electrons" | readonly Occupancy[];

export const occupanciesOf = (localSpace: LocalSpace, sites: number): readonly Occupancy[] =>
  localSpace === "electrons" ? new Array<Occupancy>(sites).fill("any") : localSpace;

export const hasOnlySpins = (localSpace: LocalSpace): boolean =>
  localSpace !== "electrons" && localSpace.every((occupancy) => occupancy === "spin");

/** Whether any state of the sites has this filling. */
export function isPossible(occupancies: readonly Occupancy[], { up, down }: Filling): boolean {
  const [free, spins] = (["any", "spin"] as const).map(
    (kind) => occupancies.filter((own) => own === kind).length,
  );
  const sites = occupancies.length;
  return (
    Math.min(up, down) >= 0 && Math.max(up, down) <= sites && up + down >= spins && up + down <= sites + free
  );
}

/** The determinants of a filling that the sites can hold. */
export function countStates(occupancies: readonly Occupancy[], { up, down }: Filling): number {
  const [free, singles, spins] = (["any", "single", "spin"] as const).map(
    (kind) => occupancies.filter((own) => own === kind).length,
  );
  const ways = (n: number, k: number): number => (k < 0 || k > n ? 0 : binomial(n, k));
  let count = 0;
  for (let held = spins; held <= spins + singles; held++)
    for (let ups = 0; ups <= held; ups++)
      count +=
        ways(singles, held - spins) * ways(held, ups) * ways(free, up - ups) * ways(free, down - held + ups);
  return count;
}

/** What a term adds to the electrons of each spin. */
export function stepOf({ ladders }: Monomial): Filling {
  const step = { up: 0, down: 0 };
  for (const { spin, creates } of ladders) step[spin] += creates ? 1 : -1;
  return step;
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? Math.abs(a) : greatestDivisor(b, a % b));

/**
 * The changes of filling that a sum of terms can make. Two fillings that differ by one are in one class, and a class is
 * what H conserves: N and Sz, only one of them, or a parity. Any of its fillings stands for the class.
 */
export class FillingSteps {
  /** In Hermite's normal form, all steps are made of (up, down) and (0, period). */
  private up = 0;
  private down = 0;
  private period = 0;

  /** The terms must be in normal order, so that none of them cancel. */
  constructor(terms: Iterable<Monomial>) {
    for (const term of terms) this.add(stepOf(term));
  }

  static of(generators: Filling[]): FillingSteps {
    const steps = new FillingSteps([]);
    for (const step of generators) steps.add(step);
    return steps;
  }

  private add({ up, down }: Filling): void {
    while (up !== 0) {
      const times = Math.trunc(this.up / up);
      [this.up, this.down, up, down] = [up, down, this.up - times * up, this.down - times * down];
    }
    this.period = greatestDivisor(this.period, down);
  }

  /** What `up` times the up electrons plus `down` times the others can change by is a multiple of this. It is 0 if that is conserved. */
  periodOf(up: number, down: number): number {
    return greatestDivisor(up * this.up + down * this.down, down * this.period);
  }

  get keepsElectrons(): boolean {
    return this.up + this.down === 0 && this.period === 0;
  }

  get keepsSz(): boolean {
    return this.up === this.down && this.period === 0;
  }

  /** Whether each class is one filling. */
  get keepsFilling(): boolean {
    return this.keepsElectrons && this.keepsSz;
  }

  /** Up to two steps, of which all others are made. */
  get generators(): Filling[] {
    const both = [
      { up: this.up, down: this.down },
      { up: 0, down: this.period },
    ];
    return both.filter(({ up, down }) => up !== 0 || down !== 0);
  }

  joins(from: Filling, to: Filling): boolean {
    const times = this.up === 0 ? 0 : (to.up - from.up) / this.up;
    const rest = to.down - from.down - times * this.down;
    const isReached = this.up === 0 ? to.up === from.up : Number.isInteger(times);
    return isReached && (this.period === 0 ? rest === 0 : rest % this.period === 0);
  }

  /** All possible fillings of a class, with the most up electrons first. */
  classOf(filling: Filling, occupancies: readonly Occupancy[]): Filling[] {
    const counts = Array.from({ length: occupancies.length + 1 }, (_, count) => occupancies.length - count);
    const all = this.keepsFilling ? [filling] : counts.flatMap((up) => counts.map((down) => ({ up, down })));
    return all.filter((own) => this.joins(filling, own) && isPossible(occupancies, own));
  }

  /** The first of the `fillings` in each class. */
  oneOfEachClass(fillings: Filling[]): Filling[] {
    if (this.keepsFilling) return fillings;
    const firsts: Filling[] = [];
    for (const own of fillings) if (!firsts.some((first) => this.joins(first, own))) firsts.push(own);
    return firsts;
  }
}
