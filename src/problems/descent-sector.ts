// The one sector in which a method of the paper runs, and the determinant that it starts from.
// It is sorted by just the symmetries that the config names, where `auto` uses all that there are.

import type { Determinant } from "../../hamiltonians/determinants/determinant.ts";
import { lowDeterminants } from "../../hamiltonians/determinants/low-determinants.ts";
import { isTie } from "../../hamiltonians/determinants/ties.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import { forbidsWord, nearConfigurations } from "../../hamiltonians/products/packed/references.ts";
import type { Place } from "../../hamiltonians/products/selected/selected-sector.ts";
import { isPacked } from "../../hamiltonians/spin/packed-theorems.ts";
import { describeLabels, type SectorPlan } from "../../hamiltonians/symmetry/sectors.ts";
import { forbidsOnSites } from "../../hamiltonians/symmetry/site-symmetry.ts";
import { forbids, SectorCounter } from "../../hamiltonians/symmetry/symmetry.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { quoted } from "../config/spellings.ts";

/** So many low determinants are tried for a reference, and then more. */
const POOLS = [1024, 16384];

function holds({ hamiltonian, plan: { symmetry, siteSymmetry }, reference }: Place): boolean {
  if (!siteSymmetry) return !forbids(symmetry, reference);
  return !(isPacked(hamiltonian)
    ? forbidsWord(hamiltonian, siteSymmetry, reference)
    : forbidsOnSites(siteSymmetry, reference));
}

/** Of a plan with no symmetry but its total label. */
function withSpinFlip(hamiltonian: Hamiltonian, plain: SectorPlan, spinFlip: number): SectorPlan {
  const symmetry = { ...plain.symmetry, spinFlip };
  const dimension = isPacked(hamiltonian)
    ? hamiltonian.orbitals.flipDimension(hamiltonian, spinFlip)
    : new SectorCounter(hamiltonian.orbitals).dimension(hamiltonian, plain.total, symmetry);
  return {
    ...plain,
    labels: { ...plain.labels, spinFlip, dimension },
    symmetry,
    ...(plain.siteSymmetry && { siteSymmetry: { ...plain.siteSymmetry, spinFlip } }),
  };
}

/** The sectors of one total label that have just the named symmetries. The choice is known to name some. */
function namedPlans({ sector }: Input, hamiltonian: Hamiltonian, total: number): SectorPlan[] {
  const [{ momentum, irrep, spinFlip }, { orbitals }] = [sector, hamiltonian];
  const plain = hamiltonian.plainSector(total);
  // A molecule's irrep is its total label.
  if (irrep !== undefined && plain.labels.irrep === null)
    return orbitals
      .sectors(hamiltonian, spinFlip !== undefined, sector)
      .filter((plan) => plan.total === total);
  if (momentum && orbitals.momentumSector)
    return [orbitals.momentumSector(hamiltonian, momentum, spinFlip ?? 0)];
  return [spinFlip === undefined ? plain : withSpinFlip(hamiltonian, plain, spinFlip)];
}

/** Whether every other determinant of the filling lies above the reference. Determinants of sites form no shells. */
function isClosedShell({ hamiltonian, plan, reference }: Place): boolean {
  if (plan.siteSymmetry) return false;
  const ofOtherTotals = Array.from({ length: hamiltonian.orbitals.group.size }, (_, total) => total)
    .filter((total) => total !== plan.total && hamiltonian.plainSector(total).labels.dimension > 0)
    .map((total) => hamiltonian.reference(total));
  const own = hamiltonian.energyOf(reference);
  return [...ofOtherTotals, ...lowDeterminants(hamiltonian, plan.total, POOLS[0])]
    .filter(({ up, down }) => `${up} ${down}` !== `${reference.up} ${reference.down}`)
    .map((determinant) => hamiltonian.energyOf(determinant))
    .every((energy) => energy > own && !isTie(energy, own));
}

/** The lowest determinant that the sector holds. A closed shell has no equal that could take its place. */
function otherReference(place: Place): Determinant | undefined {
  const { hamiltonian, plan } = place;
  for (const size of isClosedShell(place) ? [] : POOLS) {
    const low = isPacked(hamiltonian)
      ? nearConfigurations(hamiltonian, size)
      : lowDeterminants(hamiltonian, plan.total, size);
    const held = low
      .map((determinant) => ({ determinant, energy: hamiltonian.energyOf(determinant) }))
      .sort((a, b) => (isTie(a.energy, b.energy) ? 0 : a.energy - b.energy))
      .find(({ determinant }) => holds({ ...place, reference: determinant }));
    if (held) return held.determinant;
  }
  return undefined;
}

function unreachable({ sector, solver }: Input, place: Place, isGiven: boolean): InputError {
  const { plan } = place;
  const { symmetry, siteSymmetry } = plan;
  const withoutFlip = {
    ...plan,
    symmetry: { ...symmetry, spinFlip: 0 },
    siteSymmetry: siteSymmetry && { ...siteSymmetry, spinFlip: 0 },
  };
  const key = holds({ ...place, plan: withoutFlip })
    ? "spinFlip"
    : sector.irrep === undefined
      ? "momentum"
      : "irrep";
  return new InputError(
    `sector.${key} = ${quoted(sector[key])}: ${solver.method} starts from the ${isGiven ? "given " : ""}reference, ` +
      `whose own symmetry cannot reach ${describeLabels(plan.labels)}; ` +
      "give a referenceUp and a referenceDown that can, or choose the method auto.",
  );
}

/** `starts` has the total labels whose references are equally good, each with its own, the first choice first. */
export function descentPlace(
  input: Input,
  hamiltonian: Hamiltonian,
  starts: Map<number, Determinant>,
  isGiven: boolean,
): Place {
  const all = [...starts].flatMap(([total, reference]) =>
    namedPlans(input, hamiltonian, total).map((plan) => ({ hamiltonian, plan, reference })),
  );
  const places = all.filter(({ plan }) => !plan.siteSymmetry?.isComplex);
  if (places.length === 0) {
    const key = input.sector.irrep === undefined ? "momentum" : "irrep";
    throw new InputError(
      `sector.${key} = ${quoted(input.sector[key])}: ${describeLabels(all[0].plan.labels)} is a complex space, ` +
        `and ${input.solver.method} needs a real one; leave it out, or choose the method auto.`,
    );
  }
  const own = places.find(holds);
  if (own && own.plan.total === places[0].plan.total) return own;
  let best: Place | undefined;
  for (const place of isGiven ? [] : places) {
    const reference = holds(place) ? place.reference : otherReference(place);
    if (!reference) continue;
    const [energy, least] = [hamiltonian.energyOf(reference), best && hamiltonian.energyOf(best.reference)];
    if (least === undefined || (energy < least && !isTie(energy, least))) best = { ...place, reference };
  }
  if (!best) throw unreachable(input, places[0], isGiven);
  return best;
}
