// The one- and two-body density matrices of a state, on either storage.

import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Layout } from "../../bases/labelled/layout.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import { withStrings } from "../../bases/string-basis.ts";
import { type KeyedList, withKeys } from "../../determinants/string-keys.ts";
import type { StringList } from "../../determinants/strings.ts";
import type { Spin } from "../../operators/terms.ts";
import type { OpenedSector } from "../../products/opened-sector.ts";
import { job, type Part } from "./density-job.ts";
import { type ExcitationLists, excitationLists } from "./listed-pairs.ts";
import type { PairPattern } from "./pattern.ts";
import { rowsOf } from "./rows.ts";
import type { Scope, SpinSums } from "./spin-sums.ts";

/** Amplitudes between two checks of the time and memory limits. */
const ENTRIES_PER_TASK = 2 ** 16;

/** For E(p→q) E(r→s). One entry may come in several terms, which add up. */
export type TwoBodyVisitor = (p: number, q: number, r: number, s: number, term: number) => void;

/**
 * Sums over orbit representatives only. They give the density matrices once averaged over the sector's group.
 * They are the real parts or, with the `parity` -1 under reversing an excitation, the imaginary ones.
 */
export class Densities {
  /** `imaginary` is null for a real state, or if it was not asked for. */
  constructor(
    private readonly pattern: PairPattern,
    private readonly sums: Pick<Part, Spin | "cross">,
    readonly imaginary: Densities | null = null,
    private readonly parity = 1,
  ) {}

  /** ⟨c†q c_p⟩. */
  oneBody(spin: Spin, p: number, q: number): number {
    const [{ oneBody }, n] = [this.sums[spin], this.pattern.orbitals];
    return (oneBody[p * n + q] + this.parity * oneBody[q * n + p]) / 2;
  }

  /** ⟨c†q↑ c†s↓ c_r↓ c_p↑⟩. */
  visitCross(visit: TwoBodyVisitor): void {
    this.visitSlots(this.sums.cross, visit);
  }

  /** ⟨c†q c†s c_r c_p⟩ within one spin. */
  visitSame(spin: Spin, visit: TwoBodyVisitor): void {
    this.visitSlots(this.sums[spin].twoBody, (p, q, r, s, term) => {
      visit(p, q, r, s, term);
      visit(r, s, p, q, term);
      visit(p, s, r, q, -term);
      visit(r, q, p, s, -term);
    });
  }

  /** ⟨S²⟩, if both spins have the same orbitals. */
  spinSquared(up: number, down: number): number {
    let value = ((up - down) / 2) ** 2 + (up + down) / 2;
    this.visitCross((p, q, r, s, term) => {
      if (p === s && q === r) value -= term;
    });
    return value;
  }

  private visitSlots(values: Float64Array, visit: TwoBodyVisitor): void {
    const { orbitals: n, start, partners } = this.pattern;
    for (let a = 0; a < n * n; a++) {
      for (let slot = start[a]; slot < start[a + 1]; slot++) {
        if (values[slot] === 0) continue;
        const [p, q, r, s] = [Math.floor(a / n), a % n, Math.floor(partners[slot] / n), partners[slot] % n];
        visit(p, q, r, s, values[slot] / 2);
        visit(q, p, s, r, (this.parity * values[slot]) / 2);
      }
    }
  }
}

/** What the pattern and the sums of so many threads take. */
export const densityBytes = (slots: number, orbitals: number, threads: number): number =>
  slots * (4 + 24 * threads) + orbitals ** 2 * (64 + 16 * threads);

const arraysOf = ({ up, down, cross }: Part): Float64Array[] => [
  up.oneBody,
  up.twoBody,
  down.oneBody,
  down.twoBody,
  cross,
];

/** Into the first. */
function summed([total, ...others]: Part[]): Part {
  for (const part of others)
    for (const [k, sums] of arraysOf(total).entries())
      for (let i = 0, own = arraysOf(part)[k]; i < sums.length; i++) sums[i] += own[i];
  return total;
}

/** Measures states of one model, and keeps what they share. */
export class DensityMeter {
  private readonly keyed = new WeakMap<StringList, KeyedList>();
  /** Of the down strings that were listed last. Sectors with another group put them in another order. */
  private listed: { strings: KeyedList; lists: ExcitationLists } | null = null;

  /** `mayList` allows the memory of `listBytes`, which pays on dense storage. */
  constructor(
    private readonly scope: Scope,
    private readonly team: Team,
    private readonly mayList: boolean,
  ) {}

  /** For a unit vector. Null if `abandon` cut it short. */
  async measure(
    sector: OpenedSector,
    vector: Float64Array,
    abandon?: () => boolean,
    withImaginary = false,
  ): Promise<Densities | null> {
    const { scope, team } = this;
    const basis = withStrings(sector.basis, "output.observables");
    const layout = basis.layout as Layout | SiteLayout;
    const rows = rowsOf(layout);
    const [{ hasSpinFlip, entries }, representatives] = [rows, rows.representatives()];
    const strings = { up: this.keyedOf(basis.upStrings), down: this.keyedOf(basis.downStrings) };
    if (this.listed?.strings !== strings.down) this.listed = null;
    // Lists that few rows would read cost more than they save.
    if (this.mayList && rows.isDense && entries > 2 * strings.down.size)
      this.listed ??= { strings: strings.down, lists: excitationLists(scope, strings.down, !hasSpinFlip) };
    const lists = this.listed?.lists ?? null;
    const threads = Math.min(team.threads, Math.ceil(entries / ENTRIES_PER_TASK));
    const parts = Array.from({ length: threads }, () =>
      Array.from({ length: withImaginary ? rows.components : 1 }, () =>
        this.emptyPart(strings.down.size, hasSpinFlip),
      ),
    );
    const loadedJob = team.load(job, { ...scope, layout, vector, strings, lists, representatives, parts });
    const count = representatives.length;
    const step = threads * Math.ceil((count * ENTRIES_PER_TASK) / entries);
    let finished = true;
    for (let from = 0; finished && from < count; from += step)
      finished = await loadedJob.run({ from, to: Math.min(count, from + step) }, threads, abandon);
    finished &&= await loadedJob.run(null, threads, abandon);
    loadedJob.release();
    if (!finished) return null;
    const [real, imaginary] = parts[0]
      .map((_, k) => summed(parts.map((own) => own[k])))
      .map((total) => (hasSpinFlip ? { ...total, down: total.up } : total));
    return new Densities(
      scope.pattern,
      real,
      imaginary ? new Densities(scope.pattern, imaginary, null, -1) : null,
    );
  }

  private keyedOf(strings: StringList): KeyedList {
    return this.keyed.getOrInsertComputed(strings, () => withKeys(strings, this.scope.pattern.orbitals));
  }

  private emptyPart(downStrings: number, hasSpinFlip: boolean): Part {
    const { orbitals, partners } = this.scope.pattern;
    const zeros = (length: number): Float64Array => sharedArray(Float64Array, length);
    const spinSums = (isUsed: boolean): SpinSums => ({
      oneBody: zeros(isUsed ? orbitals ** 2 : 0),
      twoBody: zeros(isUsed ? partners.length : 0),
    });
    return {
      up: spinSums(true),
      down: spinSums(!hasSpinFlip),
      cross: zeros(partners.length),
      downWeights: zeros(hasSpinFlip ? 0 : downStrings),
      overlaps: zeros(this.listed?.lists.kept.length ?? 0),
    };
  }
}
