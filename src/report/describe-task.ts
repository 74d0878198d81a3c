// What people read of a spectrum, of thermal averages or of a quench.
import { inWords } from "../results/result.ts";
import { gapEdges } from "../results/spectrum-measures.ts";
import { describeValues } from "../results/summary.ts";
import {
  type EvolveResult,
  type Spectrum,
  type SpectrumResult,
  type TaskResult,
  THERMAL_QUANTITIES,
  type ThermalResult,
} from "../results/task-results.ts";
import { STOP_TEXTS } from "./describe-result.ts";
import { formatCount, formatDuration, formatEnergy, formatTable } from "./table.ts";

const PEAKS = 3;
/** Less weight than this is rounding. */
const LEAST_WEIGHT = 5e-5;

const fixed = (value: number, digits: number): string => (Number(value.toFixed(digits)) + 0).toFixed(digits);

const levelRows = (name: string, energy: number | null, degeneracy: number | null): string[][] =>
  energy === null
    ? []
    : [
        [
          name,
          `${formatEnergy(energy)}${(degeneracy ?? 1) > 1 ? `, averaged over its ${degeneracy} states` : ""}`,
        ],
      ];

function spectrumFacts(result: SpectrumResult): string[][] {
  const [{ operator, broadening }, edges] = [result.input.spectrum, gapEdges(result)];
  const omega = result.spectra[0]?.omega;
  const range = omega
    ? `, ω from ${Number(fixed(omega[0], 4))} to ${Number(fixed(omega[omega.length - 1], 4))}`
    : "";
  return [
    ["spectrum", `${operator}, broadening ${broadening}${range}`],
    ...levelRows("ground level", result.energy, result.degeneracy),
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

function thermalFacts({ input: { thermal } }: ThermalResult): string[][] {
  const { chemicalPotential } = thermal;
  return [
    [
      "ensemble",
      chemicalPotential === undefined
        ? "canonical, with every Sz"
        : `grand canonical, μ = ${chemicalPotential}`,
    ],
    ["values", "of the whole cluster, but double occupancy per site"],
  ];
}

function quenchFacts({ input: { evolve }, initialEnergy, degeneracy }: EvolveResult): string[][] {
  const { model = {}, initialUp, initialDown } = evolve;
  return [
    ...(initialUp || initialDown
      ? [["start", `up on [${initialUp?.join(", ") ?? ""}], down on [${initialDown?.join(", ") ?? ""}]`]]
      : levelRows("ground level", initialEnergy, degeneracy)),
    ["changes at time 0", describeValues(model) || "none"],
  ];
}

/** Each row is a name and a value. */
export function taskFacts(result: TaskResult): string[][] {
  return [
    ...(result.task === "spectrum"
      ? spectrumFacts(result)
      : result.task === "thermal"
        ? thermalFacts(result)
        : quenchFacts(result)),
    ...(result.basis ? [["basis", result.basis]] : []),
    ["status", `${STOP_TEXTS[result.stopReason] ?? result.stopReason}${result.partial ? "; PARTIAL" : ""}`],
    ["cost", `${formatCount(result.columnAccesses)} column accesses, ${formatDuration(result.seconds)}`],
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

/** With two digits of the error. */
function withError(value: number, error: number): string {
  if (!(error >= 5e-7)) return fixed(value, 6);
  const digits = Math.max(0, Math.min(6, 1 - Math.floor(Math.log10(error))));
  return `${fixed(value, digits)} ± ${fixed(error, digits)}`;
}

function thermalTable({ rows, input }: ThermalResult): string[][] {
  const shown = THERMAL_QUANTITIES.filter(
    (name) => name !== "electrons" || input.thermal.chemicalPotential !== undefined,
  );
  return [
    ["T", ...shown.map(inWords)],
    ...rows.map((row) => [
      String(row.temperature),
      ...shown.map((name) => withError(row[name], row[`${name}Error`])),
    ]),
  ];
}

function quenchTable({ rows }: EvolveResult): string[][] {
  const shown = ["energy", "doubleOccupancy", "returnProbability"] as const;
  return [
    ["time", ...shown.map(inWords)],
    ...rows.map((row) => [String(row.time), ...shown.map((name) => fixed(row[name], 6))]),
  ];
}

/** Its first row is the header. */
export const taskTable = (result: TaskResult): string[][] =>
  result.task === "spectrum"
    ? spectrumTable(result)
    : result.task === "thermal"
      ? thermalTable(result)
      : quenchTable(result);

export function describeTask(result: TaskResult): string {
  const table = taskTable(result);
  const numeric = [...table[0].keys()].slice(1);
  return [formatTable(taskFacts(result)), ...(table.length > 1 ? [formatTable(table, numeric)] : [])].join(
    "\n\n",
  );
}
