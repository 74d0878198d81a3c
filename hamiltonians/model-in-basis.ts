// A model in one basis: its orbitals with their symmetry, and H at any filling on the fastest product that its terms
// allow. All fillings share the symmetry and the tables of terms. A product is loaded only when it is needed, since
// start-up counts in every run.

import type { Reals } from "../solvers/runtime/shared.ts";
import { checkPacking, type Packing } from "./bases/packed/packing.ts";
import type { Filling } from "./determinants/determinant.ts";
import { latticeOf } from "./lattices/cluster.ts";
import { crystalOf } from "./lattices/crystal.ts";
import { FillingSteps, hasOnlySpins, occupanciesOf } from "./models/local-space.ts";
import type { Model } from "./models/model.ts";
import { contactFingerprintOf, fingerprintOf } from "./operators/fingerprint.ts";
import { type IntegralTerm, OperatorSum } from "./operators/operator-sum.ts";
import { type SiteTerms, siteTermsOf } from "./operators/site-terms.ts";
import type { Terms } from "./operators/terms.ts";
import { fitsTables, sharesOrbitals, termsOf } from "./operators/terms-of.ts";
import type { Hamiltonian } from "./products/hamiltonian.ts";
import { MomentumHamiltonian } from "./products/momentum/hamiltonian.ts";
import { LabelledSpace } from "./symmetry/labelled-space.ts";
import { MomentumSpace } from "./symmetry/momentum-space.ts";
import type { OrbitalSpace } from "./symmetry/orbital-space.ts";

/** Plane waves, sites, or the orbitals of a molecule. */
export type BasisName = "momentum" | "site" | "orbital";

export interface ModelInBasis {
  readonly model: Model;
  readonly basis: BasisName;
  readonly space: OrbitalSpace;
  readonly fingerprint: string;
  /** Whether exchanging up and down leaves H as it is. */
  readonly areSpinsAlike: boolean;
  /** The terms of H on sites, whichever basis this is. Null for orbitals, and for packed words. */
  readonly siteTerms: SiteTerms | null;
  /** The bytes of its tables of terms. */
  readonly tableBytes: number;
  at(filling: Filling): Hamiltonian;
  /** The same with determinants that are sorted by spin flip alone, for the products that know no space group. Null if they cannot hold H. */
  readonly plain: ModelInBasis | null;
}

/** The tables of the general product, each once. */
export function tablesOf({
  up,
  down,
  cross,
  density,
}: Terms): (Reals | Int16Array | Uint16Array | Int32Array | Uint32Array)[] {
  const pairTables = [up.pairs, down.pairs, cross].flatMap((table) => Object.values(table ?? {}));
  return [...new Set([density, up.oneBody, down.oneBody, ...pairTables].filter((table) => table !== null))];
}

const bytesOf = (tables: NodeJS.ArrayBufferView[]): number =>
  tables.reduce((sum, { byteLength }) => sum + byteLength, 0);

export const termsOnSites = ({ terms, names }: Model): SiteTerms =>
  siteTermsOf(new OperatorSum(terms).monomials(), names.length);

function inPlaneWaves(model: Model): ModelInBasis {
  const { cluster, planeWaves } = model;
  if (!cluster || !planeWaves) throw new RangeError("This model has no form in plane waves.");
  const space = new MomentumSpace(latticeOf(cluster));
  return {
    model,
    basis: "momentum",
    space,
    fingerprint: contactFingerprintOf(planeWaves, space.group),
    areSpinsAlike: planeWaves.uniform?.up === planeWaves.uniform?.down,
    // Few steps of a run ask for them, and on a large lattice they are too bulky to keep.
    get siteTerms() {
      return termsOnSites(model);
    },
    tableBytes: 0,
    at: (filling) => new MomentumHamiltonian(space, planeWaves, filling),
    plain: null,
  };
}

async function onGeneralProduct(
  model: Model,
  terms: Terms,
  siteTerms: SiteTerms | null,
): Promise<ModelInBasis> {
  const { GeneralHamiltonian } = await import("./products/general/hamiltonian.ts");
  const space = new LabelledSpace(model.names, model.irreps?.labels, model.irreps?.first);
  return {
    model,
    basis: siteTerms ? "site" : "orbital",
    space,
    fingerprint: fingerprintOf(model.terms),
    areSpinsAlike: sharesOrbitals(terms),
    siteTerms,
    tableBytes: bytesOf(tablesOf(terms)),
    at: (filling) => new GeneralHamiltonian(terms, space, filling),
    plain: null,
  };
}

async function inOrbitals(model: Model, labels: Int32Array): Promise<ModelInBasis> {
  const [{ integralTerms }, { restoredIntegrals }] = await Promise.all([
    import("./operators/integral-terms.ts"),
    import("./operators/integrals.ts"),
  ]);
  const integrals = restoredIntegrals((model.terms[0] as IntegralTerm).integrals);
  const general = await onGeneralProduct(model, integralTerms(integrals, labels, { up: 0, down: 0 }), null);
  const held = [...new Set(Object.values(integrals.twoBody))].map(({ values }) => values);
  return { ...general, tableBytes: general.tableBytes + bytesOf(held) };
}

/** With a constraint on the sites, or terms that change the filling. Nothing that rests on up and down strings gets its terms. */
async function onPackedWords(model: Model, terms: SiteTerms, steps: FillingSteps): Promise<ModelInBasis> {
  const [{ PackedHamiltonian }, { PackedSpace }, { movesOf }] = await Promise.all([
    import("./products/packed/hamiltonian.ts"),
    import("./bases/packed/packed-space.ts"),
    import("./bases/packed/moves.ts"),
  ]);
  const { names, cluster, localSpace, isSpinless } = model;
  const kind = hasOnlySpins(localSpace) ? "spins" : isSpinless ? "spinless" : "electrons";
  const packing: Packing = { kind, occupancies: occupanciesOf(localSpace, names.length) };
  checkPacking(kind, names.length);
  const space = new PackedSpace(names, terms, cluster && crystalOf(cluster), packing, steps);
  const moves = movesOf(packing, new OperatorSum(model.terms).monomials());
  return {
    model,
    basis: "site",
    space,
    // The same terms are another H between other states.
    fingerprint: `${fingerprintOf(model.terms)}${localSpace === "electrons" ? "" : ` on ${localSpace}`}`,
    areSpinsAlike: terms.areSpinsAlike,
    siteTerms: null,
    tableBytes: 0,
    at: (filling) => new PackedHamiltonian(space, moves, filling),
    plain: null,
  };
}

async function onSites(model: Model, joined: Filling[]): Promise<ModelInBasis> {
  const [{ SiteHamiltonian }, { SiteSpace }] = await Promise.all([
    import("./products/site/hamiltonian.ts"),
    import("./symmetry/sites/site-space.ts"),
  ]);
  const siteTerms = termsOnSites(model);
  const steps = FillingSteps.of([...new FillingSteps(siteTerms.rest).generators, ...joined]);
  if (model.localSpace !== "electrons" || !steps.keepsFilling) return onPackedWords(model, siteTerms, steps);
  const terms = termsOf(siteTerms);
  const plain = await onGeneralProduct(model, terms, siteTerms);
  if (model.isSpinless)
    return { ...(await onPackedWords(model, siteTerms, steps)), plain: fitsTables(siteTerms) ? plain : null };
  const space = new SiteSpace(model.names, siteTerms, model.cluster && crystalOf(model.cluster));
  return {
    ...plain,
    space,
    areSpinsAlike: siteTerms.areSpinsAlike,
    at: (filling) => new SiteHamiltonian(terms, siteTerms, space, filling),
    plain: fitsTables(siteTerms) ? plain : null,
  };
}

/** A molecule has only its own orbitals, whatever `basis` says. On sites, a class of fillings also takes the `joined` steps, which H need not make. */
export const modelInBasis = async (
  model: Model,
  basis: BasisName = "site",
  joined: Filling[] = [],
): Promise<ModelInBasis> =>
  model.irreps
    ? inOrbitals(model, model.irreps.labels)
    : basis === "momentum"
      ? inPlaneWaves(model)
      : onSites(model, joined);
