// The sector in which an operator O leaves a state. An operation with Û ψ = exp(2πi χ) ψ and Û O Û⁻¹ = exp(2πi λ) O has
// Û O ψ = exp(2πi (χ + λ)) O ψ. So these operations are the symmetry of a sector in which all of O ψ lies.
import type { Filling } from "../../determinants/determinant.ts";
import type { OrbitalSpace } from "../orbital-space.ts";
import type { SectorPlan } from "../sectors.ts";
import { componentsOf, type SiteOperation, type SiteSymmetry } from "../site-symmetry.ts";
import { SectorCounter } from "../symmetry.ts";
import { cosine, reduced } from "../turns.ts";
import { SiteGroup } from "./site-group.ts";
import { SiteSpace } from "./site-space.ts";
import { Traces } from "./traces.ts";

/** Û, or Û after complex conjugation. */
export interface Operation extends SiteOperation {
  conjugates?: boolean;
}

/** An operation that keeps the states of a sector, with their χ in turns. */
export interface OwnOperation extends Operation {
  character: number;
}

/** What O does to the quantum numbers. */
export interface Change {
  filling: Filling;
  total: number;
  /** The spin flip of O ψ, or 0 if it has none. */
  spinFlip: number;
  /** λ in turns, or null if the operation does not keep O up to a phase. */
  eigenphase(operation: OwnOperation): number | null;
}

export const withConjugates = <T extends Operation>(operations: T[]): T[] => [
  ...operations,
  ...operations.map((operation) => ({ ...operation, conjugates: true })),
];

export const withoutPhases = (sites: Int32Array): SiteOperation => ({
  sites,
  phases: new Float64Array(sites.length),
});

/** The operations that keep the states of a sector. On sites a real state is also its own conjugate. */
export function operationsOf({ siteSymmetry, symmetry }: SectorPlan): OwnOperation[] {
  if (!siteSymmetry)
    return symmetry.permutations.map((sites, g) => ({
      ...withoutPhases(sites),
      character: symmetry.characters[g] < 0 ? 0.5 : 0,
    }));
  const { operations, characters, conjugates } = siteSymmetry;
  const own = operations.map((each, g) => ({ ...each, conjugates: conjugates[g], character: characters[g] }));
  return componentsOf(siteSymmetry) === 1 ? withConjugates(own) : own;
}

/** The sector on sites whose states these operations keep. If conjugation alone is among them, the states are real. */
export function siteSectorOf(
  space: OrbitalSpace,
  filling: Filling,
  keeping: OwnOperation[],
  spinFlip: number,
): SectorPlan {
  const isReal = keeping.some(({ conjugates, sites }) => conjugates && sites.every((to, p) => to === p));
  const unitary = keeping.filter(({ conjugates }) => !conjugates);
  const [group, turns] = [new SiteGroup(unitary), Float64Array.from(unitary, ({ character }) => character)];
  const counter = space instanceof SiteSpace ? space.counterOf(group, filling) : null;
  const used = isReal || counter?.conjugates === false ? unitary : keeping;
  const siteSymmetry: SiteSymmetry = {
    operations: used.map(({ sites, phases }) => ({ sites, phases })),
    characters: used.map(({ character }) => character),
    conjugates: used.map(({ conjugates }) => conjugates === true),
    spinFlip,
    isComplex: !isReal && used.length === unitary.length,
  };
  const character = { elements: group.elements, generators: [], turns };
  const dimension = (counter ?? new Traces(group, filling)).dimension(character, spinFlip);
  const plain = space.plainSector(filling, 0);
  return {
    ...plain,
    labels: { momentum: null, irrep: null, spinFlip: spinFlip || null, dimension },
    symmetry: { ...plain.symmetry, spinFlip },
    siteSymmetry,
  };
}

/** Its dimension may be 0. A `counter` that is kept saves time over many calls. */
export function sectorAfter(
  space: OrbitalSpace,
  plan: SectorPlan,
  { filling, total, spinFlip, eigenphase }: Change,
  counter = new SectorCounter(space),
): SectorPlan {
  const keeping = operationsOf(plan).flatMap((operation) => {
    const phase = eigenphase(operation);
    return phase === null ? [] : { ...operation, character: reduced(operation.character + phase) };
  });
  if (plan.siteSymmetry) return siteSectorOf(space, filling, keeping, spinFlip);
  const symmetry = {
    permutations: keeping.map(({ sites }) => sites),
    characters: keeping.map(({ character }) => Math.sign(cosine(character))),
    spinFlip,
  };
  const [plain, dimension] = [space.plainSector(filling, total), counter.dimension(filling, total, symmetry)];
  return { ...plain, labels: { ...plain.labels, dimension }, symmetry };
}
