import type { Allocator } from "../../determinants/allocator.ts";
import type { StringData } from "../../determinants/string-table.ts";
import { fillField, type Spin, spinEnergy, type Terms } from "../../operators/terms.ts";

/** The terms of H, and the strings of each spin that they act on. Plain data, for workers. */
export interface TermTables {
  terms: Terms;
  strings: Record<Spin, StringData>;
  /** By string: the diagonal of its own spin's terms. */
  energies: Record<Spin, Float64Array>;
}

/** One value for both spins where they are alike, and else one for each. */
export function bySpin<T>(terms: Terms, make: (spin: Spin) => T): Record<Spin, T> {
  const up = make("up");
  return { up, down: terms.up === terms.down ? up : make("down") };
}

export function termTables(
  terms: Terms,
  strings: Record<Spin, StringData>,
  allocator: Allocator,
): TermTables {
  const energies = bySpin(terms, (spin) => {
    const { size, occupied, electrons } = strings[spin];
    const out = allocator.allocate(Float64Array, size);
    for (let s = 0; s < size; s++) out[s] = spinEnergy(terms[spin], terms.orbitals, occupied, s * electrons);
    return out;
  });
  return { terms, strings, energies };
}

/** ⟨determinant|H|determinant⟩. It is quickest while the up string stays the same. */
export class Diagonal {
  /** By orbital r: Σ_p (pp↑|rr↓), over the electrons p of the last up string. */
  private readonly field: Float64Array;
  private fieldOf = -1;

  constructor(private readonly tables: TermTables) {
    this.field = new Float64Array(tables.terms.orbitals);
  }

  fieldFor(up: number): Float64Array {
    const { terms, strings } = this.tables;
    if (up !== this.fieldOf) fillField(terms, strings.up.occupied, up * strings.up.electrons, this.field);
    this.fieldOf = up;
    return this.field;
  }

  energy(up: number, down: number): number {
    const { terms, strings, energies } = this.tables;
    let energy = terms.constant + energies.up[up] + energies.down[down];
    if (!terms.density) return energy;
    const { occupied, electrons } = strings.down;
    const field = this.fieldFor(up);
    for (let i = down * electrons, end = i + electrons; i < end; i++) energy += field[occupied[i]];
    return energy;
  }
}
