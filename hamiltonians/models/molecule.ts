// A molecule, from its integrals over orbitals:
//
//   H = E₀ + Σ h(p, q) c†(p, σ) c(q, σ) + ½ Σ (pq|rs) c†(p, σ) c†(r, τ) c(s, τ) c(q, σ)
//
// A frozen core goes into E₀ and h.

import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Filling } from "../determinants/determinant.ts";
import { integralTerms } from "../operators/integral-terms.ts";
import { type Integrals, kindOf, withFrozenCore } from "../operators/integrals.ts";
import { fockEnergies, lowestDeterminant } from "../operators/reference.ts";
import type { Spin } from "../operators/terms.ts";
import { bareModel, type Model } from "./model.ts";

/** An integral that the irreps forbid may be this large, as noise. It then changes an energy by about its square. */
const SYMMETRY_NOISE = 1e-7;

export interface Molecule {
  integrals: Integrals;
  /** By orbital, as the file numbers them; null if it does not. */
  irreps: number[] | null;
  up: number;
  down: number;
}

function keepsLabels({ orbitals: n, oneBody, twoBody }: Integrals, labels: number[]): boolean {
  let keeps = Object.values(oneBody).every((h) =>
    h.every(
      (value, pair) => Math.abs(value) <= SYMMETRY_NOISE || labels[pair % n] === labels[Math.floor(pair / n)],
    ),
  );
  for (const block of new Set(Object.values(twoBody))) {
    block.visit((p, q, r, s, value) => {
      if (labels[p] ^ labels[q] ^ labels[r] ^ labels[s] && Math.abs(value) > SYMMETRY_NOISE) keeps = false;
    });
  }
  return keeps;
}

/** One reading of a file's irreps: the label of each orbital, and the number of the totally symmetric irrep. */
export interface Numbering {
  labels: number[];
  first: number;
}

/** The readings that fit the integrals. Molpro counts irreps from 1. PySCF counts from 0, and adds tens for linear molecules. */
function numberingsOf({ integrals, irreps }: Molecule): Numbering[] {
  const given = irreps ?? new Array<number>(integrals.orbitals).fill(1);
  const readings = [
    { labels: given.map((irrep) => irrep - 1), first: 1 },
    { labels: given.map((irrep) => irrep % 10), first: 0 },
  ];
  return readings.filter(
    ({ labels }) => labels.every((label) => label >= 0 && label < 8) && keepsLabels(integrals, labels),
  );
}

/** The lowest orbitals that the lowest determinant fills. A down orbital stands at the place of an up one of its label. */
function coreAndActive(
  molecule: Molecule,
  labels: Int32Array,
  count: number,
): Record<"core" | "active", Record<Spin, number[]>> {
  const terms = integralTerms(molecule.integrals, labels, molecule);
  const { up, down } = fockEnergies(terms, lowestDeterminant(terms));
  const { isRestricted } = kindOf(molecule.integrals);
  const all = [...labels.keys()];
  const core = all.toSorted((p, q) => up[p] - up[q] + (isRestricted ? down[p] - down[q] : 0)).slice(0, count);
  const active = all.filter((p) => !core.includes(p));
  if (isRestricted) return { core: { up: core, down: core }, active: { up: active, down: active } };
  const take = (pool: number[], p: number): number =>
    pool.splice(
      pool.findIndex((q) => labels[q] === labels[p]),
      1,
    )[0];
  const pool = all.toSorted((p, q) => down[p] - down[q]);
  const downCore = core.map((p) => take(pool, p));
  pool.sort((p, q) => p - q);
  return {
    core: { up: core, down: downCore },
    active: { up: active, down: active.map((p) => take(pool, p)) },
  };
}

/**
 * The molecule's electrons only decide which orbitals are its core. `filling` counts the others. The model uses the first
 * of the `numberings`, and no point group if there is none.
 */
export function molecularModel(
  molecule: Molecule,
  frozenCore = 0,
): { model: Model; filling: Filling; numberings: Numbering[] } {
  const { integrals, up, down } = molecule;
  const numberings = numberingsOf(molecule);
  const reading = numberings.at(0);
  const labels = Int32Array.from(reading?.labels ?? new Int32Array(integrals.orbitals));
  const most = Math.min(up, down, integrals.orbitals - 1);
  if (frozenCore > most)
    throw new InputError(
      `model.frozenCore = ${frozenCore}: each frozen orbital holds two electrons, and one must stay active; give at most ${most}.`,
    );
  const frozen = frozenCore > 0 ? coreAndActive(molecule, labels, frozenCore) : null;
  const active = frozen?.active.up ?? [...labels.keys()];
  const activeIntegrals = frozen ? withFrozenCore(integrals, frozen.core, frozen.active) : integrals;
  return {
    model: {
      ...bareModel(active.map((p) => p + 1)),
      terms: [{ kind: "integrals", integrals: activeIntegrals }],
      irreps: { labels: Int32Array.from(active, (p) => labels[p]), first: reading?.first ?? null },
    },
    filling: { up: up - frozenCore, down: down - frozenCore },
    numberings,
  };
}
