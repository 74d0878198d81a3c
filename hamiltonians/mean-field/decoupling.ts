// The energy of one Slater determinant, by Wick's theorem. With ρ(m) = ⟨c†(to, σ) c(from, σ)⟩ for each move m,
//
//   E = constant + Σ h(m) ρ(m) + Σ v(m, m') ρ(m) ρ(m'),    F = Σ ∂E/∂ρ(m) c†(to, σ) c(from, σ)
//
// where F is the Fock operator. Only the moves that occur in H are kept, so the cost grows with its bonds.
import { SPINS } from "../operators/operator-sum.ts";
import type { SiteTerms } from "../operators/site-terms.ts";
import type { Spin } from "../operators/terms.ts";

/** By spin, the occupied orbitals. Each lists its real parts by site and then, for a complex H, its imaginary parts. */
export type Orbitals = Record<Spin, Float64Array[]>;

interface Move {
  spin: Spin;
  from: number;
  to: number;
  /** h, ρ and ∂E/∂ρ, each as [re, im]. */
  hopping: number[];
  density: number[];
  field: number[];
}

export class Decoupling {
  readonly isComplex: boolean;
  private readonly moves = new Map<string, Move>();
  private readonly pairs: [first: Move, second: Move, value: number][] = [];

  constructor(private readonly terms: SiteTerms) {
    const { sites, hopping, imaginary, same, opposite, exchange } = terms;
    const { pairs } = this;
    this.isComplex = imaginary !== null;
    for (let p = 0; p < sites; p++)
      for (let q = 0, at = p * sites; q < sites; q++, at++) {
        if (opposite[at]) pairs.push([this.move("up", p, p), this.move("down", q, q), opposite[at]]);
        for (const spin of SPINS) {
          if (hopping[spin][at] || imaginary?.[at])
            this.move(spin, p, q).hopping = [hopping[spin][at], imaginary?.[at] ?? 0];
          if (p >= q || !same[spin][at]) continue;
          // Two electrons of one spin have Fock's exchange beside Hartree's term.
          pairs.push([this.move(spin, p, p), this.move(spin, q, q), same[spin][at]]);
          pairs.push([this.move(spin, p, q), this.move(spin, q, p), -same[spin][at]]);
        }
      }
    for (const { up, down, value } of exchange)
      pairs.push([this.move("up", ...up), this.move("down", ...down), value]);
  }

  /** About what `evaluate` costs, in multiplications. A move's bookkeeping takes as long as a hundred. */
  workFor(electrons: number): number {
    return this.moves.size * (100 + electrons);
  }

  /** Gives the energy of orthonormal `orbitals`, and writes F times each of them into `images`. */
  evaluate(orbitals: Orbitals, images: Orbitals): number {
    const { sites, constant } = this.terms;
    for (const move of this.moves.values()) {
      const { spin, from, to } = move;
      let [re, im] = [0, 0];
      for (const orbital of orbitals[spin]) {
        re += orbital[to] * orbital[from];
        if (!this.isComplex) continue;
        re += orbital[sites + to] * orbital[sites + from];
        im += orbital[to] * orbital[sites + from] - orbital[sites + to] * orbital[from];
      }
      move.density = [re, im];
      move.field = [...move.hopping];
    }
    for (const [first, second, value] of this.pairs)
      for (let part = 0; part < 2; part++) {
        first.field[part] += value * second.density[part];
        second.field[part] += value * first.density[part];
      }
    for (const spin of SPINS) for (const image of images[spin]) image.fill(0);
    let energy = constant;
    for (const { spin, from, to, hopping, density, field } of this.moves.values()) {
      const [re, im] = field;
      // The fields count each pair twice.
      energy += ((hopping[0] + re) * density[0] - (hopping[1] + im) * density[1]) / 2;
      for (let k = 0; k < orbitals[spin].length; k++) {
        const orbital = orbitals[spin][k];
        const image = images[spin][k];
        image[to] += re * orbital[from];
        if (!this.isComplex) continue;
        image[to] -= im * orbital[sites + from];
        image[sites + to] += re * orbital[sites + from] + im * orbital[from];
      }
    }
    return energy;
  }

  private move(spin: Spin, from: number, to: number): Move {
    const key = `${spin} ${from} ${to}`;
    const move = this.moves.get(key) ?? { spin, from, to, hopping: [0, 0], density: [0, 0], field: [0, 0] };
    this.moves.set(key, move);
    return move;
  }
}
