// The model of a config, for a task that needs it at other fillings too.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { hubbardInMomenta } from "../../../hamiltonians/models/hubbard-momentum.ts";
import { hubbardOnSites, type SiteParameters } from "../../../hamiltonians/models/hubbard-sites.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { LatticeCouplings } from "../../../hamiltonians/models/parameters.ts";
import { kindOf } from "../../../hamiltonians/operators/integrals.ts";
import type { Input } from "../../config/config.ts";
import { readFcidump } from "../../files/fcidump.ts";
import { modelOfFile } from "../../problems/molecule-problem.ts";
import { makeRoomForSetUp } from "../../problems/set-up-bytes.ts";

export interface GivenModel {
  model: Model;
  /** That of the config, outside a frozen core. */
  filling: Filling;
  areSpinsAlike: boolean;
}

/** The `basis` is for a lattice. The core of a molecule is that of the config's electrons, at every filling. */
export async function modelOf(input: Input, basis: "momentum" | "site"): Promise<GivenModel> {
  const { model, solver } = input;
  if (model.fcidump !== undefined) {
    const file = await readFcidump(model.fcidump, { ...model, memory: solver.memory });
    return { ...modelOfFile(file, model.frozenCore), areSpinsAlike: kindOf(file.integrals).isRestricted };
  }
  const parameters = { U: 0, ...model } as SiteParameters & LatticeCouplings & Filling;
  makeRoomForSetUp(input, basis === "site");
  const build = basis === "site" ? hubbardOnSites : hubbardInMomenta;
  return { model: build(parameters), filling: parameters, areSpinsAlike: true };
}
