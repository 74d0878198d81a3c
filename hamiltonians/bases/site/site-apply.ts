// Operators on a state of a space group's sector, into a sector of another filling or momentum.

import type { Team } from "../../../solvers/runtime/team.ts";
import type { Monomial } from "../../operators/operator-sum.ts";
import { batchesOf } from "../../operators/term-batches.ts";
import type { State } from "../basis.ts";
import { job } from "./apply-job.ts";
import type { SiteDeterminants } from "./site-determinants.ts";
import { RowSource } from "./source-rows.ts";

/**
 * Adds O|source⟩, all of which must lie in the target's sector, to the target's vector. No vector is unpacked. Over the
 * team's ranks both states are parts, and the call is collective.
 */
export async function addOnSites(
  terms: readonly Monomial[],
  source: State<SiteDeterminants>,
  target: State<SiteDeterminants>,
  team: Team,
): Promise<void> {
  const layouts = { source: source.basis.layout, target: target.basis.layout };
  const rowSource = new RowSource(source, team.ranks);
  for (const batch of batchesOf(terms, source.basis, target.basis)) {
    const loadedJob = team.load(job, { ...batch, ...layouts, y: target.vector });
    const upMatrices = Array.from(new Set(batch.upMatrix), (place) => batch.matrices[place]);
    const stringsOf = (a: number): number[] =>
      upMatrices.map((matrix) => matrix[layouts.target.up.orbitStart[a]] >> 1).filter((up) => up >= 0);
    for (const rows of rowSource.batches(layouts.target, { stringsOf }))
      await loadedJob.run(rows, rows.targets.length);
    loadedJob.release();
  }
}

/** The plain twin. It visits every determinant, and so gives the part in the target's sector of any O|source⟩. */
export function addOnSitesPlainly(
  terms: readonly Monomial[],
  source: State<SiteDeterminants>,
  { basis, vector }: State<SiteDeterminants>,
): void {
  for (const { coefficients, imaginaryParts, matrices, ...of } of batchesOf(terms, source.basis, basis)) {
    for (const [term, re] of coefficients.entries()) {
      for (const [up, fromUp] of matrices[of.upMatrix[term]].entries()) {
        for (const [down, fromDown] of matrices[of.downMatrix[term]].entries()) {
          if (fromUp < 0 || fromDown < 0) continue;
          const u = source.basis.amplitude(fromUp >> 1, fromDown >> 1, source.vector);
          const [v, im, sign] = [source.basis.imaginary, imaginaryParts[term], (-1) ** (fromUp + fromDown)];
          const j = basis.locate(up, down);
          for (let k = 0; k < basis.found; k++)
            vector[j + k] +=
              sign *
              (basis.weights[2 * k] * (re * u - im * v) + basis.weights[2 * k + 1] * (re * v + im * u));
        }
      }
    }
  }
}
