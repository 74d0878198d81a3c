import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import type { StringBasis } from "../string-basis.ts";
import type { SiteCoordinates } from "./site-coordinates.ts";

/** What `SiteBasis` shows to the files that it hands its work to, which cannot import it in turn. */
export type SiteDeterminants = SiteCoordinates &
  StringBasis & { readonly symmetry: SiteSymmetry; sibling(sector: SectorPlan): StringBasis };
