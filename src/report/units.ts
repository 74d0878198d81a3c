// The units on the axes of figures.
import type { Input } from "../config/config.ts";
import type { Axis, Figure } from "../figures/figure.ts";

/** None where the couplings are in units that only the user knows. */
function unitOf({
  fcidump,
  matrix,
  unitCell,
  bonds = [],
  t = 1,
  kind,
  J = 1,
}: Input["model"]): string | null {
  if (fcidump) return "hartree";
  const isPlain = !matrix && !unitCell && bonds.every(([, , hopping = 1]) => hopping === 1);
  if (kind === "heisenberg") return isPlain && J === 1 ? "J" : null;
  return isPlain && t === 1 ? "t" : null;
}

/** Adds the unit of energy to the axes, if all these models have the same. */
export function inUnits(figures: Figure[], models: Input["model"][]): Figure[] {
  const [unit, ...others] = new Set(models.map(unitOf));
  if (!unit || others.length > 0) return figures;
  const labelled = (axis: Axis): Axis =>
    axis.measures
      ? { ...axis, label: `${axis.label} ${axis.measures === "time" ? "×" : "/"} ${unit}` }
      : axis;
  return figures.map((figure) => ({ ...figure, x: labelled(figure.x), y: labelled(figure.y) }));
}
