// The means of a model's kinetic, potential and interaction terms. The moments that are measured anyway give those of
// hoppings and of pairs of densities, where both spins have them alike. All other terms are measured as operators.
import { ENERGY_PARTS, type EnergyPart, type Model } from "../../models/model.ts";
import { hasTerm, normalOrder } from "../../operators/normal-order.ts";
import { type Monomial, spinFlipOf } from "../../operators/operator-sum.ts";
import { isDiagonalTerm } from "../../operators/site-terms.ts";
import { hermitianParts } from "../expectations/within-sector.ts";
import type { SiteMoments } from "./site-moments.ts";

export type Energies = Record<`${EnergyPart}Energy`, number>;

/** The moments are summed over a term and its spin flip, so each of the two has half. */
function meanOf({ coefficient, imaginary, ladders }: Monomial, moments: SiteMoments): number {
  const [[a, b, c], n] = [ladders.map(({ orbital }) => orbital), moments.density.length];
  if (ladders.length === 0) return coefficient;
  if (ladders.length === 4)
    return (
      (coefficient *
        (ladders[0].spin === ladders[3].spin ? moments.same[a * n + b] : moments.opposite[a * n + c])) /
      2
    );
  const [re, im] = a === b || !moments.hopping ? [moments.density[a], 0] : moments.hopping(b, a);
  return (coefficient * re - imaginary * im) / 2;
}

/** Without `hasHoppings` the moments are only diagonal. The `remainder` is not measured: it is what the other two leave of the whole. */
export function energyParts({ parts, names }: Model, hasHoppings: boolean, remainder: EnergyPart | null) {
  const split = ENERGY_PARTS.map((part) => {
    const sum = normalOrder(part === remainder ? [] : parts[part]);
    const [known, others]: Monomial[][] = [[], []];
    for (const term of sum.values()) {
      const isHeld = isDiagonalTerm(term)
        ? term.ladders.length <= 4
        : term.ladders.length === 2 && hasHoppings;
      (isHeld && hasTerm(sum, spinFlipOf(term)) ? known : others).push(term);
    }
    return { known, others: hermitianParts(others, names.length)[0] };
  });
  return {
    operators: split.map(({ others }) => others),
    /** `means` are those of the `operators`. */
    energies(moments: SiteMoments, means: number[], energy: number): Energies {
      const measured = split.map(({ known }, part) =>
        known.reduce((sum, term) => sum + meanOf(term, moments), means[part]),
      );
      const [potentialEnergy, kineticEnergy, interactionEnergy] = measured.map((own, part) =>
        ENERGY_PARTS[part] === remainder ? measured.reduce((rest, other) => rest - other, energy) : own,
      );
      return { kineticEnergy, interactionEnergy, potentialEnergy };
    },
  };
}
