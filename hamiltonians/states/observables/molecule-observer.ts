// A molecule's density matrices. docs/observables.md gives their order of indices.

import { diagonalise } from "../../../solvers/matrices/small-matrices.ts";
import { sharesOrbitals } from "../../operators/terms-of.ts";
import type { Hamiltonian } from "../../products/hamiltonian.ts";
import type { TwoBodyVisitor } from "../densities/densities.ts";
import { completeDemand, type Observer } from "./observer.ts";

/** With the last index running fastest. */
export interface Tensor {
  shape: number[];
  values: Float64Array;
}

export interface MoleculeDensities {
  /** Falling; for unrestricted orbitals, those of spin up and then those of spin down. */
  naturalOccupations: number[];
  oneBody: Tensor;
  /** Null unless it was asked for. */
  twoBody: Tensor | null;
}

export function moleculeObserver(
  { terms, orbitals }: Hamiltonian,
  withTwoBody: boolean,
): Observer<MoleculeDensities> {
  const [n, isSummed] = [terms.orbitals, sharesOrbitals(terms)];
  const oneBody = new Float64Array((isSummed ? 1 : 2) * n * n);
  const length = withTwoBody ? (isSummed ? 1 : 3) * n ** 4 : 0;
  let twoBody: Float64Array | null = null;
  return {
    demand: completeDemand(orbitals),
    bytes: 8 * length + 100 * n * n,
    add({ weight }, densities) {
      for (const [block, spin] of (["up", "down"] as const).entries())
        for (let pair = 0; pair < n * n; pair++)
          oneBody[(isSummed ? 0 : block * n * n) + pair] +=
            weight * densities.oneBody(spin, Math.floor(pair / n), pair % n);
      if (!withTwoBody) return;
      const values = twoBody ?? new Float64Array(length);
      twoBody = values;
      const into =
        (block: number): TwoBodyVisitor =>
        (p, q, r, s, share) => {
          values[((((isSummed ? 0 : block) * n + q) * n + p) * n + s) * n + r] += weight * share;
        };
      const cross = into(1);
      densities.visitSame("up", into(0));
      densities.visitSame("down", into(2));
      densities.visitCross(cross);
      if (isSummed) densities.visitCross((p, q, r, s, share) => cross(r, s, p, q, share));
    },
    report() {
      const rows = Array.from({ length: oneBody.length / n }, (_, p) =>
        Array.from(oneBody.subarray(p * n, (p + 1) * n)),
      );
      const blocks = isSummed ? [rows] : [rows.slice(0, n), rows.slice(n)];
      return {
        naturalOccupations: blocks.flatMap((block) => diagonalise(block).values.toReversed()),
        oneBody: { shape: [...(isSummed ? [] : [2]), n, n], values: oneBody },
        twoBody: twoBody && { shape: [...(isSummed ? [] : [3]), n, n, n, n], values: twoBody },
      };
    },
  };
}
