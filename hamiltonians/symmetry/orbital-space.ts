import type { Filling } from "../determinants/determinant.ts";
import type { Orbitals } from "../determinants/label-group.ts";
import type { SectorChoice, SectorPlan } from "./sectors.ts";

/** A momentum, a site's coordinates, or the number of a site or of a molecular orbital. */
export type OrbitalName = number[] | number;

/** The orbitals of a model, with the symmetry that sorts the states of any filling into sectors. */
export interface OrbitalSpace extends Orbitals {
  readonly names: OrbitalName[];
  /** Only packed words have it: which fillings share their sectors. Elsewhere no two do. */
  readonly steps?: { joins(from: Filling, to: Filling): boolean; periodOf(up: number, down: number): number };
  /** Only packed words have it: what each site may hold. */
  readonly localSpace?: readonly ("any" | "single" | "spin")[];
  /** Gives -1 if no orbital has the name. */
  orbitalNamed(name: OrbitalName): number;
  /**
   * The sectors that are not empty. Spin flip sorts them if it `flipsSpin`, which needs up = down.
   * Those equivalent to the total label `preferred` are given with that label.
   */
  sectors(filling: Filling, flipsSpin: boolean, choice: SectorChoice, preferred?: number): SectorPlan[];
  /** Where momentum is no total label: all states of a momentum that holds some, with a spin flip or 0. */
  momentumSector?(filling: Filling, momentum: number[], spinFlip: number): SectorPlan;
  /** All determinants of one total label. */
  plainSector(filling: Filling, total: number): SectorPlan;
  /** Where the sites are constrained or H changes the filling: see `fillingsJoinedTo`. */
  fillingsLike?(filling: Filling): Filling[];
}

/** All fillings that H joins to this one and that the orbitals can hold. There may be none. */
export function fillingsJoinedTo(space: OrbitalSpace, { up, down }: Filling): Filling[] {
  const isHeld = Math.min(up, down) >= 0 && Math.max(up, down) <= space.names.length;
  return space.fillingsLike?.({ up, down }) ?? (isHeld ? [{ up, down }] : []);
}
