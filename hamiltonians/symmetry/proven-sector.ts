// The sector of a unique ground state. Its character under an operation is the ratio of two amplitudes: a
// determinant's and its image's. Characters are compared, never names, so both bases are served alike.
import type { Filling } from "../determinants/determinant.ts";
import { permute } from "../determinants/strings.ts";
import { apply, type Matrix } from "../lattices/integer-matrix.ts";
import type { Lattice } from "../lattices/lattice.ts";
import { Sites } from "../lattices/sites.ts";
import type { SiteTerms } from "../operators/site-terms.ts";
import { MomentumSpace } from "./momentum-space.ts";
import type { OrbitalSpace } from "./orbital-space.ts";
import type { SectorPlan } from "./sectors.ts";
import type { SiteOperation } from "./site-symmetry.ts";
import { type KnownSigns, knownSignsOf, type Theorem } from "./theorems.ts";
import { cosine, isWhole } from "./turns.ts";

/** Û ψ = exp(2πi turns) ψ holds for the states of a sector. */
interface Condition {
  operation: SiteOperation;
  turns: number;
}

const turnsOfSign = (sign: number): number => (sign < 0 ? 0.5 : 0);

/** The ground state's, in turns. */
function characterOf({ determinant, signOf }: KnownSigns, { sites, phases }: SiteOperation): number {
  let turns = 0;
  const [up, down] = [determinant.up, determinant.down].map((string) => {
    const image = new Int32Array(string.length);
    turns += permute(Int32Array.from(string), sites, image) / 2;
    for (const p of string) turns += phases[p];
    return Array.from(image);
  });
  return turns + turnsOfSign(signOf(determinant) * signOf({ up, down }));
}

/** Symmetries are found to 12 digits, and so may miss a weaker bond, on whose sign a theorem still rests. */
function bondCheckOf({ sites: count, hopping }: SiteTerms): (operation: SiteOperation) => boolean {
  const bonds: { table: Float64Array; p: number; q: number }[] = [];
  for (const table of [hopping.up, hopping.down])
    for (let p = 0; p < count; p++)
      for (let q = 0; q < p; q++) if (table[p * count + q] !== 0) bonds.push({ table, p, q });
  return ({ sites, phases }) =>
    bonds.every(
      ({ table, p, q }) =>
        Math.sign(table[p * count + q]) * cosine(phases[p] - phases[q]) ===
        Math.sign(table[sites[p] * count + sites[q]]),
    );
}

/** Takes c†(r) to c†(r + step(r)), where c†(r + aᵢ) = exp(-2πi θᵢ) c†(r). */
function moving({ twist }: Lattice, cluster: Sites, step: (position: number[]) => number[]): SiteOperation {
  const images = cluster.positions.map((position, site) => cluster.step(site, step(position)));
  return {
    sites: Int32Array.from(images, ({ to }) => to),
    phases: Float64Array.from(images, ({ windings }) => -apply([twist], windings)[0]),
  };
}

/** A sector of the plane waves c†(k) = Σ exp(ik·r) c†(r), as conditions on sites. */
function conditionsInMomenta(space: MomentumSpace, electrons: number): (plan: SectorPlan) => Condition[] {
  const { lattice, pointGroup } = space;
  const cluster = new Sites(lattice.cell);
  const translations = lattice.cell.map((_, axis) =>
    moving(lattice, cluster, (position) => position.map((_, other) => Number(other === axis))),
  );
  const turning = (matrix: Matrix): SiteOperation =>
    moving(lattice, cluster, (position) => apply(matrix, position).map((x, axis) => x - position[axis]));
  const onSites = new Map(pointGroup.map(({ matrix, orbitals }) => [orbitals, turning(matrix)]));
  return ({ total, symmetry }) => [
    // A total momentum counts the twist once for each electron.
    ...translations.map((operation, axis) => ({
      operation,
      turns: -lattice.turns(total)[axis] - (electrons - 1) * lattice.turns(0)[axis],
    })),
    ...symmetry.permutations.map((permutation, g) => ({
      operation: onSites.get(permutation) as SiteOperation,
      turns: turnsOfSign(symmetry.characters[g]),
    })),
  ];
}

/** An operation that conjugates only fixes the phase of a state. */
const conditionsOnSites = ({ siteSymmetry }: SectorPlan): Condition[] =>
  siteSymmetry?.operations.flatMap((operation, g) =>
    siteSymmetry.conjugates[g] ? [] : { operation, turns: siteSymmetry.characters[g] },
  ) ?? [];

/** The place among `plans` of the sector that holds the ground state, or -1 unless one certainly does. */
export function provenSector(
  known: KnownSigns,
  terms: SiteTerms,
  space: OrbitalSpace,
  plans: SectorPlan[],
): number {
  const { up, down } = known.determinant;
  const conditionsOf =
    space instanceof MomentumSpace ? conditionsInMomenta(space, up.length + down.length) : conditionsOnSites;
  const hasSpinFlip = ({ symmetry: { spinFlip } }: SectorPlan): boolean =>
    spinFlip === 0 || spinFlip === known.signOf({ up, down }) * known.signOf({ up: down, down: up });
  const keepsBonds = bondCheckOf(terms);
  return plans.findIndex((plan) => {
    if (plan.multiplicity > 1 || !hasSpinFlip(plan)) return false;
    const conditions = conditionsOf(plan);
    return (
      conditions.every(({ operation, turns }) => isWhole(characterOf(known, operation) - turns)) &&
      conditions.every(({ operation }) => keepsBonds(operation))
    );
  });
}

/** What a theorem says of the ground state of a filling, which is unique. */
export interface KnownSectors {
  theorem: Theorem;
  /** Whether it holds at every filling, and not only at the one that it was found for. */
  coversFillings: boolean;
  /** Where it is known: that of the lowest level over all Sz, which is one multiplet. */
  totalSpin: number | null;
  /** The place of its sector among those of a filling, or -1 unless one certainly holds it. */
  placeAmong(plans: SectorPlan[], filling: Filling): number;
}

/** Null unless a theorem holds for these electrons. */
export function knownSectorsOf(
  terms: SiteTerms,
  at: Filling & { orbitals: OrbitalSpace },
): KnownSectors | null {
  const known = knownSignsOf(terms, at);
  return (
    known && {
      theorem: known.theorem,
      coversFillings: false,
      totalSpin: null,
      placeAmong: (plans) => provenSector(known, terms, at.orbitals, plans),
    }
  );
}
