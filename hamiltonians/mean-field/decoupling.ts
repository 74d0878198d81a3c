// The energy of one Slater determinant, by Wick's theorem. With ρ(m) = ⟨c†(to, σ) c(from, σ)⟩ for each move m,
//
//   E = constant + Σ h(m) ρ(m) + Σ v(m, m') ρ(m) ρ(m'),    F = Σ ∂E/∂ρ(m) c†(to, σ) c(from, σ)
//
// where F is the Fock operator. Only the moves that occur in H are kept, so the cost grows with its bonds.
import { type Complex, SPINS } from "../operators/operator-sum.ts";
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

/** H may have no term that acts on more than two electrons. */
export class Decoupling {
  readonly isComplex: boolean;
  private readonly moves = new Map<string, Move>();
  private readonly pairs: [first: Move, second: Move, value: Complex][] = [];

  constructor(private readonly terms: SiteTerms) {
    const { sites, hopping, imaginary, same, opposite, rest } = terms;
    const { pairs } = this;
    this.isComplex = terms.isComplex;
    for (let p = 0; p < sites; p++)
      for (let q = 0, at = p * sites; q < sites; q++, at++) {
        if (opposite[at]) pairs.push([this.move("up", p, p), this.move("down", q, q), [opposite[at], 0]]);
        for (const spin of SPINS) {
          if (hopping[spin][at] || imaginary?.[spin][at])
            this.move(spin, p, q).hopping = [hopping[spin][at], imaginary?.[spin][at] ?? 0];
          if (p >= q || !same[spin][at]) continue;
          // Two electrons of one spin have Fock's exchange beside Hartree's term.
          pairs.push([this.move(spin, p, p), this.move(spin, q, q), [same[spin][at], 0]]);
          pairs.push([this.move(spin, p, q), this.move(spin, q, p), [-same[spin][at], 0]]);
        }
      }
    for (const { coefficient, imaginary: im, ladders } of rest) {
      const [[a, b, c, d], { spin }] = [ladders.map(({ orbital }) => orbital), ladders[0]];
      if (ladders[3].spin !== spin)
        pairs.push([this.move("up", b, a), this.move("down", d, c), [coefficient, im]]);
      else {
        pairs.push([this.move(spin, d, a), this.move(spin, c, b), [coefficient, im]]);
        pairs.push([this.move(spin, c, a), this.move(spin, d, b), [-coefficient, -im]]);
      }
    }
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
    for (const [first, second, [re, im]] of this.pairs)
      for (let side = 0; side < 2; side++) {
        const [{ field }, { density }] = side ? [second, first] : [first, second];
        field[0] += re * density[0] - im * density[1];
        field[1] += re * density[1] + im * density[0];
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
    const unused: Move = { spin, from, to, hopping: [0, 0], density: [0, 0], field: [0, 0] };
    return this.moves.getOrInsert(`${spin} ${from} ${to}`, unused);
  }
}
