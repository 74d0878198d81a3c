// Saved states under a space group. It is loaded only for them, since start-up counts in every run.
import { fillSiteAmplitudes, nameSiteAmplitudes } from "../../hamiltonians/bases/site/site-basis.ts";
import type { SiteSector } from "../../hamiltonians/products/site/site-sector.ts";
import { type Naming, withSelections } from "../../solvers/selected-ci/named-selection.ts";

export const OF_SITE_AMPLITUDES: Naming = withSelections({
  name: (operator, vectors) => nameSiteAmplitudes((operator as SiteSector).basis, vectors),
  fill: (operator, state, level, out) =>
    fillSiteAmplitudes((operator as SiteSector).basis, state, level, out),
});
