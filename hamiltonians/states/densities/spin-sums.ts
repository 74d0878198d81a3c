// What the excitations of a string add to the density matrices of its spin.
import { Excitations, NO_EXCITATION } from "../../determinants/excitations.ts";
import { LabelGroup } from "../../determinants/label-group.ts";
import type { StringList } from "../../determinants/strings.ts";
import type { Terms } from "../../operators/terms.ts";
import { type PairPattern, slotOfPairs } from "./pattern.ts";

/** The orbitals' symmetry labels, and the entries to measure. Plain data, for workers. */
export interface Scope extends Pick<Terms, "labels" | "groupSize" | "sums"> {
  pattern: PairPattern;
}

/** ⟨c†q c_p⟩ at p * orbitals + q, and ⟨c†q c†s c_r c_p⟩ in the slot of p→q and r→s, each in only one of its equivalent orders. */
export interface SpinSums {
  oneBody: Float64Array;
  twoBody: Float64Array;
}

export class SpinRecorder {
  readonly excitations: Excitations;
  readonly group: LabelGroup;

  constructor(
    private readonly scope: Scope,
    strings: StringList,
  ) {
    const [{ labels, groupSize, sums, pattern }, { electrons }] = [scope, strings];
    const perLabel = new Int32Array(groupSize);
    for (const label of labels) perLabel[label]++;
    // Three orbitals of a double excitation fix the label of the fourth.
    const doubles = electrons ** 2 * (labels.length - electrons) * Math.max(...perLabel);
    this.group = new LabelGroup(groupSize, sums);
    this.excitations = new Excitations(strings, labels, pattern.isComplete ? doubles : 0);
  }

  /** Lists the measured excitations of a string; if `oneWay`, only one of each excitation and its reverse. */
  list(string: number, oneWay: boolean): void {
    this.excitations.load(string).addSymmetricSingles(oneWay);
    if (this.scope.pattern.isComplete) this.excitations.addSymmetricDoubles(this.group, oneWay);
  }

  /** `overlap` is Σ ψ(string, t) ψ(excited string, t) over the other spin's t, for the string that is loaded. */
  record({ oneBody, twoBody }: SpinSums, first: number, second: number, overlap: number): void {
    const { occupied } = this.excitations;
    const { pattern } = this.scope;
    const n = pattern.orbitals;
    if (first === NO_EXCITATION) {
      for (let i = 0; i < occupied.length; i++) {
        oneBody[occupied[i] * (n + 1)] += overlap;
        for (let k = 0; k < i; k++)
          twoBody[slotOfPairs(pattern, occupied[i] * (n + 1), occupied[k] * (n + 1))] += overlap;
      }
      return;
    }
    const pair = (first >> 16) * n + (first & 0xffff);
    const value = this.excitations.sign(first, second) * overlap;
    if (second !== NO_EXCITATION) {
      twoBody[slotOfPairs(pattern, pair, (second >> 16) * n + (second & 0xffff))] += value;
      return;
    }
    oneBody[pair] += value;
    for (let i = 0; pattern.isComplete && i < occupied.length; i++)
      if (occupied[i] !== first >> 16) twoBody[slotOfPairs(pattern, pair, occupied[i] * (n + 1))] += value;
  }
}
