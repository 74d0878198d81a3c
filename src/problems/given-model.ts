// What the reader of a config leaves of [model]. Nothing after it looks at the keys of that table.

import type { Filling } from "../../hamiltonians/determinants/determinant.ts";
import { isCubic } from "../../hamiltonians/lattices/cluster.ts";
import { cellOf } from "../../hamiltonians/lattices/lattice.ts";
import type { BasisName } from "../../hamiltonians/model-in-basis.ts";
import {
  countStates,
  FillingSteps,
  hasOnlySpins,
  occupanciesOf,
} from "../../hamiltonians/models/local-space.ts";
import type { Model } from "../../hamiltonians/models/model.ts";
import type { Monomial } from "../../hamiltonians/operators/operator-sum.ts";

/** Plain data, for workers. */
export interface GivenModel {
  model: Model;
  /** The basis that a result's determinants are in. */
  basis: BasisName;
  /** Those that the config leaves open, the least |Sz| first. They do not count a frozen core. */
  fillings: Filling[];
  /** Only where H changes the filling: the changes of which all are made. Each of `fillings` then stands for its class. */
  steps?: Filling[];
  /** Whether a filling may stand for its mirror image under spin flip, where H treats the spins alike. */
  foldsSpins: boolean;
  /** The orbitals that stay doubly occupied, outside the model. */
  frozenCore: number;
  /** What version 0.1.0 called a lattice's Hamiltonian, whose checkpoints must still open. */
  olderFingerprint?: string;
  /** Operators on sites by name, whose means over the ground level a result gives. */
  expectations?: Record<string, readonly Monomial[]>;
  warnings: string[];
}

export const hasExpectations = (given: GivenModel | null): boolean =>
  Object.keys(given?.expectations ?? {}).length > 0;

/** Every filling of so many sites, or every one with so many `electrons`. The least |Sz| comes first. */
export function everyFilling(sites: number, electrons?: number): Filling[] {
  const counts = Array.from({ length: sites + 1 }, (_, count) => count);
  return counts
    .flatMap((down) => (electrons === undefined ? counts : [electrons - down]).map((up) => ({ up, down })))
    .filter(({ up }) => up >= 0 && up <= sites)
    .sort((a, b) => Math.abs(a.up - a.down) - Math.abs(b.up - b.down));
}

/** The determinants of a filling, with those of all that H joins to it. */
export function statesLike({ model, steps = [] }: GivenModel, { up, down }: Filling): number {
  const occupancies = occupanciesOf(model.localSpace, model.names.length);
  const joined = FillingSteps.of(steps).classOf({ up, down }, occupancies);
  return joined.reduce((sum, filling) => sum + countStates(occupancies, filling), 0);
}

/** Empty for a Hubbard model that keeps its filling. */
function packingInWords({ model: { localSpace }, steps }: GivenModel): string {
  const occupancies = localSpace === "electrons" ? [] : localSpace;
  const spins = [...occupancies.keys()].filter((site) => occupancies[site] === "spin");
  return [
    occupancies.includes("single") && ", at most one to a site",
    spins.length > 0 &&
      (hasOnlySpins(localSpace) ? ", one fixed on each site" : `, one fixed on each of [${spins}]`),
    steps && ", whose fillings H mixes",
  ]
    .filter(Boolean)
    .join("");
}

/** What a checkpoint says of the vectors that fit it. The words are part of its format. */
export function spaceOf(given: GivenModel, filling: Filling): string {
  const { model, basis, fillings, steps } = given;
  const { names, cluster, irreps } = model;
  const [{ up, down }, totals] = [filling, new Set(fillings.map((own) => own.up + own.down))];
  const isOneTotal = totals.size === 1 && !steps?.some((step) => step.up + step.down !== 0);
  const electrons =
    fillings.length === 1 && !steps ? `${up}+${down}` : isOneTotal ? up + down : "any number of";
  const orbitals = irreps
    ? `${names.length} orbitals with the irreps ${irreps.labels.join("")}`
    : cluster && basis === "momentum"
      ? `the momenta of the cell ${JSON.stringify(cellOf(cluster.lattice))}`
      : `${names.length} sites${cluster ? ` up to [${names.at(-1)}]` : ""}`;
  const shape = !cluster || isCubic(cluster) ? "" : ` of a ${cluster.geometry ?? "written-out"} lattice`;
  return `${orbitals}${shape} with ${electrons} electrons${packingInWords(given)}`;
}
