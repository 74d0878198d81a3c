import { InputError } from "../../solvers/runtime/input-error.ts";
import { molecularTerms } from "../operators/integral-terms.ts";
import { type Integrals, kindOf, withFrozenCore } from "../operators/integrals.ts";
import { fockEnergies, lowestDeterminant } from "../operators/reference.ts";
import type { Spin } from "../operators/terms.ts";
import { TermModel } from "../products/general/hamiltonian.ts";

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

/** Programs count irreps from 1 or from 0, and PySCF adds tens for linear molecules. Null if no reading fits the integrals. */
function labelsOf({ integrals, irreps }: Molecule): { labels: number[]; first: number } | null {
  const given = irreps ?? new Array<number>(integrals.orbitals).fill(1);
  const readings = [
    { labels: given.map((irrep) => irrep - 1), first: 1 },
    { labels: given.map((irrep) => irrep % 10), first: 0 },
  ];
  return (
    readings.find(
      ({ labels }) => labels.every((label) => label >= 0 && label < 8) && keepsLabels(integrals, labels),
    ) ?? null
  );
}

/** The lowest orbitals that the lowest determinant fills. A down orbital stands at the place of an up one of its label. */
function coreAndActive(
  molecule: Molecule,
  labels: Int32Array,
  count: number,
): Record<"core" | "active", Record<Spin, number[]>> {
  const terms = molecularTerms(molecule.integrals, labels, molecule);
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

export function molecularModel(
  molecule: Molecule,
  frozenCore = 0,
): { model: TermModel; hasSymmetry: boolean } {
  const { integrals, up, down } = molecule;
  const reading = labelsOf(molecule);
  const labels = Int32Array.from(reading?.labels ?? new Int32Array(integrals.orbitals));
  const most = Math.min(up, down, integrals.orbitals - 1);
  if (frozenCore > most)
    throw new InputError(
      `model.frozenCore = ${frozenCore}: each frozen orbital holds two electrons, and one must stay active; give at most ${most}.`,
    );
  const frozen = frozenCore > 0 ? coreAndActive(molecule, labels, frozenCore) : null;
  const active = frozen?.active.up ?? [...labels.keys()];
  const terms = molecularTerms(
    frozen ? withFrozenCore(integrals, frozen.core, frozen.active) : integrals,
    Int32Array.from(active, (p) => labels[p]),
    { up: up - frozenCore, down: down - frozenCore },
  );
  return {
    model: new TermModel(
      terms,
      active.map((p) => p + 1),
      reading?.first ?? null,
    ),
    hasSymmetry: reading !== null,
  };
}
