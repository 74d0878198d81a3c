// The descriptor of `spectrum`.

import * as z from "zod/mini";
import { fixed, levelRows } from "../../report/describe-task.ts";
import {
  fillingRows,
  labelledMeans,
  meanCells,
  storedExpectations,
  storedFilling,
} from "../../results/named-means.ts";
import { aNumber, numberList, numberOrNull } from "../../results/stored-fields.ts";
import { withList } from "../../results/summary.ts";
import { defineTask } from "../../run/pieces/define-task.ts";
import { fullMomentum, gapEdges } from "./measures.ts";
import type { Spectrum, SpectrumFields, SpectrumResult } from "./result.ts";

const SUMMARY_COLUMNS = /^(task|converged|partial|stopReason|energy|gap|failure)$/;
const PEAKS = 3;
/** Less weight than this is rounding. */
const LEAST_WEIGHT = 5e-5;

function spectrumFacts(result: SpectrumResult): string[][] {
  const [{ operator, spin, broadening }, edges] = [result.input.spectrum, gapEdges(result)];
  const omega = result.spectra[0]?.omega;
  const range = omega
    ? `, ω from ${Number(fixed(omega[0], 4))} to ${Number(fixed(omega[omega.length - 1], 4))}`
    : "";
  return [
    ["spectrum", `${operator}${spin ? ` of spin ${spin}` : ""}, broadening ${broadening}${range}`],
    ...levelRows("ground level", result.energy, result.degeneracy),
    ...fillingRows(result),
    ...labelledMeans(result.expectations).map(([label, mean]) => [`⟨${label}⟩`, fixed(mean, 6)]),
    ...(edges
      ? [
          [
            "gap",
            `${fixed(edges[1] - edges[0], 4)}, between the poles at ${fixed(edges[0], 4)} and ${fixed(edges[1], 4)}`,
          ],
        ]
      : []),
  ];
}

/** The heaviest, from left to right. Poles within one broadening are one peak. */
function strongestPeaks({ poles, weights }: Spectrum, broadening: number): string[] {
  const peaks: { first: number; moment: number; weight: number }[] = [];
  for (const [i, pole] of poles.entries()) {
    if (!(pole - peaks[peaks.length - 1]?.first <= broadening))
      peaks.push({ first: pole, moment: 0, weight: 0 });
    const peak = peaks[peaks.length - 1];
    peak.moment += weights[i] * pole;
    peak.weight += weights[i];
  }
  return peaks
    .filter(({ weight }) => weight >= LEAST_WEIGHT)
    .sort((a, b) => b.weight - a.weight)
    .slice(0, PEAKS)
    .sort((a, b) => a.first - b.first)
    .map(({ moment, weight }) => `${fixed(moment / weight, 4)} (${fixed(weight, 4)})`);
}

function spectrumTable({ spectra, input }: SpectrumResult): string[][] {
  const peaks = spectra.map((own) => strongestPeaks(own, input.spectrum.broadening));
  const columns = [...Array(Math.max(0, ...peaks.map(({ length }) => length))).keys()];
  const rows = spectra.map((own, row) => [
    own.momentum ? `[${own.momentum.join(", ")}]` : String(own.site),
    fixed(
      own.weights.reduce((sum, weight) => sum + weight, 0),
      6,
    ),
    ...columns.map((i) => peaks[row][i] ?? ""),
  ]);
  return [
    [spectra[0]?.momentum ? "momentum" : "site", "weight", ...columns.map(() => "peak ω (weight)")],
    ...rows,
  ];
}

const storedCurve = (): z.ZodMiniType =>
  z
    .object({
      momentum: z.optional(z.array(z.int())),
      site: z.optional(z.int()),
      poles: numberList,
      weights: numberList,
      omega: numberList.check(z.minLength(2)),
      values: numberList,
    })
    .check(
      z.refine(
        (own) =>
          (own.momentum === undefined) !== (own.site === undefined) &&
          own.poles.length === own.weights.length &&
          own.omega.length === own.values.length,
      ),
    );

/** All curves share their frequencies, and are all of sites or all of the lattice's momenta. */
function misfit({ spectra, input }: SpectrumResult): string | null {
  const index = spectra.findIndex(
    ({ momentum, omega }) =>
      omega.length !== spectra[0].omega.length ||
      !momentum !== !spectra[0].momentum ||
      (momentum !== undefined && !fullMomentum(input.model, momentum)),
  );
  return index < 0 ? null : `spectra.${index}`;
}

export const SPECTRUM = defineTask<"spectrum", SpectrumFields>({
  name: "spectrum",
  help: "compute the electron, spin or charge spectrum of the ground state",
  examples: `
Examples (docs/spectra.md has the formulas):
  hubbard-fci spectrum --lattice 10 --electrons 10 --U 4 --report spectrum.html
  hubbard-fci spectrum --lattice 4x2 --electrons 8 --U 8 --operator spin --momenta 2,1 --omega 0,3
  hubbard-fci spectrum --bonds [[0,1],[1,2]] --electrons 3 --U 4 --local-sites 0,1 --out local.csv`,
  // The sum rules need the ground level, so `runSpectrum` checks them.
  work: async () => ({
    run: (await import("./spectrum.ts")).runSpectrum,
    basis: (await import("./chosen-basis.ts")).basisOfSpectrum,
    plan: (await import("./spectrum.ts")).planSpectrum,
    nothingYet: { energy: null, degeneracy: null, up: null, down: null, spectra: [] },
  }),
  storedFields: () => ({
    energy: numberOrNull,
    energyPerSite: z.optional(aNumber),
    degeneracy: numberOrNull,
    ...storedFilling(),
    expectations: storedExpectations(),
    edges: z.nullish(z.tuple([aNumber, aNumber])),
    spectra: z.array(storedCurve()),
  }),
  misfit,
  facts: spectrumFacts,
  table: spectrumTable,
  *rows({ spectra }) {
    for (const { momentum = [], site, omega, values } of spectra)
      for (let i = 0; i < omega.length; i++) {
        const row = site === undefined ? withList({}, "momentum", momentum) : { site };
        yield Object.assign(row, { omega: omega[i], value: values[i] });
      }
  },
  cells(result) {
    const [edges, { energy, up, down, expectations, input }] = [gapEdges(result), result];
    return {
      energy,
      gap: edges && edges[1] - edges[0],
      ...(fillingRows(result).length > 0 && { up, down }),
      ...meanCells(expectations, input, SUMMARY_COLUMNS),
    };
  },
  figures: async () => (await import("./figures.ts")).SPECTRUM_FIGURES,
});
