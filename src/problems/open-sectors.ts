import type { Determinant } from "../../hamiltonians/determinants/determinant.ts";
import { isTie } from "../../hamiltonians/determinants/ties.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import { describeLabels, type SectorPlan, totalOf } from "../../hamiltonians/symmetry/sectors.ts";
import type { Operator } from "../../solvers/matrices/operator.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { quoted } from "../config/spellings.ts";
import { descentPlace } from "./descent-sector.ts";
import type { OpenSector } from "./problem.ts";

export function referenceOf({ solver }: Input, hamiltonian: Hamiltonian): Determinant | null {
  if (!solver.referenceUp && !solver.referenceDown) return null;
  const orbitalsOf = (key: "referenceUp" | "referenceDown", electrons: number): number[] => {
    const names = solver[key] ?? [];
    const orbitals = names.map((name) => hamiltonian.orbitals.orbitalNamed(name));
    if (names.length !== electrons || new Set([-1, ...orbitals]).size !== electrons + 1) {
      const example = quoted(hamiltonian.orbitalNames[0]);
      throw new InputError(
        `solver.${key} = ${quoted(names)}: give ${electrons} different orbitals, each like ${example}.`,
      );
    }
    return orbitals.sort((a, b) => a - b);
  };
  return {
    up: orbitalsOf("referenceUp", hamiltonian.up),
    down: orbitalsOf("referenceDown", hamiltonian.down),
  };
}

export const byReferenceEnergy = (a: OpenSector, b: OpenSector): number =>
  isTie(a.referenceEnergy, b.referenceEnergy) ? 0 : a.referenceEnergy - b.referenceEnergy;

/** The most promising first. `preferred` is the total label that stands for those equivalent to it, where no reference is given. */
export function openSectors(
  input: Input,
  hamiltonian: Hamiltonian,
  given: Determinant | null,
  preferred?: number,
): OpenSector[] {
  const givenTotal = given ? totalOf(hamiltonian.orbitals, given) : undefined;
  const references = new Map(given ? [[givenTotal, given]] : []);
  // The sector in hand is asked for several times, and no other is kept.
  let latest: { plan: SectorPlan; operator: WeakRef<Operator> } | null = null;
  const opened = (plan: SectorPlan): OpenSector & { total: number } => {
    const reference = references.get(plan.total) ?? hamiltonian.reference(plan.total);
    references.set(plan.total, reference);
    const place = { hamiltonian, plan, reference };
    return {
      ...plan,
      place,
      isComplex: plan.siteSymmetry?.isComplex ?? false,
      isDiagonal: hamiltonian.isDiagonal,
      isMirrored: false,
      referenceEnergy: hamiltonian.energyOf(reference),
      keepsStart: reference === given,
      open(unpackLength) {
        const operator =
          (latest?.plan === plan && latest.operator.deref()) ||
          hamiltonian.open(plan, reference, unpackLength);
        latest = { plan, operator: new WeakRef(operator) };
        return operator;
      },
    };
  };
  const sectors = hamiltonian
    .sectors(input.sector, givenTotal ?? preferred)
    .map(opened)
    .sort(byReferenceEnergy);
  if (givenTotal !== undefined && sectors.every(({ total }) => total !== givenTotal)) {
    const key = input.sector.momentum ? "momentum" : input.sector.irrep === undefined ? "spinFlip" : "irrep";
    const own = describeLabels(hamiltonian.plainSector(givenTotal).labels);
    throw new InputError(
      `sector.${key} = ${quoted(input.sector[key])}: the reference has ${own}; change one of them.`,
    );
  }
  if (input.solver.method === "auto") return sectors;
  const first = sectors.filter((sector) =>
    given ? sector.total === givenTotal : byReferenceEnergy(sector, sectors[0]) === 0,
  );
  const starts = new Map(first.map(({ total }) => [total, references.get(total) as Determinant]));
  const { plan, reference } = descentPlace(input, hamiltonian, starts, given !== null);
  references.set(plan.total, reference);
  return [opened(plan)];
}
