// From the poles of the Lanczos runs to those of a spectrum, and to its curve.

export interface Poles {
  /** Rising. */
  poles: number[];
  weights: number[];
}

/** Of the broadening. Poles that are closer, as a ghost is to its original, become one. */
const MERGED = 1e-4;
/** Weights below this come from the error of the ground state. */
export const NEGLIGIBLE = 1e-10;
/** The default range reaches so many broadenings beyond the outermost poles. */
const MARGIN = 20;

export const leastWeight = (broadening: number): number => NEGLIGIBLE * Math.min(1, 100 * broadening);

/** Merging keeps the weight and its centre. */
export function tidied(pairs: [pole: number, weight: number][], broadening: number): Poles {
  const merged: { first: number; offset: number; weight: number }[] = [];
  for (const [pole, weight] of pairs.toSorted((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && pole - last.first <= MERGED * Math.min(1, broadening)) {
      last.offset += weight * (pole - last.first);
      last.weight += weight;
    } else merged.push({ first: pole, offset: 0, weight });
  }
  const kept = merged.filter(({ weight }) => weight > leastWeight(broadening));
  return {
    poles: kept.map(({ first, offset, weight }) => first + offset / weight),
    weights: kept.map(({ weight }) => weight),
  };
}

export function rangeOf(spectra: Poles[], broadening: number): number[] {
  const ends = spectra.flatMap(({ poles }) => [...poles.slice(0, 1), ...poles.slice(-1)]);
  if (ends.length === 0) ends.push(0);
  return [Math.min(...ends) - MARGIN * broadening, Math.max(...ends) + MARGIN * broadening];
}

export const gridOf = ([first, last]: number[], points: number): number[] =>
  Array.from({ length: points }, (_, i) =>
    i === points - 1 ? last : first + ((last - first) * i) / (points - 1),
  );

/** A Lorentzian of the half width η at each pole. */
export function curveOf({ poles, weights }: Poles, omega: number[], eta: number): number[] {
  return omega.map((frequency) => {
    let sum = 0;
    for (let n = 0; n < poles.length; n++) sum += weights[n] / ((frequency - poles[n]) ** 2 + eta * eta);
    return (sum * eta) / Math.PI;
  });
}
