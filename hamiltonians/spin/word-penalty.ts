// λ (S² - M(M + 1)) on packed words. It is λ S⁻S⁺ for Sz = M, so that its product looks up about as many words for each
// row as there are sites, where the exchanges of a column are a quarter of their square.
import { Entries } from "../../solvers/matrices/operator.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import { zeroState } from "../bases/basis.ts";
import type { Orbits } from "../bases/packed/orbits.ts";
import type { PackedBasis } from "../bases/packed/packed-basis.ts";
import type { Penalty, PenaltyProduct } from "./penalty-form.ts";
import { StoredLadder, storedLadderBytes } from "./stored-ladder.ts";
import { basisBeside, ladderOf } from "./word-ladder.ts";
import { WordShells } from "./word-shells.ts";

/** The sectors of one group share their orbits, and so those of the next |Sz|. */
const orbitsAbove = new WeakMap<Orbits, Orbits>();

export class WordPenalty extends Entries implements Penalty {
  private readonly shells: WordShells;

  /** A product stores S⁺ if that takes no more than `storeBytes`. */
  constructor(
    private readonly basis: PackedBasis,
    private readonly penalty: number,
    private readonly storeBytes: number,
  ) {
    const room = basis.components * (1 + basis.filling.up * basis.filling.down);
    super(new Int32Array(room), new Float64Array(room));
    this.shells = new WordShells(basis.space.packing);
  }

  /** S² is Hermitian, so a column is the conjugate of a row. */
  load(j: number): this {
    const { basis, rows, values, penalty } = this;
    const { components: m, overlap, layout, orbits } = basis;
    const orbit = basis.orbitAt[Math.floor(j / m)];
    const shells = this.shells.load(orbits.tables.words[2 * orbit + 1], orbits.tables.words[2 * orbit]);
    const scale = penalty / layout.norms[layout.stabilisers[orbit]];
    [rows[0], values[0], this.count] = [j, penalty * shells.minority, 1];
    shells.forEachExchange((high, low, sign) => {
      const place = basis.locate(high, low);
      if (place < 0) return;
      rows[this.count] = m * place;
      values[this.count++] = sign * scale * overlap[j % m];
      if (m === 1) return;
      rows[this.count] = 2 * place + 1;
      values[this.count++] = sign * scale * (j % m === 0 ? -overlap[1] : overlap[0]);
    });
    return this;
  }

  addDiagonal(out: Float64Array): void {
    this.basis.forEach((j, high, low) => {
      out[j] += this.penalty * this.shells.load(high, low).minority;
    });
  }

  productOn(team: Team): PenaltyProduct {
    const { basis } = this;
    const step = basis.filling.up < basis.filling.down ? -1 : 1;
    const above = basisBeside(basis, step, orbitsAbove.get(basis.orbits));
    if (!above) return { add: async () => true, release() {} };
    orbitsAbove.set(basis.orbits, above.orbits);
    const spin = step > 0 ? "up" : "down";
    if (
      storedLadderBytes(above.layout.amplitudes, above.filling[spin], basis.components) <= this.storeBytes
    ) {
      const stored = new StoredLadder(basis, above, spin);
      const add = async (x: Float64Array, y: Float64Array): Promise<boolean> => {
        stored.addSquare(this.penalty, x, y);
        return true;
      };
      return { add, release() {} };
    }
    const [raised, raising, lowering] = [
      zeroState(above),
      ladderOf(basis, step),
      ladderOf(basis, -step, this.penalty),
    ];
    return {
      async add(x, y, abandon) {
        raised.vector.fill(0);
        await above.add(raising, { basis, vector: x }, raised, team);
        if (abandon?.()) return false;
        await basis.add(lowering, raised, { vector: y }, team);
        return true;
      },
      release() {},
    };
  }
}
