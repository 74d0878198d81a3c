// The basis in which an operator leaves a state.
import { MAX_DIMENSION } from "../../solvers/matrices/operator.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { formatBytes, usableMemory } from "../../solvers/runtime/machine.ts";
import { allStrings, type Basis, wholeBasis } from "../bases/basis.ts";
import { DeterminantList } from "../bases/determinant-list.ts";
import { layoutBytes } from "../bases/layout.ts";
import type { Filling } from "../determinants/determinant.ts";
import { binomial } from "../determinants/ranking.ts";
import type { StringCollector } from "../determinants/string-table.ts";
import type { Strings } from "../determinants/strings.ts";
import { changeBy, refuseTerm } from "../operators/checks.ts";
import { climb, laddersOf } from "../operators/ladder-matrix.ts";
import type { NormalTerm } from "../operators/normal-order.ts";
import { type Ladder, SPINS } from "../operators/operator-sum.ts";
import type { OrbitalSpace } from "../symmetry/orbital-space.ts";
import type { SectorChoice, SectorPlan } from "../symmetry/sectors.ts";
import type { State } from "./state.ts";
import { everyAmplitude, plainWavefunction } from "./wavefunction.ts";

/** About what a string takes in its tables, and a listed determinant while its basis is built. */
const [STRING_BYTES, LISTED_BYTES] = [64, 48];

function requireRoom(entries: number, bytes: number): void {
  if (entries > MAX_DIMENSION || bytes > usableMemory())
    throw new InputError(
      `operator: it leads to ${entries.toPrecision(3)} determinants, which need ${formatBytes(bytes)}; apply fewer terms, or name a sector.`,
    );
}

function fillingAfter(terms: NormalTerm[], { space, filling }: Basis): Filling {
  if (terms.length === 0) return filling;
  const [first, ...others] = terms.map((term) => changeBy(term, space));
  const stray = others.findIndex(({ up, down }) => up !== first.up || down !== first.down);
  if (stray >= 0)
    refuseTerm(
      terms[stray + 1].source,
      "leads to another filling than the first does; apply them one at a time",
    );
  const after = { up: filling.up + first.up, down: filling.down + first.down };
  for (const spin of SPINS)
    if (after[spin] < 0 || after[spin] > space.names.length)
      refuseTerm(
        terms[0].source,
        `would leave ${after[spin]} electrons of spin ${spin} in ${space.names.length} orbitals`,
      );
  return after;
}

function totalAfter(terms: NormalTerm[], { space, sector }: Basis): number {
  const labels = terms.map((term) => changeBy(term, space).label);
  const stray = labels.findIndex((label) => label !== labels[0]);
  if (stray >= 0)
    refuseTerm(
      terms[stray].source,
      "leads to another momentum or irrep than the first does; name the sector to project on",
    );
  return space.group.add(sector.total, labels[0] ?? 0);
}

/** Sorted by just the symmetries that the choice names. `totalLabel` is asked for only if the choice leaves that open. */
function chosenSector(
  space: OrbitalSpace,
  filling: Filling,
  choice: SectorChoice,
  totalLabel: () => number,
): SectorPlan {
  const { irrep, spinFlip } = choice;
  const hasMomenta = space.plainSector(filling, 0).labels.momentum !== null;
  const namesTotal = choice.momentum !== undefined || (!hasMomenta && irrep !== undefined);
  const reached = namesTotal ? null : space.plainSector(filling, totalLabel());
  if (reached && irrep === undefined && spinFlip === undefined) return reached;
  const momentum = choice.momentum ?? reached?.labels.momentum ?? undefined;
  const flipsSpin = spinFlip !== undefined && filling.up === filling.down;
  const [named] = space.sectors(filling, flipsSpin, { momentum, irrep, spinFlip });
  if (irrep !== undefined) return named;
  const plain = reached ?? space.plainSector(filling, named.total);
  return {
    ...plain,
    labels: { ...plain.labels, spinFlip: spinFlip ?? null },
    symmetry: { ...plain.symmetry, spinFlip: spinFlip ?? 0 },
  };
}

/** By source string, the provisional index of the string that the operators lead to, or -1. */
function reachedStrings(ladders: Ladder[], source: Strings, collector: StringCollector): Int32Array {
  return new Int32Array(source.size).map((_, s) => {
    const bits = source.bits.slice(s * source.words, (s + 1) * source.words);
    return climb(bits, ladders) < 0 ? -1 : collector.add(bits, 0);
  });
}

/** On sparse storage: just the determinants that the terms reach. */
function reachedBasis(terms: NormalTerm[], state: State, filling: Filling, sector: SectorPlan): Basis {
  const { space, upStrings, downStrings, layout } = state.basis;
  const inSector = terms.filter(
    (term) => space.group.add(state.basis.sector.total, changeBy(term, space).label) === sector.total,
  );
  const most = inSector.length * layout.kinds.length * layout.upImages.length;
  requireRoom(most, LISTED_BYTES * most);
  const list = new DeterminantList(space, filling, sector, most, sector.symmetry.spinFlip !== 0);
  for (const term of inSector) {
    const ups = reachedStrings(laddersOf(term, "up"), upStrings, list.collectors.up);
    const downs = reachedStrings(laddersOf(term, "down"), downStrings, list.collectors.down);
    for (const [up, down] of everyAmplitude(plainWavefunction(state)))
      if (ups[up] >= 0 && downs[down] >= 0) list.add(ups[up], downs[down]);
  }
  return list.arrange().basis;
}

/** Refuses a sector that does not fit with so many vectors. */
export function wholeBasisInMemory(
  space: OrbitalSpace,
  filling: Filling,
  sector: SectorPlan,
  vectors: number,
): Basis {
  const { dimension } = sector.labels;
  const strings = binomial(space.names.length, filling.up) + binomial(space.names.length, filling.down);
  requireRoom(dimension, (8 * vectors + layoutBytes(sector.symmetry)) * dimension + STRING_BYTES * strings);
  return wholeBasis(space, sector, allStrings(space, filling));
}

/** It has the state's storage. */
export function targetBasis(terms: NormalTerm[], state: State, choice: SectorChoice): Basis {
  const { space, storage } = state.basis;
  const filling = fillingAfter(terms, state.basis);
  const sector = chosenSector(space, filling, choice, () => totalAfter(terms, state.basis));
  if (storage === "sparse") return reachedBasis(terms, state, filling, sector);
  return wholeBasisInMemory(space, filling, sector, state.imaginary ? 2 : 1);
}
