// H is real in plane waves, so the real part of an eigenstate is one too. This is its weight.
//
// It follows from S = Σ ψ(p, q)², which is ⟨Θψ|ψ⟩ for the conjugation Θ that keeps each plane wave. On sites Θ is the
// inversion with complex conjugation.

import type { Determinant } from "../../determinants/determinant.ts";
import { orbitalsOf } from "../../determinants/strings.ts";
import type { Lattice } from "../../lattices/lattice.ts";
import { Sites } from "../../lattices/sites.ts";
import type { Complex } from "../../operators/operator-sum.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";
import { cosine, isWhole, sine } from "../../symmetry/turns.ts";
import { waveTurns } from "./fourier.ts";
import { moveString } from "./operations.ts";
import type { WaveColumns } from "./wave-columns.ts";

/** The twist gives a phase to a site whose opposite lies in another cell. */
function inversionOf(lattice: Lattice): SiteOperation {
  const [all, [wave]] = [new Sites(lattice.cell), waveTurns(lattice)];
  const toOpposite = (r: number[]): number[] => r.map((value) => -2 * value);
  const sites = Int32Array.from(all.positions, (r, site) => all.step(site, toOpposite(r)).to);
  return { sites, phases: wave.map((turns, site) => turns + wave[sites[site]]) };
}

/** The terms of one orbit of up strings are equal, as long as Θ keeps the sector. */
function sumOfSquares({
  source: { basis, vector, hamiltonian },
  upOrbits,
  downStrings,
}: WaveColumns): Complex {
  const inversion = inversionOf(hamiltonian.orbitals.lattice);
  const { size, electrons } = downStrings;
  const [images, moved] = [new Int32Array(size), new Int32Array(electrons)];
  const [cosines, sines, re, im, otherRe, otherIm] = Array.from({ length: 6 }, () => new Float64Array(size));
  downStrings.ranking.forEach((occupied) => {
    const [d, turns] = [basis.downStrings.indexOf(occupied), moveString(inversion, occupied, moved)];
    images[d] = basis.downStrings.indexOf(moved);
    cosines[d] = cosine(-turns);
    sines[d] = sine(-turns);
  });
  const [sum, image] = [[0, 0] as Complex, new Int32Array(hamiltonian.up)];
  for (const [orbit, row] of upOrbits.rows.entries()) {
    const turns = -moveString(inversion, Int32Array.from(orbitalsOf(basis.upStrings, row)), image);
    basis.readRow(row, vector, re, im);
    basis.readRow(basis.upStrings.indexOf(image), vector, otherRe, otherIm);
    let rowRe = 0;
    let rowIm = 0;
    for (let d = 0; d < size; d++) {
      const u = re[d] * otherRe[images[d]] - im[d] * otherIm[images[d]];
      const v = re[d] * otherIm[images[d]] + im[d] * otherRe[images[d]];
      rowRe += cosines[d] * u - sines[d] * v;
      rowIm += cosines[d] * v + sines[d] * u;
    }
    sum[0] += upOrbits.lengths[orbit] * (cosine(turns) * rowRe - sine(turns) * rowIm);
    sum[1] += upOrbits.lengths[orbit] * (cosine(turns) * rowIm + sine(turns) * rowRe);
  }
  return sum;
}

/** The weight of the real part of the state times a `phase` that makes one amplitude real. `sample` is any determinant of its momentum. */
export function realWeight(columns: WaveColumns, sample: Determinant, [re, im]: Complex): number {
  const strings = [sample.up, sample.down].map((occupied) => Int32Array.from(occupied));
  const keepsSector = columns.operations.every((operation) => {
    const [up, down] = strings.map((occupied) => moveString(operation, occupied, occupied.slice()));
    return operation.conjugates || isWhole(2 * (up + down - operation.character));
  });
  // With a complex character the conjugate state lies in another sector, and the two parts weigh the same.
  if (!keepsSector) return 0.5;
  // In a real space the inversion is among the operations, with or without conjugation, so all amplitudes have one phase.
  if (!columns.source.basis.symmetry.isComplex) return 1;
  const [sumRe, sumIm] = sumOfSquares(columns);
  return (1 + (re * re - im * im) * sumRe - 2 * re * im * sumIm) / 2;
}
