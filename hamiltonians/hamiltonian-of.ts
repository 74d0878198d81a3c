import type { Filling } from "./determinants/determinant.ts";
import type { Model } from "./models/model.ts";
import { contactFormOf } from "./operators/contact-form.ts";
import { siteTermsOf } from "./operators/site-terms.ts";
import type { Hamiltonian } from "./products/hamiltonian.ts";
import { MomentumHamiltonian } from "./products/momentum/hamiltonian.ts";
import { MomentumSpace } from "./symmetry/momentum-space.ts";

/** Null unless the terms are a band and a contact interaction. */
export function momentumHamiltonianOf({ sum, space }: Model, filling: Filling): MomentumHamiltonian | null {
  const form = contactFormOf(sum, space);
  return form && space instanceof MomentumSpace ? new MomentumHamiltonian(space, form, filling) : null;
}

/**
 * A model at one filling, with the fastest product that its terms allow. Unless it `usesSpaceGroup`, a real H on sites
 * is sorted by spin flip alone. A product is loaded only when it is needed, since start-up counts in every run.
 */
export async function hamiltonianOf(
  model: Model,
  filling: Filling,
  { usesSpaceGroup = true } = {},
): Promise<Hamiltonian> {
  const { sum, space, crystal } = model;
  const inMomenta = momentumHamiltonianOf(model, filling);
  if (inMomenta) return inMomenta;
  const terms = crystal === undefined ? null : siteTermsOf(sum, space.names.length);
  if (!terms || (!usesSpaceGroup && !terms.imaginary))
    return new (await import("./products/general/hamiltonian.ts")).GeneralHamiltonian(sum, space, filling);
  const [{ SiteHamiltonian }, { SiteSpace }] = await Promise.all([
    import("./products/site/hamiltonian.ts"),
    import("./symmetry/sites/site-space.ts"),
  ]);
  return new SiteHamiltonian(sum, terms, new SiteSpace(space.names, terms, crystal ?? null), filling);
}
