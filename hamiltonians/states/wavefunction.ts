// Reading a vector as amplitudes of determinants.
import type { Determinant } from "../determinants/determinant.ts";
import { isTie } from "../determinants/ties.ts";
import type { SectorOperator } from "../products/sector.ts";

/** Among the determinants whose diagonal entry is `lowest`, the one with most weight in x; null if none has any. */
export function heaviestReference(
  sector: SectorOperator,
  x: Float64Array,
  lowest: number,
): Determinant | null {
  let best = { up: 0, down: 0, size: 0 };
  sector.basis.forEach((j, up, down, norm) => {
    const size = Math.abs(x[j]) * norm;
    if (size > best.size && isTie(sector.hamiltonian.energy(up, down), lowest)) best = { up, down, size };
  });
  return best.size > 0 ? sector.basis.determinantOf(best.up, best.down) : null;
}

/** The determinants of largest amplitude, the largest first. */
export function leadingDeterminants(
  sector: SectorOperator,
  x: Float64Array,
  count: number,
): (Determinant & { amplitude: number })[] {
  const { basis } = sector;
  const { upImages, downImages, symmetry } = basis.layout;
  let [found, cut] = [[] as { up: number; down: number; size: number }[], 0];
  const keepLargest = (): void => {
    found = found.sort((a, b) => b.size - a.size).slice(0, count);
    cut = found[count - 1]?.size ?? 0;
  };
  if (count > 0)
    basis.forEach((j, up, down, norm) => {
      const size = Math.abs(x[j]) * norm;
      if (size > cut && found.push({ up, down, size }) >= 4 * count) keepLargest();
    });
  keepLargest();
  const members = found.flatMap(({ up, down }) => {
    const images = upImages.map((_, g) => [upImages[g][up] >> 1, downImages[g][down] >> 1]);
    const all = symmetry.spinFlip ? [...images, ...images.map((pair) => pair.toReversed())] : images;
    return [...new Map(all.map((pair) => [pair.join(), pair])).values()];
  });
  return members.slice(0, count).map(([up, down]) => ({
    ...sector.basis.determinantOf(up, down),
    amplitude: x[basis.locate(up, down)] * basis.norm,
  }));
}
