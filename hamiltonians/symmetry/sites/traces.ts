// Dimensions of sectors, from the traces of their operations, with no list of determinants.
import type { Filling } from "../../determinants/determinant.ts";
import type { Complex } from "../../operators/operator-sum.ts";
import type { SiteOperation } from "../site-symmetry.ts";
import { cosine, sine } from "../turns.ts";
import type { Character } from "./characters.ts";
import type { SiteGroup } from "./site-group.ts";

/** The strings that an operation keeps are unions of its cycles. Each brings its phases, and a sign if its length is even. */
function traceOnStrings({ sites, phases }: SiteOperation, electrons: number): Complex {
  const [re, im] = [new Float64Array(electrons + 1), new Float64Array(electrons + 1)];
  const isSeen = new Uint8Array(sites.length);
  re[0] = 1;
  for (let first = 0; first < sites.length; first++) {
    let length = 0;
    let turns = 0;
    for (let p = first; !isSeen[p]; p = sites[p]) {
      isSeen[p] = 1;
      length++;
      turns += phases[p];
    }
    if (length === 0) continue;
    const c = (length % 2 ? 1 : -1) * cosine(turns % 1);
    const s = (length % 2 ? 1 : -1) * sine(turns % 1);
    for (let n = electrons - length; n >= 0; n--) {
      re[n + length] += c * re[n] - s * im[n];
      im[n + length] += s * re[n] + c * im[n];
    }
  }
  return [re[electrons], im[electrons]];
}

export class Traces {
  private readonly up: Complex[];
  private readonly down: Complex[];

  constructor(
    private readonly group: SiteGroup,
    private readonly filling: Filling,
  ) {
    const onStrings = (electrons: number): Complex[] =>
      group.operations.map((operation) => traceOnStrings(operation, electrons));
    this.up = onStrings(filling.up);
    this.down = filling.down === filling.up ? this.up : onStrings(filling.down);
  }

  /** Over the complex numbers. */
  dimension({ elements, turns }: Character, spinFlip: number): number {
    const { group, up, down, filling } = this;
    let sum = 0;
    for (const g of elements) {
      const a = up[g];
      const b = down[g];
      sum += cosine(turns[g]) * (a[0] * b[0] - a[1] * b[1]) + sine(turns[g]) * (a[0] * b[1] + a[1] * b[0]);
      if (spinFlip === 0) continue;
      // With the flip, the trace is that of Û² on the strings of one spin.
      const square = up[group.product(g, g)];
      const rest = turns[g] - filling.up * group.omega(g, g);
      sum += spinFlip * (cosine(rest) * square[0] + sine(rest) * square[1]);
    }
    return Math.round(sum / (elements.length * (spinFlip ? 2 : 1)));
  }
}
