import type { Filling } from "./determinants/determinant.ts";
import type { Model } from "./models/model.ts";
import { contactFormOf } from "./operators/contact-form.ts";
import type { Hamiltonian } from "./products/hamiltonian.ts";
import { MomentumHamiltonian } from "./products/momentum/hamiltonian.ts";
import { MomentumSpace } from "./symmetry/momentum-space.ts";

/** Null unless the terms are a band and a contact interaction. */
export function momentumHamiltonianOf({ sum, space }: Model, filling: Filling): MomentumHamiltonian | null {
  const form = contactFormOf(sum, space);
  return form && space instanceof MomentumSpace ? new MomentumHamiltonian(space, form, filling) : null;
}

/** A model at one filling, with the fastest product that its terms allow. */
export async function hamiltonianOf(model: Model, filling: Filling): Promise<Hamiltonian> {
  // The general product is loaded only when it is needed, since start-up counts in every run.
  return (
    momentumHamiltonianOf(model, filling) ??
    new (await import("./products/general/hamiltonian.ts")).GeneralHamiltonian(
      model.sum,
      model.space,
      filling,
    )
  );
}
