// Integrals as a file lists them: each with the orders of indices in which it came.
import { TwoBody } from "../../hamiltonians/operators/two-body.ts";
import { type FcidumpRecord, recordFault } from "./fcidump-record.ts";
import { differs, type LineFault } from "./lines.ts";

/**
 * With p > q and r > s, the bits stand for (pq|rs), (qp|rs), (pq|sr) and (qp|sr). Hermiticity makes the two PARALLEL
 * orders equal, and the two CROSSED ones. Only real orbitals make all four equal.
 */
export const [PARALLEL, CROSSED] = [0b1001, 0b0110];
const CROSSED_FIRST = 0b10000;

/** An omitted value is 0. */
export interface Listed {
  orders: number;
  parallel: number;
  crossed: number;
}

export function twoValues(record: FcidumpRecord, known: number, remedy = "correct one"): LineFault {
  return recordFault(record, `two values for one integral, as an earlier line gave ${known}; ${remedy}`);
}

/** An integral may come many times, so it is compared and never added. */
function requireEqual(known: number, record: FcidumpRecord, isConjugate: boolean): void {
  if (!differs(known, record.value, record.text)) return;
  if (!isConjugate) throw twoValues(record, known);
  const [p, q, r, s] = record.indices;
  throw recordFault(
    record,
    `the integrals are not Hermitian, as an earlier line gave ${known} for the conjugate ${r ? `(${q} ${p}|${s} ${r})` : `h(${q}, ${p})`}; non-Hermitian integrals, such as transcorrelated ones, are not supported`,
  );
}

export class ListedOneBody {
  readonly values: Float64Array;
  private readonly isListed: Uint8Array;

  constructor(private readonly orbitals: number) {
    this.values = new Float64Array(orbitals ** 2);
    this.isListed = new Uint8Array(orbitals ** 2);
  }

  add(p: number, q: number, record: FcidumpRecord): void {
    const { values, isListed, orbitals: n } = this;
    const [own, mirror] = [p * n + q, q * n + p];
    if (isListed[own] || isListed[mirror]) requireEqual(values[own], record, !isListed[own]);
    else values[own] = values[mirror] = record.value;
    isListed[own] = 1;
  }

  /** Whether some h_pq above `noise` came without h_qp. */
  omitsMirror(noise: number): boolean {
    return this.values.some((value, place) => Math.abs(value) > noise && !this.isListed[place]);
  }
}

export class ListedTwoBody {
  /** The first value of each integral, which is all of them if the orbitals are real. */
  readonly eightfold: TwoBody;
  /** The first record whose value real orbitals would forbid, and how many there are. */
  clash: { record: FcidumpRecord; known: number } | null = null;
  clashes = 0;
  /** All orders in which integrals with p ≠ q and r ≠ s came. */
  ordersUsed = 0;
  private readonly orders: Uint8Array;
  /** Crossed values that came after the parallel one, or the reverse. Most files have none. */
  private later: Float64Array | null = null;

  constructor(
    private readonly orbitals: number,
    private readonly ofPairs: boolean,
  ) {
    this.eightfold = new TwoBody(orbitals, { withinPairs: true, ofPairs });
    this.orders = new Uint8Array(this.eightfold.values.length);
  }

  add(p: number, q: number, r: number, s: number, record: FcidumpRecord): void {
    const { values } = this.eightfold;
    const place = this.eightfold.placeOf(p, q, r, s);
    const isSwapped =
      this.ofPairs && (Math.max(p, q) - Math.max(r, s) || Math.min(p, q) - Math.min(r, s)) < 0;
    const order = 1 << ((p < q ? (isSwapped ? 2 : 1) : 0) + (r < s ? (isSwapped ? 1 : 2) : 0));
    const splits = p !== q && r !== s;
    const [known, isCrossed] = [this.orders[place], splits && (order & CROSSED) !== 0];
    this.orders[place] |= order;
    if (splits) this.ordersUsed |= order;
    if (known === 0) {
      values[place] = record.value;
      if (isCrossed) this.orders[place] |= CROSSED_FIRST;
    } else if (isCrossed === known >= CROSSED_FIRST) requireEqual(values[place], record, !(known & order));
    else {
      this.later ??= new Float64Array(values.length);
      if (known & (isCrossed ? CROSSED : PARALLEL)) requireEqual(this.later[place], record, !(known & order));
      else {
        this.later[place] = record.value;
        if (!differs(values[place], record.value, record.text)) return;
        this.clash ??= { record, known: values[place] };
        this.clashes++;
      }
    }
  }

  /** Visits each listed integral once, with p ≥ q and r ≥ s. */
  visit(visitor: (p: number, q: number, r: number, s: number, listed: Listed) => void): void {
    const { orbitals: n, orders, later, ofPairs } = this;
    const pairs = Array.from({ length: n }, (_, p) => Array.from({ length: p + 1 }, (_, q) => [p, q])).flat();
    for (let a = 0, place = 0; a < pairs.length; a++) {
      for (let b = 0, end = ofPairs ? a + 1 : pairs.length; b < end; b++, place++) {
        if (orders[place] === 0) continue;
        const [[p, q], [r, s], first] = [pairs[a], pairs[b], this.eightfold.values[place]];
        const second = p === q || r === s ? first : (later?.[place] ?? 0);
        const [parallel, crossed] = orders[place] & CROSSED_FIRST ? [second, first] : [first, second];
        visitor(p, q, r, s, { orders: orders[place] & ~CROSSED_FIRST, parallel, crossed });
      }
    }
  }

  fourfold(): TwoBody {
    const integrals = new TwoBody(this.orbitals, { withinPairs: false, ofPairs: this.ofPairs });
    this.visit((p, q, r, s, { parallel, crossed }) => {
      integrals.values[integrals.placeOf(p, q, r, s)] = parallel;
      integrals.values[integrals.placeOf(q, p, r, s)] = crossed;
    });
    return integrals;
  }
}
