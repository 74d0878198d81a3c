// Picks that do not look at the state.
import type { Random } from "../../runtime/random.ts";
import type { Pick } from "./pick.ts";

/** Cyc: in order, or, given `random`, in a new random order in each pass. */
export class CyclicPick implements Pick {
  private readonly order: Int32Array;
  private next = 0;

  constructor(
    dimension: number,
    private readonly random: Random | null,
  ) {
    this.order = Int32Array.from({ length: dimension }, (_, j) => j);
  }

  choose(picked: Int32Array): number {
    const { order, random } = this;
    if (this.next === order.length) this.next = 0;
    const count = Math.min(picked.length, order.length - this.next);
    for (let place = 0; place < count; place++, this.next++) {
      const other = this.next + (random ? random.below(order.length - this.next) : 0);
      picked[place] = order[other];
      order[other] = order[this.next];
      order[this.next] = picked[place];
    }
    return count;
  }

  moved(): void {}
}

/** Uni, over the coordinates that are stored. */
export class UniformPick implements Pick {
  private readonly drawn = new Set<number>();

  constructor(
    private readonly stored: { readonly size: number },
    private readonly random: Random,
    private readonly replacement: boolean,
  ) {}

  choose(picked: Int32Array): number {
    const { drawn } = this;
    const dimension = this.stored.size;
    picked[0] = this.random.below(dimension);
    if (picked.length === 1) return 1;
    drawn.clear();
    drawn.add(picked[0]);
    for (
      let draws = 1;
      (this.replacement ? draws : drawn.size) < Math.min(picked.length, dimension);
      draws++
    ) {
      const j = this.random.below(dimension);
      picked[drawn.size] = j;
      drawn.add(j);
    }
    return drawn.size;
  }

  moved(): void {}
}
