// The spin of the electrons on a site, with ħ = 1.
import { annihilation, creation, density, type OperatorSum } from "./operator-sum.ts";

export const spinZ = (p: number): OperatorSum =>
  density(p, "up").times(0.5).plus(density(p, "down").times(-0.5));
export const spinRaising = (p: number): OperatorSum => creation(p, "up").times(annihilation(p, "down"));
export const spinLowering = (p: number): OperatorSum => spinRaising(p).adjoint();

/** S(p)·S(q). */
export const spinProduct = (p: number, q: number): OperatorSum =>
  spinZ(p)
    .times(spinZ(q))
    .plus(spinRaising(p).times(spinLowering(q)).times(0.5), spinLowering(p).times(spinRaising(q)).times(0.5));
