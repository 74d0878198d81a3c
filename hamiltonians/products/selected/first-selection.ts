import { visitLargest } from "../../../solvers/matrices/named-state.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { FirstSelection } from "../../../solvers/selected-ci/selection.ts";
import { wordsFor } from "../../determinants/bitstring.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { lowDeterminants } from "../../determinants/low-determinants.ts";
import { forbids, orderOf } from "../../symmetry/symmetry.ts";
import { emptyList, type Place, SelectedSector } from "./selected-sector.ts";

/** So many low determinants are compared, to find the lowest on the diagonal. */
const POOL = 1024;

const knownPools = new WeakMap<Determinant, Determinant[]>();

/** Sectors of one total label share their reference, and so their pool. */
function poolOf({ hamiltonian, plan, reference }: Place, size: number): Determinant[] {
  const known = size === POOL && knownPools.get(reference);
  if (known) return known;
  const pool = lowDeterminants(hamiltonian, plan.total, size)
    .map((determinant) => ({ determinant, energy: hamiltonian.energyOf(determinant) }))
    .sort((a, b) => a.energy - b.energy)
    .map(({ determinant }) => determinant);
  if (size === POOL) knownPools.set(reference, pool);
  return pool;
}

/** The lowest diagonal entry among the determinants that the sector holds, or a guess at it. */
export function lowestDiagonal(place: Place): number {
  const { hamiltonian, plan, reference } = place;
  return hamiltonian.energyOf(
    [reference, ...poolOf(place, POOL)].find((determinant) => !forbids(plan.symmetry, determinant)) ??
      reference,
  );
}

/** The reference, about `low` low coordinates, and the largest of a saved state. */
export async function firstSelection(
  place: Place,
  { low, saved, most }: FirstSelection,
  team: Team,
): Promise<SelectedSector> {
  const { hamiltonian, plan, reference } = place;
  const words = wordsFor(hamiltonian.orbitalNames.length);
  // A symmetry may forbid all of the first few determinants.
  for (let wanted = low * orderOf(plan.symmetry); ; wanted = 4 * wanted + 4) {
    const seeds = wanted > 0 ? poolOf(place, Math.max(POOL, wanted)).slice(0, wanted) : [];
    if (wanted > 0 || !saved) seeds.push(reference);
    const list = emptyList(place, seeds.length + (saved ? Math.min(most, saved.count) : 0));
    const { up, down } = list.collectors;
    for (const seed of seeds) list.add(up.addOrbitals(seed.up), down.addOrbitals(seed.down));
    if (saved)
      visitLargest(saved, most, (row, column) =>
        list.add(up.add(saved.rowNames, row * words), down.add(saved.columnNames, column * words)),
      );
    const selection = (await SelectedSector.of(place, list, team)) as SelectedSector;
    if (selection.operator.dimension > 0) return selection;
  }
}
