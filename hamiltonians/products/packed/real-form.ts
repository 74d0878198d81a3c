// The real form of a complex sector of packed words. Its group also has the operations with Û ψ* = exp(2πi χ) ψ, so it has
// half the orbits, each with a complex amplitude. Where such an operation keeps an orbit, that amplitude lies on a line.
import type { RealForm } from "../../../solvers/matrices/real-form.ts";
import type { Reals } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { packedLayoutOf } from "../../bases/packed/coordinates.ts";
import type { SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { cosine, sine } from "../../symmetry/turns.ts";
import type { OrbitMatrix } from "./orbit-matrix.ts";

/** Writes the part of the complex number at `at` that lies along the direction (c, s). */
function project(values: Reals, at: number, c: number, s: number): void {
  const along = c * values[at] + s * values[at + 1];
  values[at] = c * along;
  values[at + 1] = s * along;
}

/** `flip` is the eigenvalue of exchanging up and down, in turns, or null if that is not used. */
export function realFormOn(
  matrix: OrbitMatrix,
  { characters, conjugates }: SiteSymmetry,
  flip: number | null,
  team: Team,
): RealForm | null {
  const [turns, areConjugating] =
    flip === null
      ? [characters, conjugates]
      : [
          [...characters, ...characters.map((own) => own + flip)],
          [...conjugates, ...conjugates],
        ];
  const layout = packedLayoutOf(matrix.orbits, turns, 2, areConjugating);
  if (!matrix.isNarrowFor(layout)) return null;
  const { orbits, angles } = layout.lines;
  const [cosines, sines] = [cosine, sine].map((part) => Float64Array.from(angles, part));
  const product = matrix.product(layout, team, true, (amplitudes) => {
    for (let i = 0; i < orbits.length; i++) project(amplitudes, 2 * orbits[i], cosines[i], sines[i]);
  });
  return {
    dimension: 2 * layout.amplitudes,
    fillDiagonal: product.fillDiagonal,
    async apply(x, y, abandon) {
      if (!(await product.apply(x, y, abandon))) return false;
      for (let i = 0; i < orbits.length; i++) {
        const at = 2 * layout.placeOf[orbits[i]];
        const across = matrix.diagonal[orbits[i]] * (cosines[i] * x[at + 1] - sines[i] * x[at]);
        project(y, at, cosines[i], sines[i]);
        y[at] -= sines[i] * across;
        y[at + 1] += cosines[i] * across;
      }
      return true;
    },
    release: product.release,
  };
}
