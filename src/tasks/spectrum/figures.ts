// The figures of spectra.

import type { Figure, Strip } from "../../figures/figure.ts";
import { rangeOf } from "../../figures/style.ts";
import { drawnPoints, thinned } from "../../figures/thin.ts";
import type { Labelled, TaskFigures } from "../../report/task-page.ts";
import { distinctSpectra, fullMomentum, meanCurve, placeOf } from "./measures.ts";
import type { Spectrum, SpectrumResult } from "./result.ts";
import { alongPath, type Stop } from "./zone-path.ts";

const OMEGA = { field: "omega", label: "ω", measures: "energy" } as const;
const FROM_ZERO = { fromZero: true, leastSpan: 0.01 };
const SYMBOLS = { electron: ["A", "k"], spin: ["S", "q"], charge: ["N", "q"] };
/** Curves that differ by less than this share of their peak look the same. */
const UNSEEN = 1e-3;

const short = (value: number): number => Number(value.toPrecision(5));

/** The range that holds all the weight is mostly empty, so without `omega` a figure leaves out this share at each end. */
const TAIL = 2e-3;
/** In half widths of a peak. */
const MARGIN = 8;

/** The first point that is shown, and the one after the last. */
function withoutTails({ input, spectra }: SpectrumResult): [first: number, end: number] {
  const [{ omega: given, broadening }, { omega }] = [input.spectrum, spectra[0]];
  if (given) return [0, omega.length];
  const ends = spectra.flatMap(({ poles, weights }) => {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    let sum = 0;
    return poles.filter((_, i) => {
      sum += weights[i];
      return total > 1e-9 && sum >= TAIL * total && sum - weights[i] <= (1 - TAIL) * total;
    });
  });
  const [low, high] = rangeOf(ends);
  const margin = MARGIN * broadening + omega[1] - omega[0];
  const first = omega.findIndex((at) => at >= low - margin);
  const end = omega.findLastIndex((at) => at <= high + margin) + 1;
  return first >= 0 && end - first >= 2 ? [first, end] : [0, omega.length];
}

function asDrawn(result: SpectrumResult): SpectrumResult {
  const { spectra } = result;
  if (spectra.length === 0) return result;
  const [first, end] = withoutTails(result);
  const kept = drawnPoints(
    spectra[0].omega.slice(first, end),
    spectra.map(
      ({ values }) =>
        (i) =>
          values[first + i],
    ),
  );
  const cut = (list: number[]): number[] => kept.map((i) => list[first + i]);
  const omega = cut(spectra[0].omega);
  return { ...result, spectra: spectra.map((own) => ({ ...own, omega, values: cut(own.values) })) };
}

function lookAlike({ values }: Spectrum, other: Spectrum): boolean {
  const tolerance = UNSEEN * rangeOf(values)[1] + 1e-9;
  return values.every((value, i) => Math.abs(value - other.values[i]) <= tolerance);
}

/** A momentum is left out if an image of it has the same curve. */
function stripsOf(
  { input }: SpectrumResult,
  spectra: Spectrum[],
): { strips: Strip[]; where: string; notes: string[] } {
  const { lattice } = input.model;
  if (!lattice || !spectra[0].momentum)
    return {
      strips: spectra.map((own) => ({ field: placeOf(own), label: String(own.site) })),
      where: "by site",
      notes: [],
    };
  const momenta = spectra.map(({ momentum = [] }) => fullMomentum(input.model, momentum) as number[]);
  const { route, stops } = alongPath(
    { ...input.model, lattice },
    momenta,
    input.spectrum.operator === "electron",
  );
  const isCopy = ({ index, star }: Stop): boolean =>
    stops.some(
      (other) =>
        other.star === star && other.index < index && lookAlike(spectra[index], spectra[other.index]),
    );
  const distinct = stops.filter((stop) => !isCopy(stop));
  // With one momentum alone there is no path to close.
  const shown = new Set(distinct.map(({ index }) => index)).size === 1 ? [distinct[0]] : distinct;
  return {
    strips: shown.map(({ index, label, isBeside }) => ({
      field: placeOf(spectra[index]),
      label: isBeside ? `${label}*` : label,
    })),
    where: route ? `along ${route}` : "by distance from Γ",
    notes: [
      ...(shown.some(({ isBeside }) => isBeside)
        ? ["A momentum with * lies off the path, and is shown at the nearest point of that."]
        : []),
      ...(distinct.length < stops.length
        ? ["Of momenta that symmetry gives the same curve, one is shown. The CSV has them all."]
        : []),
    ],
  };
}

/** The mean over the momenta or sites of each result, which `label` names. */
function meanFigure(results: Labelled<SpectrumResult>): Figure[] {
  const curves = results
    .filter(({ result }) => result.spectra.length > 0)
    .map(({ label, result }) => ({
      label,
      operator: result.input.spectrum.operator,
      ...distinctSpectra(asDrawn(result)),
    }));
  if (curves.length === 0) return [];
  const [{ spectra, total, operator }] = curves;
  const places = spectra[0].momentum ? "momenta" : "sites";
  const subject = curves.some((own) => own.operator !== operator)
    ? "Spectra"
    : { electron: "Density of states", spin: "Local spin spectrum", charge: "Local charge spectrum" }[
        operator
      ];
  const isAll = curves.every((own) => own.spectra.length === own.total);
  const some = curves.length > 1 || total === null ? "the computed" : `only ${spectra.length} of ${total}`;
  const points = curves.flatMap(({ label, spectra: own }) => {
    const [{ omega }, values] = [own[0], meanCurve(own)];
    const kept =
      curves.length > 1 ? thinned(omega, values, (UNSEEN * rangeOf(values)[1]) / 2) : [...omega.keys()];
    return kept.map((i) => ({
      ...(label && { point: label }),
      omega: Number(omega[i].toPrecision(10)),
      value: short(values[i]),
    }));
  });
  return [
    {
      name: "mean",
      title: isAll ? subject : `${subject}, from ${some} ${places}`,
      kind: "curves",
      x: OMEGA,
      y: { field: "value", label: `mean over the ${places}`, ...FROM_ZERO },
      by: "point",
      points,
    },
  ];
}

function spectrumFigures(result: SpectrumResult): { figures: Figure[]; notes: string[] } {
  const { spectra } = distinctSpectra(asDrawn(result));
  if (spectra.length === 0) return { figures: [], notes: [] };
  const { strips, where, notes } = stripsOf(result, spectra);
  const [letter, momentum] = SYMBOLS[result.input.spectrum.operator];
  const isLocal = !spectra[0].momentum;
  const symbol = `${letter}(${isLocal ? "i" : momentum}, ω)`;
  const points = spectra[0].omega.map((omega, i) => ({
    omega: Number(omega.toPrecision(10)),
    ...Object.fromEntries(spectra.map((own) => [placeOf(own), short(own.values[i])])),
  }));
  const common = {
    x: OMEGA,
    y: { field: "", label: isLocal ? "site" : momentum },
    by: symbol,
    strips,
    points,
  };
  const figures: Figure[] =
    strips.length === 1
      ? [
          {
            name: "spectra",
            title: `${symbol} at ${isLocal ? strips[0].field : strips[0].label}`,
            kind: "curves",
            x: OMEGA,
            y: { field: strips[0].field, label: symbol, ...FROM_ZERO },
            points,
          },
        ]
      : [
          { ...common, name: "spectra", title: `${symbol} ${where}`, kind: "stack" },
          { ...common, name: "map", title: `Map of ${symbol}`, kind: "heat", shading: "root" },
        ];
  const mean = spectra.length > 1 ? meanFigure([{ label: "", result }]) : [];
  return { figures: [...figures, ...mean], notes: strips.length > 1 ? notes : [] };
}

export const SPECTRUM_FIGURES: TaskFigures<SpectrumResult> = {
  heading: "Spectra",
  alone: spectrumFigures,
  overlaid: meanFigure,
  points: ({ spectra }) => spectra[0]?.omega.length ?? 0,
};
