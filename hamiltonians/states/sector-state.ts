// The state of a sector, in either kind of basis.
import type { Operator } from "../../solvers/matrices/operator.ts";
import type { SectorOperator } from "../products/sector.ts";
import type { SiteSector } from "../products/site/site-sector.ts";
import { SiteWavefunction } from "./site-wavefunction.ts";
import { plainWavefunction, type Wavefunction } from "./wavefunction.ts";

/** For an operator that a `Hamiltonian` has opened. */
export const isSiteSector = (operator: Operator): operator is SiteSector =>
  "components" in (operator as SectorOperator | SiteSector).basis;

export const wavefunctionOf = (operator: Operator, vector: Float64Array): Wavefunction =>
  isSiteSector(operator)
    ? new SiteWavefunction(operator.basis, vector)
    : plainWavefunction({ basis: (operator as SectorOperator).basis, vector });
