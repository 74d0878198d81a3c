// H + λ (S² - M(M + 1)) with M = |Sz|. The levels of spin M stay, and all others, which have higher spins, rise.

import type { Operator, Product } from "../../solvers/matrices/operator.ts";
import { fillEstimatedDiagonal, productOf } from "../../solvers/matrices/operator-forms.ts";
import { sharedArray, sharedCopy } from "../../solvers/runtime/shared.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import type { DeterminantBasis } from "../bases/determinant-basis.ts";
import type { StringBasis } from "../bases/string-basis.ts";
import { Ranking } from "../determinants/ranking.ts";
import { listOrbitals, type Strings } from "../determinants/strings.ts";
import type { Terms } from "../operators/terms.ts";
import type { Hamiltonian } from "../products/hamiltonian.ts";
import { type OpenedSector, openedSector } from "../products/opened-sector.ts";
import { minorityOf } from "./open-shells.ts";
import type { Penalty, PenaltyProduct } from "./penalty-form.ts";
import {
  COORDINATES_PER_TASK,
  job,
  PenaltyColumn,
  type PenaltySetup,
  type RankedStrings,
} from "./penalty-job.ts";
import { penalisedTerms } from "./penalty-terms.ts";
import { WordPenalty } from "./word-penalty.ts";
import { hasWords } from "./word-shells.ts";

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

class StringPenalty extends PenaltyColumn implements Penalty {
  private readonly shared: PenaltySetup;
  private readonly dimension: number;

  constructor(basis: StringBasis, penalty: number) {
    const orbitals = basis.space.names.length;
    const [up, down] = [basis.upStrings, basis.downStrings].map((strings) => rankedOf(strings, orbitals));
    const setup = { orbitals, layout: basis.layout as PenaltySetup["layout"], up, down, penalty };
    super(setup);
    this.shared = setup;
    this.dimension = basis.dimension;
  }

  productOn(team: Team): PenaltyProduct {
    const [loaded, tasks] = [team.load(job, this.shared), Math.ceil(this.dimension / COORDINATES_PER_TASK)];
    return { add: (x, y, abandon) => loaded.run({ x, y }, tasks, abandon), release: () => loaded.release() };
  }
}

/** Around a sector that a `Hamiltonian` has opened, whose tuned product it keeps. */
export class PenalisedSector implements OpenedSector {
  readonly basis: DeterminantBasis;
  /** It knows nothing of the penalty. */
  readonly hamiltonian: OpenedSector["hamiltonian"];
  readonly dimension: number;
  readonly maxColumnEntries: number;
  readonly isComplex?: boolean;
  readonly start?: number;
  private readonly own: Penalty;

  /** On packed words the penalty may store so many bytes. */
  constructor(
    readonly plain: Operator,
    penalty: number,
    storeBytes = 0,
  ) {
    const { basis, hamiltonian } = openedSector(plain);
    this.basis = basis;
    this.hamiltonian = hamiltonian;
    this.own = hasWords(basis)
      ? new WordPenalty(basis, penalty, storeBytes)
      : new StringPenalty(basis as StringBasis, penalty);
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
    const [product, own] = [productOf(this.plain, team, singlePrecision), this.own.productOn(team)];
    return {
      apply: async (x, y, abandon) => (await product.apply(x, y, abandon)) && own.add(x, y, abandon),
      release() {
        product.release();
        own.release();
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
