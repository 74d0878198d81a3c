// The rules of Slater and Condon: the matrix elements of one spin's own terms between a string and its excitations.
import { SIGNS } from "../../determinants/excitation-signs.ts";
import { Excitations } from "../../determinants/excitations.ts";
import type { StringList } from "../../determinants/strings.ts";
import type { Spin, SpinTerms, Terms } from "../../operators/terms.ts";

export class SlaterCondon {
  readonly excitations: Excitations;
  /** By listed excitation: ⟨target|H_spin|source⟩, with its sign. */
  readonly values: Float64Array;
  /** At p * orbitals + q: the size of the largest opposite-spin term that holds E(p→q). */
  readonly largestCross: Float64Array | null;
  private readonly own: SpinTerms;

  constructor(
    private readonly terms: Terms,
    spin: Spin,
    strings: StringList,
  ) {
    this.own = terms[spin];
    this.largestCross = terms.cross && (spin === "up" ? terms.cross.largestUp : terms.cross.largestDown);
    this.excitations = new Excitations(strings, terms.labels, this.own.pairs?.doubleValues.length);
    this.values = new Float64Array(this.excitations.first.length);
  }

  /**
   * Lists the excitations of string s that have a term above `cut`, in this spin or together with the other.
   * If `keepingLabel`, only those that can happen while the other spin's string stays as it is.
   */
  list(s: number, cut: number, keepingLabel = false): void {
    const { excitations, own } = this;
    excitations.count = 0;
    if (keepingLabel && !own.mixes && !this.terms.cross?.channelOf) return;
    excitations.load(s);
    if (keepingLabel) excitations.addSymmetricSingles(false);
    else excitations.addSingles();
    this.screenSingles(cut);
    if (own.pairs) excitations.addDoublesAbove(own.pairs, cut, this.values);
  }

  /** A single excitation has the value h_qp + Σ_r [(qp|rr) - (qr|rp)], over the occupied r. */
  private screenSingles(cut: number): void {
    const { excitations, values, largestCross } = this;
    const { first, occupied, count } = excitations;
    const { orbitals: n, labels } = this.terms;
    const { oneBody, pairs } = this.own;
    let kept = 0;
    for (let m = 0; m < count; m++) {
      const single = first[m];
      const p = single >> 16;
      const q = single & 0xffff;
      let value = 0;
      if (labels[p] === labels[q]) {
        value = oneBody[p * n + q];
        if (pairs)
          for (let k = 0; k < occupied.length; k++) value += pairs.assisted[(p * n + q) * n + occupied[k]];
        if (value !== 0) value *= SIGNS[excitations.parity(single)];
      }
      if (Math.abs(value) > cut || (largestCross && largestCross[p * n + q] > cut)) {
        first[kept] = single;
        values[kept++] = value;
      }
    }
    excitations.count = kept;
  }
}
