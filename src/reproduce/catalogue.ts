import { greedyStall, saddleEscape, tenElectronCurves } from "./curves.ts";
import type { Effort, Findings } from "./experiment.ts";
import { hubbardProperties } from "./properties.ts";
import { samplingPower } from "./sampling-power.ts";
import { storageCurves } from "./storage.ts";
import { denseTable, sixElectronTable } from "./tables.ts";

export interface Experiment {
  name: string;
  subject: string;
  /** Roughly, on two cores and with the default number of runs. */
  time: string;
  run(effort: Effort): Promise<Findings>;
}

export const EXPERIMENTS: Experiment[] = [
  {
    name: "hubbard-properties",
    subject: "table: sizes and spectra of the two 4x4 models",
    time: "5 s",
    run: hubbardProperties,
  },
  {
    name: "hubbard-6",
    subject: "table: column accesses with six electrons",
    time: "20 s",
    run: sixElectronTable,
  },
  {
    name: "hubbard-10",
    subject: "figures: convergence with ten electrons",
    time: "6 min",
    run: tenElectronCurves,
  },
  {
    name: "hubbard-storage",
    subject: "figures: errors against stored entries with ten electrons",
    time: "1 min",
    run: storageCurves,
  },
  {
    name: "dense-108",
    subject: "table: column accesses on A₁₀₈",
    time: "1 min",
    run: (effort) => denseTable(108, 0, 0, effort),
  },
  {
    name: "dense-101",
    subject: "table: column accesses on A₁₀₁",
    time: "5 min",
    run: (effort) => denseTable(101, 0, 1, effort),
  },
  {
    name: "dense-shifted",
    subject: "table: column accesses on A₁₀₈ + 1000 I",
    time: "2 min",
    run: (effort) => denseTable(108, 1000, 2, effort),
  },
  {
    name: "greedy-stall",
    subject: "figure: greedy picks with k = 4 against k = 1",
    time: "15 s",
    run: greedyStall,
  },
  {
    name: "saddle-escape",
    subject: "figure: greedy against stochastic picks on A₁₀₈ − 100 I",
    time: "15 s",
    run: saddleEscape,
  },
  {
    name: "sampling-power",
    subject: "figures: the power t of the sampling",
    time: "15 s",
    run: samplingPower,
  },
];
