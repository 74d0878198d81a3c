// The basis in which an operator leaves a state.

import type { Filling } from "../../determinants/determinant.ts";
import { StringSet } from "../../determinants/string-set.ts";
import type { StringCollector } from "../../determinants/string-table.ts";
import type { Strings } from "../../determinants/strings.ts";
import { changeBy, refuseTerm } from "../../operators/checks.ts";
import { climb, laddersOf } from "../../operators/ladder-matrix.ts";
import type { NormalTerm } from "../../operators/normal-order.ts";
import type { Ladder } from "../../operators/operator-sum.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorChoice, SectorPlan } from "../../symmetry/sectors.ts";
import type { StringBasis, StringPair } from "../string-basis.ts";
import { everyAmplitude, fillingAfter, requireRoom, stringBytes } from "../string-basis.ts";
import { DeterminantList } from "./determinant-list.ts";
import { type LaidOutState, type Layout, layoutBytes, wholeLayout } from "./layout.ts";

/** About what a listed determinant takes while its basis is built. */
const LISTED_BYTES = 48;

/** What a `LabelledBasis` is made of. */
interface BasisParts {
  sector: SectorPlan;
  strings: StringPair;
  layout: Layout;
}

function totalAfter(terms: NormalTerm[], { space, sector }: StringBasis): number {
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

/** For each source string, the provisional index of the string that the operators lead to, or -1. */
function reachedStrings(ladders: Ladder[], source: Strings, collector: StringCollector): Int32Array {
  return new Int32Array(source.size).map((_, s) => {
    const bits = source.bits.slice(s * source.words, (s + 1) * source.words);
    return climb(bits, ladders) < 0 ? -1 : collector.add(bits, 0);
  });
}

/** On sparse storage: just the determinants that the terms reach. */
function reachedBasis(
  terms: NormalTerm[],
  state: LaidOutState,
  filling: Filling,
  sector: SectorPlan,
): BasisParts {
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
    for (const [up, down] of everyAmplitude(state.basis.read(state)))
      if (ups[up] >= 0 && downs[down] >= 0) list.add(ups[up], downs[down]);
  }
  const { strings, layout: listed } = list.arrange();
  return { sector, strings: { upStrings: strings.up, downStrings: strings.down }, layout: listed };
}

/** Refuses a sector that does not fit with so many vectors. */
export function wholeInMemory(
  space: OrbitalSpace,
  filling: Filling,
  sector: SectorPlan,
  vectors: number,
): BasisParts {
  const { dimension } = sector.labels;

  requireRoom(
    dimension,
    (8 * vectors + layoutBytes(sector.symmetry)) * dimension + stringBytes(space, filling),
  );
  const upStrings = new StringSet(space, filling.up);
  const strings = {
    upStrings,
    downStrings: filling.up === filling.down ? upStrings : new StringSet(space, filling.down),
  };
  return { sector, strings, layout: wholeLayout(space, sector, strings) };
}

/** It has the state's storage. */
export function targetOf(
  terms: NormalTerm[],
  state: LaidOutState,
  choice: SectorChoice,
  vectors: number,
): BasisParts {
  const { space, storage } = state.basis;
  const filling = fillingAfter(terms, state.basis);
  const sector = chosenSector(space, filling, choice, () => totalAfter(terms, state.basis));
  if (storage === "sparse") return reachedBasis(terms, state, filling, sector);
  return wholeInMemory(space, filling, sector, vectors);
}
