// A matrix ⟨B†(b) B(a)⟩ over operators that a space group permutes, and its average over the states of a level.

import { areReal } from "../../bases/site/site-wavefunction.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { SiteOperation, SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { cosine, sine } from "../../symmetry/turns.ts";

/** An operation takes B†(a) to exp(2πi turns) B†(image). */
export interface Modes {
  size: number;
  image(operation: SiteOperation, a: number): number;
  turns(operation: SiteOperation, a: number): number;
}

/** One on each site, which adds so many electrons. */
export const siteModes = (size: number, electrons: number): Modes => ({
  size,
  image: ({ sites }, a) => sites[a],
  turns: ({ phases }, a) => electrons * phases[a],
});

/** The states that a sector's state stands for, as its images. */
export interface Images {
  /** The sector's own group. */
  symmetry: SiteSymmetry;
  /** Their shares add up to 1. */
  others: { operation: SiteOperation; share: number }[];
  /** Whether the conjugate of each is among them too. */
  isTimeReversed: boolean;
}

/** Null for plain determinants. Of the operations that lead to one state, it keeps one. */
export function imagesOf({
  siteSymmetry: symmetry,
  siteEquivalences,
  isTimeReversed,
}: SectorPlan): Images | null {
  if (!symmetry || !siteEquivalences) return null;
  const keeping = symmetry.operations.filter((_, g) => !symmetry.conjugates[g]);
  const known = new Map<string, Images["others"][number]>();
  for (const operation of siteEquivalences) {
    const image = known.get(operation.sites.join()) ?? { operation, share: 0 };
    if (image.share === 0)
      for (const { sites } of keeping) known.set(sites.map((site) => operation.sites[site]).join(), image);
    image.share += 1 / siteEquivalences.length;
  }
  const reachesConjugate = symmetry.operations.some(
    (operation, g) => symmetry.conjugates[g] && siteEquivalences.includes(operation),
  );
  return {
    symmetry,
    others: [...new Set(known.values())],
    isTimeReversed: isTimeReversed || reachesConjugate,
  };
}

/** Whether the average over a sector's images needs the imaginary parts of its state's matrices. */
export function needsImaginary(plan: SectorPlan): boolean {
  return !(imagesOf(plan)?.isTimeReversed && areReal(plan.siteEquivalences ?? []));
}

export class ModeMatrix {
  /** At a * size + b. */
  readonly real: Float64Array;
  readonly imaginary: Float64Array;

  constructor(readonly modes: Modes) {
    this.real = new Float64Array(modes.size ** 2);
    this.imaginary = new Float64Array(modes.size ** 2);
  }

  /** Adds the average over a state's images. `own` holds its sums over orbit representatives, and is changed. */
  add(own: ModeMatrix, weight: number, images: Images | null): void {
    const { modes, real, imaginary } = this;
    const { size } = modes;
    if (!images) {
      for (let at = 0; at < real.length; at++) real[at] += weight * own.real[at];
      return;
    }
    own.symmetrise(images.symmetry);
    for (const { operation, share } of images.others) {
      const targets = new Int32Array(size).map((_, a) => modes.image(operation, a));
      const turns = new Float64Array(size).map((_, a) => modes.turns(operation, a));
      for (let a = 0, at = 0; a < size; a++) {
        for (let b = 0; b < size; b++, at++) {
          const cos = weight * share * cosine(turns[a] - turns[b]);
          const sin = weight * share * sine(turns[a] - turns[b]);
          const to = targets[a] * size + targets[b];
          real[to] += cos * own.real[at] - sin * own.imaginary[at];
          if (!images.isTimeReversed) imaginary[to] += sin * own.real[at] + cos * own.imaginary[at];
        }
      }
    }
  }

  /** The average over a group, one orbit of entries at a time. */
  private symmetrise({ operations, conjugates }: SiteSymmetry): void {
    const { modes, real, imaginary } = this;
    const [{ size }, order, isDone] = [modes, operations.length, new Uint8Array(real.length)];
    const [places, cosines, sines] = [
      new Int32Array(order),
      new Float64Array(order),
      new Float64Array(order),
    ];
    for (let at = 0; at < real.length; at++) {
      if (isDone[at]) continue;
      const a = Math.floor(at / size);
      const b = at % size;
      let re = 0;
      let im = 0;
      for (let g = 0; g < order; g++) {
        const turns = modes.turns(operations[g], a) - modes.turns(operations[g], b);
        const place = modes.image(operations[g], a) * size + modes.image(operations[g], b);
        places[g] = place;
        cosines[g] = cosine(turns);
        sines[g] = sine(turns);
        re += (cosines[g] * real[place] + sines[g] * imaginary[place]) / order;
        im += (cosines[g] * imaginary[place] - sines[g] * real[place]) / (conjugates[g] ? -order : order);
      }
      for (let g = 0; g < order; g++) {
        const turned = conjugates[g] ? -im : im;
        real[places[g]] = cosines[g] * re - sines[g] * turned;
        imaginary[places[g]] = sines[g] * re + cosines[g] * turned;
        isDone[places[g]] = 1;
      }
    }
  }
}
