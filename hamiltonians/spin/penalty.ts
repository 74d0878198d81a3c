// H + λ (S² - M(M + 1)) with M = |Sz|. The levels of spin M stay, and all others, which have higher spins, rise.

import type { Operator, Product } from "../../solvers/matrices/operator.ts";
import { fillEstimatedDiagonal, productOf } from "../../solvers/matrices/operator-forms.ts";
import { sharedArray, sharedCopy } from "../../solvers/runtime/shared.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import type { StringBasis } from "../bases/string-basis.ts";
import { withStrings } from "../bases/string-basis.ts";
import { Ranking } from "../determinants/ranking.ts";
import { listOrbitals, type Strings } from "../determinants/strings.ts";
import type { Terms } from "../operators/terms.ts";
import type { Hamiltonian } from "../products/hamiltonian.ts";
import { type OpenedSector, openedSector } from "../products/opened-sector.ts";
import { minorityOf } from "./open-shells.ts";
import {
  COORDINATES_PER_TASK,
  job,
  PenaltyColumn,
  type PenaltySetup,
  type RankedStrings,
} from "./penalty-job.ts";
import { penalisedTerms } from "./penalty-terms.ts";

const knownStrings = new WeakMap<Strings, RankedStrings>();

function rankedOf(strings: Strings, orbitals: number): RankedStrings {
  const known = knownStrings.get(strings);
  if (known) return known;
  const { size, electrons, words, bits, labelOf, blockStart } = strings;
  const [ranking, occupied] = [new Ranking(orbitals, electrons), new Int32Array(electrons)];
  const indexOfRank = sharedArray(Int32Array, size);
  for (let s = 0; s < size; s++) {
    listOrbitals(strings, s, occupied);
    indexOfRank[ranking.rank(occupied)] = s;
  }
  const ranked = {
    size,
    electrons,
    words,
    labelOf,
    blockStart,
    bits: sharedCopy(Uint32Array, bits),
    indexOfRank,
  };
  knownStrings.set(strings, ranked);
  return ranked;
}

/** Around a sector that a `Hamiltonian` has opened, whose tuned product it keeps. */
export class PenalisedSector implements OpenedSector {
  readonly basis: StringBasis;
  /** It knows nothing of the penalty. */
  readonly hamiltonian: OpenedSector["hamiltonian"];
  readonly dimension: number;
  readonly maxColumnEntries: number;
  readonly isComplex?: boolean;
  readonly start?: number;
  private readonly setup: PenaltySetup;
  private readonly own: PenaltyColumn;

  constructor(
    readonly plain: Operator,
    penalty: number,
  ) {
    const [basis, { hamiltonian }] = [
      withStrings(openedSector(plain).basis, "sector.totalSpin"),
      openedSector(plain),
    ];
    const orbitals = basis.space.names.length;
    const [up, down] = [basis.upStrings, basis.downStrings].map((strings) => rankedOf(strings, orbitals));
    this.basis = basis;
    this.hamiltonian = hamiltonian;
    this.setup = { orbitals, layout: basis.layout as PenaltySetup["layout"], up, down, penalty };
    this.own = new PenaltyColumn(this.setup);
    this.dimension = plain.dimension;
    this.maxColumnEntries = plain.maxColumnEntries + this.own.rows.length;
    this.isComplex = plain.isComplex;
    this.start = plain.start;
  }

  diagonal(j: number): number {
    return this.plain.diagonal(j) + this.own.load(j).entry(j);
  }

  column(j: number, rows: Int32Array, values: Float64Array): number {
    const [first, own] = [this.plain.column(j, rows, values), this.own.load(j)];
    rows.set(own.rows.subarray(0, own.count), first);
    values.set(own.values.subarray(0, own.count), first);
    return first + own.count;
  }

  estimateDiagonal(out: Float64Array): void {
    this.own.addDiagonal(fillEstimatedDiagonal(this.plain, out));
  }

  createProduct(team: Team, singlePrecision?: boolean): Product {
    const [product, loadedJob] = [productOf(this.plain, team, singlePrecision), team.load(job, this.setup)];
    const tasks = Math.ceil(this.dimension / COORDINATES_PER_TASK);
    return {
      apply: async (x, y, abandon) =>
        (await product.apply(x, y, abandon)) && loadedJob.run({ x, y }, tasks, abandon),
      release() {
        product.release();
        loadedJob.release();
      },
    };
  }
}

/** The tables of terms are built only if selected CI asks for them. */
export function penalisedHamiltonian(plain: Hamiltonian, penalty: number): Hamiltonian {
  const { up, down, orbitals, orbitalNames, orbitalEnergies, isComplex, stringOrder } = plain;
  let terms: Terms | undefined;
  return {
    ...{ up, down, orbitals, orbitalNames, orbitalEnergies, isComplex, stringOrder },
    isDiagonal: false,
    get terms() {
      terms ??= penalisedTerms(plain.terms, penalty);
      return terms;
    },
    sectors: (choice, preferred) => plain.sectors(choice, preferred),
    plainSector: (total) => plain.plainSector(total),
    reference: (total) => plain.reference(total),
    entriesPerColumn: (total) => plain.entriesPerColumn(total),
    releaseTables: () => plain.releaseTables(),
    tableBytes: (threads, unpackLength) => plain.tableBytes(threads, unpackLength),
    energyOf(determinant) {
      const closed = determinant.up.filter((p) => determinant.down.includes(p)).length;
      return plain.energyOf(determinant) + penalty * (plain[minorityOf(plain)] - closed);
    },
    open: (...sector) => new PenalisedSector(plain.open(...sector), penalty),
  };
}
