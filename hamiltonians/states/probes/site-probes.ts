// Probes in the site basis, under a space group or the automorphisms of a graph.
import type { SiteHamiltonian } from "../../products/site/hamiltonian.ts";
import { SiteSector } from "../../products/site/site-sector.ts";
import { SiteTables, siteTableBytes } from "../../products/site/site-tables.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import { componentsOf, type SiteOperation, type SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { SiteGroup } from "../../symmetry/sites/site-group.ts";
import { Traces } from "../../symmetry/sites/traces.ts";
import { isWhole, reduced } from "../../symmetry/turns.ts";
import { addOnSites } from "../site-apply.ts";
import type { SiteState } from "../source-rows.ts";
import {
  eigenpartsOf,
  eigenphaseOf,
  fillingAfter,
  type Operation,
  type Probe,
  spinFlipAfter,
  termsOfProbe,
} from "./probe.ts";
import { isFilling, type ProbeBasis, type ProbeTarget, type SectorVector } from "./probe-basis.ts";

const symmetryOf = ({ siteSymmetry }: SectorPlan): SiteSymmetry => siteSymmetry as SiteSymmetry;

const stateOf = ({ operator, vector }: SectorVector): SiteState => ({
  basis: (operator as SiteSector).basis,
  vector,
});

const withConjugates = <T extends Operation>(operations: T[]): T[] => [
  ...operations,
  ...operations.map((operation) => ({ ...operation, conjugates: true })),
];

/** A real state is also its own conjugate. */
function operationsOf(symmetry: SiteSymmetry): (Operation & { character: number })[] {
  const { operations, characters, conjugates } = symmetry;
  const own = operations.map((each, g) => ({ ...each, conjugates: conjugates[g], character: characters[g] }));
  return componentsOf(symmetry) === 1 ? withConjugates(own) : own;
}

const commute = (a: SiteOperation, b: SiteOperation): boolean =>
  a.sites.every(
    (image, p) =>
      b.sites[image] === a.sites[b.sites[p]] &&
      isWhole(a.phases[p] + b.phases[image] - b.phases[p] - a.phases[b.sites[p]]),
  );

/** They generate unitary operations that commute. A lattice lists its translations first, so those are all among them. */
function commutingOperations({ operations, conjugates }: SiteSymmetry): SiteOperation[] {
  const unitary = operations.filter((_, g) => !conjugates[g]);
  const [group, generators] = [new SiteGroup(unitary), [] as number[]];
  // What commutes with the generators commutes with their products, and those split a probe no further.
  let reached = new Set([0]);
  for (const g of group.elements) {
    if (reached.has(g) || !generators.every((h) => commute(unitary[g], unitary[h]))) continue;
    generators.push(g);
    reached = new Set(group.generatedBy(generators));
  }
  return generators.map((g) => unitary[g]);
}

/** Operations that differ by one of the state's own give the same image, so one of each coset is enough. */
function distinctEquivalences(plan: SectorPlan): SiteOperation[] {
  const { operations, conjugates } = symmetryOf(plan);
  const seen = new Set<string>();
  return (plan.siteEquivalences ?? []).filter(({ sites }) => {
    if (seen.has(sites.join())) return false;
    for (const [g, own] of operations.entries())
      if (!conjugates[g]) seen.add(own.sites.map((p) => sites[p]).join());
    return true;
  });
}

function symmetryAfter(probe: Probe, symmetry: SiteSymmetry): SiteSymmetry {
  const keeping = operationsOf(symmetry).flatMap((operation) => {
    const phase = eigenphaseOf(probe, operation);
    return phase === null ? [] : { ...operation, character: reduced(operation.character + phase) };
  });
  const isReal = keeping.some(
    ({ conjugates, sites }) => conjugates && sites.every((image, p) => image === p),
  );
  const used = keeping.filter(({ conjugates }) => !(isReal && conjugates));
  return {
    operations: used.map(({ sites, phases }) => ({ sites, phases })),
    characters: used.map(({ character }) => character),
    conjugates: used.map(({ conjugates }) => conjugates === true),
    spinFlip: spinFlipAfter(probe, symmetry.spinFlip),
    isComplex: !keeping.some(({ conjugates }) => conjugates),
  };
}

function targetOf(hamiltonian: SiteHamiltonian, plan: SectorPlan, probe: Probe): ProbeTarget | null {
  const [{ siteTerms, orbitals }, filling] = [hamiltonian, fillingAfter(probe, hamiltonian)];
  if (!isFilling(filling, siteTerms.sites)) return null;
  const siteSymmetry = symmetryAfter(probe, symmetryOf(plan));
  const { operations, characters, conjugates, spinFlip, isComplex } = siteSymmetry;
  const group = new SiteGroup(operations.filter((_, g) => !conjugates[g]));
  const turns = Float64Array.from(characters.filter((_, g) => !conjugates[g]));
  const character = { elements: group.elements, generators: [], turns };
  const dimension = new Traces(group, filling).dimension(character, spinFlip);
  if (dimension === 0) return null;
  const sector: SectorPlan = {
    ...orbitals.plainSector(filling, 0),
    labels: { momentum: null, irrep: null, spinFlip: spinFlip || null, dimension },
    symmetry: { ...plan.symmetry, spinFlip },
    siteSymmetry,
  };
  return {
    filling,
    length: (isComplex ? 2 : 1) * dimension,
    layoutBytes: 0,
    plan: sector,
    open: () => new SiteSector(new SiteTables(siteTerms, filling), orbitals, sector, false),
    add: (source, target, team) => addOnSites(termsOfProbe(probe), stateOf(source), stateOf(target), team),
  };
}

export function siteProbes(hamiltonian: SiteHamiltonian): ProbeBasis {
  const leaders = new Map<SectorPlan, SiteOperation[]>();
  const commuting = new Map<SectorPlan, SiteOperation[]>();
  return {
    inOrbitals: (probe) => probe,
    equivalences(plan) {
      const operations = leaders.get(plan) ?? distinctEquivalences(plan);
      leaders.set(plan, operations);
      return plan.isTimeReversed ? withConjugates(operations) : operations;
    },
    operations: (plan) => operationsOf(symmetryOf(plan)),
    parts(plan, probe) {
      const operations = commuting.get(plan) ?? commutingOperations(symmetryOf(plan));
      commuting.set(plan, operations);
      return operations.reduce((parts, g) => parts.flatMap((part) => eigenpartsOf(part, g)), [probe]);
    },
    target: (plan, probe) => targetOf(hamiltonian, plan, probe),
    tableBytes: (filling, threads) => siteTableBytes(hamiltonian.siteTerms, filling, 1, threads),
  };
}
