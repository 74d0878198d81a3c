// The search of every Sz where H commutes with all of S. Each multiplet has a member at the least |Sz|, so only that is
// searched. If a level found there has a higher spin, its sectors are solved once more, with those of its other members.
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { fieldOnMultiplets } from "../../../hamiltonians/spin/conservation.ts";
import { isPacked } from "../../../hamiltonians/spin/packed-theorems.ts";
import { unlessLost } from "../../../solvers/search/sector-solver.ts";
import type { OpenSector, Problem } from "../../problems/problem.ts";
import { spatialKey } from "../../problems/spin-problem.ts";
import { spinIn } from "./level-total-spins.ts";
import { allListed, allToSave } from "./narrowing.ts";
import type { Outcome, Run, Runner } from "./outcome.ts";
import { searchSectors } from "./search.ts";

function szOf({ place }: OpenSector): number {
  const { up, down } = (place as Place).hamiltonian;
  return Math.abs(up - down) / 2;
}

/** It is the same for all members of a multiplet. */
function familyOf({ place }: OpenSector): string {
  const { hamiltonian, plan } = place as Place;
  return `${hamiltonian.up + hamiltonian.down} ${spatialKey(plan)}`;
}

/** A run of one sector, as a sweep has, and one whose spin flip is named, have only a part of each multiplet. */
function hasWholeMultiplets({ hamiltonian, source, sectors, input }: Problem): boolean {
  const keepsFilling = hamiltonian && isPacked(hamiltonian) && hamiltonian.orbitals.steps.keepsFilling;
  if (!source || !keepsFilling || input.solver.theorems === false || input.sector.spinFlip !== undefined)
    return false;
  const families = new Set(sectors.filter((sector) => szOf(sector) < 1).map(familyOf));
  return (
    sectors.every((sector) => families.has(familyOf(sector))) &&
    fieldOnMultiplets(source.model.terms, source.model.names.length) === 0
  );
}

function searchAmong<T>(
  run: Run,
  isKept: (sector: OpenSector) => boolean,
  read: (outcome: Outcome) => Promise<T>,
): Promise<T> {
  const { problem, resources, checkpointer, saved } = run;
  const { sectors } = problem;
  const narrowing = { sectors, kept: [...sectors.keys()].filter((index) => isKept(sectors[index])) };
  const narrowed: Run = {
    ...run,
    problem: { ...problem, sectors: sectors.filter(isKept) },
    saved: narrowing.kept.map((index) => saved[index]),
    checkpointer: {
      ...checkpointer,
      follow: (solved) => checkpointer.follow(() => allToSave(narrowing, solved())),
    },
  };
  return searchSectors(narrowed, ({ finding, ...outcome }) =>
    read({ ...outcome, finding: { ...finding, sectors: allListed(narrowing, finding.sectors, resources) } }),
  );
}

/** By family, the highest spin among the states that the result rests on. It is infinite where one cannot be measured. */
async function spinsOf(
  { problem }: Run,
  { finding, levels = [], multiplet }: Outcome,
): Promise<Map<string, number>> {
  const spins = new Map<string, number>();
  const left = problem.sectors.filter((_, index) => !finding.sectors[index].dropped);
  const unknown = new Map(left.map((sector) => [familyOf(sector), Infinity]));
  if (finding.degeneracy !== null && multiplet.length === 0) return unknown;
  for (const stateOf of new Set([...multiplet, ...levels])) {
    const state = stateOf && (await unlessLost(stateOf()));
    if (!state || typeof state === "string") return unknown;
    const family = familyOf(state.sector);
    spins.set(family, Math.max(spins.get(family) ?? 0, spinIn(state) ?? Infinity));
  }
  return spins;
}

export const searchMultiplets: Runner = async (run, read) => {
  if (!hasWholeMultiplets(run.problem)) return searchSectors(run, read);
  const first = await searchAmong(
    run,
    (sector) => szOf(sector) < 1,
    async (outcome) => {
      const { stopReason, degeneracy, levels } = outcome.finding;
      // Other members change only the count and the list of the levels.
      const isOpen = stopReason === "tolerance" && (degeneracy !== null || levels.length > 1);
      const spins = isOpen ? await spinsOf(run, outcome) : new Map<string, number>();
      if (spins.values().every((spin) => spin < 1)) return { value: await read(outcome) };
      const limit = run.monitor.limitReached(1);
      if (!limit) return spins;
      const finding = { ...outcome.finding, stopReason: limit, degeneracy: null };
      return { value: await read({ ...outcome, finding, multiplet: [] }) };
    },
  );
  if ("value" in first) return first.value;
  return searchAmong(
    { ...run, saved: [] },
    (sector) => szOf(sector) <= (first.get(familyOf(sector)) ?? -1),
    read,
  );
};
