// The two sublattices of a bipartite cluster.
import { type Cluster, isCubic } from "./cluster.ts";
import { crystalOf, foldBonds, unitCellOf } from "./crystal.ts";
import { displacementOf } from "./unit-cell.ts";

/**
 * ±1 by site: (-1)^(x + y + z) in the cubic geometry. Any other cluster has them only if its shortest hoppings connect
 * it, and each joins the two signs.
 */
export function staggeredSigns(cluster: Cluster): number[] | null {
  const [crystal, unitCell] = [crystalOf(cluster), unitCellOf(cluster)];
  if (isCubic(cluster)) return crystal.cells.map((cell) => (-1) ** cell.reduce((sum, value) => sum + value));
  const { hoppings = [] } = unitCell;
  const lengths = hoppings.map((bond) => Math.hypot(...displacementOf(unitCell, bond)));
  const least = lengths.reduce((best, length) => (length > 0 ? Math.min(best, length) : best), Infinity);
  const bonds = foldBonds(
    crystal,
    hoppings.filter((_, i) => Math.abs(lengths[i] / least - 1) < 1e-3),
  );
  const signs = new Array<number>(crystal.cells.length * crystal.positions.length).fill(0).with(0, 1);
  const reached = [0];
  for (const site of reached) {
    for (const { from, to } of bonds.filter((bond) => bond.from === site || bond.to === site)) {
      const other = from + to - site;
      if (signs[other] === signs[site]) return null;
      if (signs[other] === 0) reached.push(other);
      signs[other] = -signs[site];
    }
  }
  return reached.length === signs.length ? signs : null;
}
