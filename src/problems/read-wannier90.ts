// A unit cell whose hoppings and energies are in Wannier90's file. A result's `input` keeps the path, and not the bonds.
import { type CellHopping, isForward, isOnSite } from "../../hamiltonians/lattices/unit-cell.ts";
import { checkUnitCell } from "../../hamiltonians/models/check-unit-cell.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { headOf } from "../files/text.ts";
import { readWannier90, type WannierElement } from "../files/wannier90.ts";

const sizeOf = ({ value }: WannierElement): number => Math.hypot(...value);

const bondOf = ({ row, column, cell }: WannierElement) => ({ from: row, to: column, cell });

/** The element multiplies c†(0, row) c(R, column), which is the adjoint of what our -t multiplies. */
function hoppingOf(element: WannierElement, dimensions: number, path: string): CellHopping {
  const { cell, value, line } = element;
  if (cell.slice(dimensions).some((step) => step !== 0))
    throw new InputError(
      `${path}: line ${line}: a hopping of ${sizeOf(element).toPrecision(2)} along R = ${cell.join(" ")} leaves the ${dimensions}-dimensional ` +
        "model.unitCell; give it three vectors, or a cutoff above such hoppings.",
    );
  return {
    ...bondOf(element),
    cell: cell.slice(0, dimensions),
    t: value[1] === 0 ? -value[0] : [-value[0], value[1]],
  };
}

/** No eigenvalue of H(k) moves by more than the largest sum along a row of what is dropped. */
function droppedWarning(dropped: WannierElement[], bonds: number, cutoff: number): string {
  const largest = dropped.reduce((most, element) => Math.max(most, sizeOf(element)), 0);
  const sums = new Map<number, number>();
  for (const element of dropped)
    for (const orbital of [element.row, element.column])
      sums.set(orbital, (sums.get(orbital) ?? 0) + sizeOf(element));
  const bound = Math.max(...sums.values());
  // Rounded up, so that it stays a bound.
  const unit = 10 ** (Math.floor(Math.log10(bound)) - 2);
  return (
    `model.unitCell.cutoff = ${cutoff} dropped ${dropped.length} of the ${bonds} hoppings of a unit cell, the largest of size ` +
    `${largest.toPrecision(3)}. That moves no band by more than ${(Math.ceil(bound / unit - 1e-9) * unit).toPrecision(3)}.`
  );
}

/** Wannier90 may interpolate its own bands with the shifts of a second file, whose first line tells. */
function shiftWarnings(path: string): string[] {
  const shifts = path.replace(/_hr\.dat$/, "_wsvec.dat");
  const head = shifts === path ? "" : (headOf(shifts, 200)?.toString() ?? "");
  return /use_ws_distance=\.true\./.test(head) && !/write_ndegen_applied=\.true\./.test(head)
    ? [`${shifts} is not applied, so the bands may differ from Wannier90's between the points of its k mesh.`]
    : [];
}

/** The input with the file's bonds written out, or null if it has no such file. */
export function withWannier90(input: Input): { input: Input; warnings: string[] } | null {
  const given = input.model.unitCell;
  if (!given || (given.wannier90 ?? given.cutoff) === undefined) return null;
  const { wannier90: path, cutoff = 0, ...rest } = given;
  if (path === undefined)
    throw new InputError(
      `model.unitCell.cutoff = ${cutoff}: it is for the hoppings of wannier90; leave it out.`,
    );
  for (const key of ["hoppings", "energies"] as const)
    if (rest[key])
      throw new InputError(
        `model.unitCell.${key}: wannier90 takes its place; leave it out, and add your own by siteEnergies or terms.`,
      );
  if (input.model.kind === "heisenberg")
    throw new InputError(
      "model.unitCell.wannier90: a Heisenberg model has no hoppings; give its bonds, or another kind.",
    );
  const elements = readWannier90(path, rest.positions.length);
  const energies = rest.positions.map(() => 0);
  for (const element of elements) if (isOnSite(bondOf(element))) energies[element.row] = element.value[0];
  const bonds = elements.filter((element) => isForward(bondOf(element)) && sizeOf(element) > 0);
  const { kept = [], dropped } = Object.groupBy(bonds, (bond) =>
    sizeOf(bond) < cutoff ? "dropped" : "kept",
  );
  const unitCell = {
    ...rest,
    energies,
    hoppings: kept.map((bond) => hoppingOf(bond, rest.vectors.length, path)),
  };
  checkUnitCell(unitCell);
  const warnings = [
    ...(dropped ? [droppedWarning(dropped, bonds.length, cutoff)] : []),
    ...shiftWarnings(path),
  ];
  return { input: { ...input, model: { ...input.model, unitCell } }, warnings };
}
