// What the spectra of one result give together: their mean, and the gap.
import { latticeOf, perSide } from "../../../hamiltonians/lattices/cluster.ts";
import { siteBondsOf } from "../../../hamiltonians/models/site-bonds.ts";
import type { Input } from "../../config/config.ts";
import type { Spectrum, SpectrumResult } from "./result.ts";

/** A pole of less weight is no edge of the gap. */
const LEAST_WEIGHT = 1e-6;

export const placeOf = ({ momentum, site }: Spectrum): string =>
  momentum ? `momentum [${momentum.join(", ")}]` : `site ${site}`;

/** With an integer for each side, since that of a dropped side may be left out. Null if it does not fit the model. */
export const fullMomentum = (model: Input["model"], momentum: number[]): number[] | null =>
  model.lattice ? perSide({ ...model, lattice: model.lattice }, momentum, 0) : null;

/** One for each momentum or site, and at how many the model has this spectrum: null for a molecule. */
export function distinctSpectra({ spectra, input: { model, spectrum } }: SpectrumResult): {
  spectra: Spectrum[];
  total: number | null;
} {
  const { lattice: shape, bonds } = model;
  const lattice = shape && spectra[0]?.momentum && latticeOf({ ...model, lattice: shape });
  const keyOf = ({ momentum = [], site }: Spectrum): number | undefined =>
    lattice ? lattice.indexOf(fullMomentum(model, momentum) as number[]) : site;
  const cells = shape ? latticeOf({ ...model, lattice: shape }).sites : 1;
  const fixed = spectrum.operator === "electron" ? cells * new Set(model.localSpins).size : 0;
  return {
    spectra: [...new Map(spectra.map((spectrum) => [keyOf(spectrum), spectrum])).values()],
    total: lattice ? lattice.sites : shape || bonds ? siteBondsOf({ U: 0, ...model }).U.length - fixed : null,
  };
}

/** Point by point. For the electrons of all momenta it is the density of states of one spin in a unit cell. */
export const meanCurve = (spectra: Spectrum[]): number[] =>
  spectra[0].values.map((_, i) => spectra.reduce((sum, { values }) => sum + values[i], 0) / spectra.length);

export type Pole = [omega: number, weight: number];

export const polesIn = ({ poles, weights }: Pick<Spectrum, "poles" | "weights">): Pole[] =>
  poles.map((pole, i) => [pole, weights[i]]);

/** The pole at which the weights reach the `goal`, going up in ω, or with the `direction` -1 going down. */
function poleReaching(poles: Pole[], goal: number, direction = 1): number | undefined {
  let sum = 0;
  return poles
    .toSorted(([a], [b]) => direction * (a - b))
    .find(([, weight]) => {
      sum += weight;
      return sum >= goal;
    })?.[0];
}

type Edges = [removal: number, addition: number];

const edgesAt = (removal?: number, addition?: number): Edges | null =>
  removal === undefined || addition === undefined ? null : [removal, addition];

/** The two kinds of poles overlap where a state of another filling lies lower, as it may in a field. */
export const edgesOf = (removals: Pole[], additions: Pole[]): Edges | null =>
  edgesAt(poleReaching(removals, LEAST_WEIGHT, -1), poleReaching(additions, LEAST_WEIGHT));

/** The highest pole that removes an electron, and the lowest that adds one. Null unless every momentum or site is there. */
export function gapEdges(result: SpectrumResult): Edges | null {
  const [{ spectra, total }, { up = 0, down = 0 }] = [distinctSpectra(result), result.input.model];
  if (result.input.spectrum.operator !== "electron" || spectra.length !== total) return null;
  if (result.edges !== undefined) return result.edges;
  // An older result does not tell the kinds apart, but the first weigh half the electrons in all.
  const [poles, removed] = [spectra.flatMap(polesIn), (up + down) / 2];
  return removed === 0
    ? null
    : edgesAt(poleReaching(poles, removed - LEAST_WEIGHT), poleReaching(poles, removed + LEAST_WEIGHT));
}
