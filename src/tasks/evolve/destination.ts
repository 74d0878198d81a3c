// From the model after a quench to its Hamiltonian, in the basis of the start.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { twistOf } from "../../../hamiltonians/lattices/cluster.ts";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import { sharedLabelling } from "../../../hamiltonians/symmetry/shared-labels.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Input } from "../../config/config.ts";
import { quoted } from "../../config/spellings.ts";
import { type GivenModel, hasExpectations } from "../../problems/given-model.ts";
import { QuenchObservables } from "./expectations.ts";
import { Destination } from "./quench.ts";
import { refuseChange } from "./quench-input.ts";

/** The double occupancy is (E - kinetic energy) / U, which a U below this share of the band's largest energy would not resolve. */
const LEAST_INTERACTION = 1e-4;

/** Refuses a model that has other sites, orbitals or electrons than the one before the quench. */
export function checkSameSpace(before: GivenModel, after: GivenModel, { model }: Input): void {
  const refuse = (cause: string): never => {
    throw new InputError(
      `evolve.model.fcidump = ${quoted(model.fcidump)}: ${cause}, and a quench keeps them.`,
    );
  };
  const [{ names }, { frozenCore, fillings }] = [after.model, after];
  const hasSameNames = JSON.stringify(names) === JSON.stringify(before.model.names);
  if (after.basis !== "orbital") {
    if (!hasSameNames) refuseChange("boundary", model.boundary);
    return;
  }
  if (names.length !== before.model.names.length)
    refuse(`its ${names.length + frozenCore} orbitals are not those of model.fcidump`);
  const [{ up, down }] = fillings;
  if (!before.fillings.some((own) => own.up === up && own.down === down))
    refuse(`its ${up + frozenCore}+${down + frozenCore} electrons are not those of model.fcidump`);
  if (!hasSameNames) refuse("its frozen orbitals are not those of model.fcidump");
}

/** Null unless both Hamiltonians have the same plane waves at one filling, the second has an interaction, and no operator on sites is measured. */
export async function destinationInMomenta(
  before: GivenModel,
  after: GivenModel,
): Promise<Destination | null> {
  const { model } = after;
  const [old, own] = [before.model, model].map(
    ({ cluster, planeWaves }) => planeWaves && cluster && String(twistOf(cluster)),
  );
  if (!model.planeWaves || old !== own || before.fillings.length > 1 || hasExpectations(after)) return null;
  const { band, coupling } = model.planeWaves;
  if (Math.abs(coupling) * band.length <= LEAST_INTERACTION * Math.max(...band.map(Math.abs))) return null;
  return new Destination(
    await modelInBasis(model, "momentum"),
    before.fillings[0],
    new QuenchObservables(after),
  );
}

/**
 * A molecule's orbitals count as sites. A level of the model `before` keeps the labels that the old H shares with the new
 * one, and spreads over all fillings that the old H joins.
 */
export async function destinationOnSites(
  after: GivenModel,
  filling: Filling,
  before?: GivenModel,
): Promise<Destination> {
  const [{ model, warnings }, observables] = [after, new QuenchObservables(after)];
  if (!model.irreps) {
    const [own, joined] = [after.steps ?? [], before?.steps ?? []];
    const isPacked = own.length + joined.length > 0 || before?.model.isSpinless === true;
    const staysUp = [...(before?.fillings ?? [filling]), ...own, ...joined].every(({ down }) => down === 0);
    const isSpinless = isPacked && staysUp && model.localSpace === "electrons";
    return new Destination(
      await modelInBasis({ ...model, isSpinless }, "site", joined),
      filling,
      observables,
    );
  }
  const { labels } = before?.model.irreps ?? model.irreps;
  const shared = sharedLabelling(labels, model.irreps.labels);
  const irreps = { labels: Int32Array.from(labels, shared), first: null };
  return new Destination(await modelInBasis({ ...model, irreps }), filling, observables, warnings, shared);
}
