// What the kind of model, and the terms after a quench, mean for its rows.
import { FillingSteps, hasOnlySpins, occupanciesOf } from "../../../hamiltonians/models/local-space.ts";
import type { Input } from "../../config/config.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import type { Filled } from "../../run/pieces/row-identities.ts";
import { openFillingsOf } from "./quench-input.ts";

export interface Traits {
  /** The others are null. */
  has: Record<"doubleOccupancy" | "density" | "spinDensity", boolean>;
  /** For the identities. */
  filled: Pick<Filled, "fillings" | "keeps">;
}

export function traitsOf({ model: keys }: Input, before: GivenModel, after: GivenModel): Traits {
  const { localSpace, names, irreps } = after.model;
  const { keepsElectrons, keepsSz, generators } = FillingSteps.of(after.steps ?? []);
  // With `up` too, `down = 0` is a filling of electrons like any other.
  const isSpinless =
    keys.down === 0 &&
    keys.up === undefined &&
    !irreps &&
    !hasOnlySpins(localSpace) &&
    generators.every(({ down }) => down === 0);
  return {
    has: {
      doubleOccupancy: !isSpinless && occupanciesOf(localSpace, names.length).includes("any"),
      density: !hasOnlySpins(localSpace),
      spinDensity: !isSpinless,
    },
    filled: { fillings: openFillingsOf(before), keeps: { electrons: keepsElectrons, Sz: keepsSz } },
  };
}
