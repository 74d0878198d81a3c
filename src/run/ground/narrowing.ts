// A search in some of the sectors that a config leaves open. Its result and its checkpoints still list them all.

import type { Narrowing } from "../../problems/problem.ts";
import type { Finding } from "../../results/result.ts";
import type { Resources } from "./resources.ts";
import type { SectorToSave } from "./saved-sector.ts";

/** The others are saved as not yet begun, so that a search of all can go on from the checkpoint too. */
export function allToSave(narrowing: Narrowing | undefined, solved: SectorToSave[]): SectorToSave[] {
  if (!narrowing || solved.length === 0) return solved;
  const unbegun = { dropped: false, record: null, history: null, open: () => null };
  return narrowing.sectors.map(
    ({ labels }, index) => solved[narrowing.kept.indexOf(index)] ?? { labels, ...unbegun },
  );
}

/** The others are listed as dropped. */
export function allListed(
  { sectors, kept }: Narrowing,
  solved: Finding["sectors"],
  { storage }: Resources,
): Finding["sectors"] {
  const unsolved = {
    energy: null,
    errorEstimate: null,
    converged: false,
    dropped: true,
    ...(storage === "sparse" && { pt2Energy: null, extrapolatedEnergy: null, extrapolationError: null }),
  };
  return sectors.map(
    ({ labels, multiplicity }, index) =>
      solved[kept.indexOf(index)] ?? { ...labels, multiplicity, ...unsolved },
  );
}
