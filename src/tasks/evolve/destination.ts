// From the model after a quench to its Hamiltonian, in the basis of the start.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { twistOf } from "../../../hamiltonians/lattices/cluster.ts";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import { sharedLabelling } from "../../../hamiltonians/symmetry/shared-labels.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Input } from "../../config/config.ts";
import { quoted } from "../../config/spellings.ts";
import type { GivenModel } from "../../problems/given-model.ts";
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

/** Null unless both Hamiltonians have the same plane waves at one filling, and the second an interaction. */
export async function destinationInMomenta(
  before: GivenModel,
  { model }: GivenModel,
): Promise<Destination | null> {
  const [old, own] = [before.model, model].map(
    ({ cluster, planeWaves }) => planeWaves && cluster && String(twistOf(cluster)),
  );
  if (!model.planeWaves || old !== own || before.fillings.length > 1) return null;
  const { band, coupling } = model.planeWaves;
  if (Math.abs(coupling) * band.length <= LEAST_INTERACTION * Math.max(...band.map(Math.abs))) return null;
  return new Destination(await modelInBasis(model, "momentum"), before.fillings[0]);
}

/** A molecule's orbitals count as sites. Its level keeps what the `labels` of the old H share with the new ones. */
export async function destinationOnSites(
  { model, warnings }: GivenModel,
  filling: Filling,
  labels = model.irreps?.labels,
): Promise<Destination> {
  if (!model.irreps || !labels) return new Destination(await modelInBasis(model), filling);
  const shared = sharedLabelling(labels, model.irreps.labels);
  const irreps = { labels: Int32Array.from(labels, shared), first: null };
  return new Destination(await modelInBasis({ ...model, irreps }), filling, warnings, shared);
}
