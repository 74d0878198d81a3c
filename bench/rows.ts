import { InputError } from "../solvers/runtime/input-error.ts";
import type { TaskName } from "../src/config/config.ts";
import type { SpectrumResult } from "../src/tasks/spectrum/result.ts";
import type { ThermalResult } from "../src/tasks/thermal/result.ts";

/** A command other than `solve`. */
export interface RowTask {
  name: TaskName;
  /** The energy to match, or NaN if the result breaks a rule that it must keep. */
  energyOf(result: SpectrumResult | ThermalResult): number;
}

export interface Row {
  name: string;
  task?: RowTask;
  /** For `hubbard-fci solve`, or the task. */
  flags: string;
  /** What the other build runs in their place. */
  theirFlags?: string;
  /** An FCIDUMP in the folder that HUBBARD_FCI_FCIDUMPS names. */
  file?: string;
  /** The energy to match. With no `maxError`, the row is timed to the first line of its trace at or below it. */
  energy: number;
  maxError?: number;
  /** Too large to run unasked. */
  isOnlyByName?: boolean;
  /** It runs under `mpirun`, with a rank in place of each thread. */
  isOverRanks?: boolean;
}

// The first is from VarBench.
const TEN_ELECTRONS = { energy: -19.580937525419, maxError: 1e-8 };
const HALF_FILLING = { energy: -8.4688750142, maxError: 1e-8 };

const SIX_BY_SIX = "--lattice 6x6 --electrons 10 --U 4 --momentum 0,0 --memory 4GB";

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** On half-filled 4x4 at U = 8, each A(k, ω) has the weight 1, the mean ε(k) + U / 2 and the variance U² / 4. */
function checkedSpectrum({ energy, spectra }: SpectrumResult): number {
  const keepsSumRules = spectra.every(({ momentum = [], poles, weights }) => {
    const mean = 4 - 2 * sum(momentum.map((n) => Math.cos((Math.PI * n) / 2)));
    return [1, 0, 16].every(
      (moment, power) =>
        Math.abs(sum(poles.map((pole, i) => weights[i] * (pole - mean) ** power)) - moment) < 1e-3,
    );
  });
  return spectra.length === 16 && keepsSumRules ? (energy ?? Number.NaN) : Number.NaN;
}

/**
 * The energy of half-filled 4x3 at U = 8 and the lowest temperature. At the highest it must be ⟨H⟩ - Var(H) / T of all
 * states, but for the next orders in 1 / T.
 */
function checkedThermal({ rows }: ThermalResult): number {
  const [coldest, hottest] = [rows[0], rows[rows.length - 1]];
  const [pair, twoPairs] = [(12 * 11) / (24 * 23), (12 * 11 * 10 * 9) / (24 * 23 * 22 * 21)];
  const doubles = 12 * pair;
  const ofHops = (96 * 12 * 12) / (24 * 23);
  const variance = ofHops + 64 * (doubles + 12 * 11 * twoPairs - doubles ** 2);
  const isHot =
    rows.length === 7 && Math.abs(hottest.energy - (8 * doubles - variance / hottest.temperature)) < 0.4;
  return isHot ? coldest.energy : Number.NaN;
}

/** Another build's time for this row is R, the unit for the rows that it cannot do. */
export const TOLD: Row = {
  name: "told",
  flags: "--lattice 4x4 --electrons 16 --U 8 --momentum 0,0 --irrep A1 --spin-flip 1",
  ...HALF_FILLING,
};

const RING: Row = {
  name: "ring",
  flags: "--lattice 16 --electrons 16 --U 8",
  energy: -5.264618779,
  maxError: 1e-8,
};

/** One ring, by its keys and with all of H as text. The energy is our own result in the momentum basis. */
const FOURTEEN = { flags: "--lattice 14 --up 6 --down 6", energy: -7.5909917935, maxError: 1e-8 };
const HOPS = "cdag([1],up)*c([0],up)+cdag([1],down)*c([0],down)";

export const ROWS: Row[] = [
  { name: "start", flags: "--lattice 4x4 --electrons 10 --U 4", ...TEN_ELECTRONS },
  { name: "half", flags: "--lattice 4x4 --electrons 16 --U 8", ...HALF_FILLING },
  { name: "doped", flags: "--lattice 4x4 --electrons 14 --U 8", energy: -11.8688355696, maxError: 1e-8 },
  TOLD,
  RING,
  { ...RING, name: "mpi", flags: `${RING.flags} --momentum 8 --irrep B --spin-flip 1`, isOverRanks: true },
  {
    name: "ladder",
    flags: "--lattice 7x2 --boundary open,open --electrons 12 --U 8",
    energy: -8.7642368751,
    maxError: 1e-8,
  },
  {
    name: "triangular",
    flags: "--geometry triangular --lattice 4x4 --electrons 10 --U 8",
    energy: -21.9532843,
    maxError: 1e-7,
  },
  {
    name: "triangular-half",
    flags: "--geometry triangular --lattice 4x4 --electrons 16 --U 8 --momentum 0,0 --irrep A1",
    energy: -9.943105975,
    maxError: 1e-8,
  },
  { ...FOURTEEN, name: "named", flags: `${FOURTEEN.flags} --U 8` },
  {
    ...FOURTEEN,
    name: "typed",
    flags: `${FOURTEEN.flags} --t 0 --terms=-(${HOPS})-hc(${HOPS}) --terms=8*n([0],up)*n([0],down)`,
  },
  {
    name: "twenty",
    flags:
      "--lattice [[4,2],[-2,4]] --electrons 20 --U 4 --momentum 0,0 --irrep A --spin-flip 1 --tol 1e-6 --memory 4GB",
    // Our own result in the momentum basis. It is rounded, and had the same `tol`.
    energy: -17.69811,
    maxError: 2e-6,
    isOnlyByName: true,
  },
  // These two energies are XDiag's, and that of 36 sites is VarBench's.
  { name: "chain", flags: "--kind heisenberg --lattice 28", energy: -12.437647541, maxError: 1e-8 },
  {
    name: "spins",
    flags: "--kind heisenberg --lattice [[4,4],[-4,4]]",
    energy: -21.7657342164,
    maxError: 1e-8,
  },
  {
    name: "thirty-six",
    flags: "--kind heisenberg --lattice 6x6 --memory 6GB",
    energy: -24.439397399,
    maxError: 2e-8,
    isOnlyByName: true,
  },
  // Our own result, over all sectors. The sector that XDiag was told has -12.4403790033.
  {
    name: "t-j",
    flags: "--kind t-J --lattice [[4,2],[-2,4]] --up 9 --down 9 --J 0.4",
    energy: -12.7997989668,
    maxError: 1e-8,
  },
  {
    name: "spectrum",
    task: { name: "spectrum", energyOf: checkedSpectrum },
    flags: "--lattice 4x4 --electrons 16 --U 8 --broadening 0.2",
    ...HALF_FILLING,
  },
  {
    name: "thermal",
    task: { name: "thermal", energyOf: checkedThermal },
    flags: "--lattice 4x3 --electrons 12 --U 8 --samples 20 --temperatures 0.1,0.2,0.5,1,2,5,10",
    // The ground state has -5.8335. At T = 0.1 the energy lies within a few T above that.
    energy: -5.7,
    maxError: 0.15,
  },
  {
    name: "descent",
    flags: `${SIX_BY_SIX} --irrep A1 --spin-flip 1 --method gcd-grad-ls`,
    theirFlags: `${SIX_BY_SIX} --method gcd-grad-ls`,
    energy: -30.19152,
  },
  { name: "mcd", flags: `${SIX_BY_SIX} --irrep A1 --spin-flip 1 --method mcd`, energy: -30.19152 },
  { name: "plain-descent", flags: `${SIX_BY_SIX} --method gcd-grad-ls`, energy: -30.19152 },
  { name: "G", flags: "--lattice 6x6 --electrons 10 --U 4 --momentum 0,0 --memory 1GB", energy: -30.19152 },
  {
    name: "H",
    flags: "--irrep 1 --spin-flip 1 --memory 2GB",
    file: "h2o_ccpvdz_psi4.FCIDUMP",
    energy: -76.2416,
  },
  {
    name: "I",
    flags: "--lattice 4x4 --electrons 10 --U 4 --method gcd-grad-ls --max-columns 2.3e6",
    ...TEN_ELECTRONS,
    maxError: 1e-7,
  },
];

export function rowsNamed(names: string[]): Row[] {
  const unknown = names.find((name) => !ROWS.some((row) => row.name === name));
  if (unknown !== undefined)
    throw new InputError(
      `there is no row ${unknown}. The rows are ${ROWS.map(({ name }) => name).join(", ")}.`,
    );
  return ROWS.filter(({ name, isOnlyByName }) => (names.length > 0 ? names.includes(name) : !isOnlyByName));
}

export function isRight({ energy, maxError }: Row, found: number): boolean {
  return maxError === undefined ? found <= energy : Math.abs(found - energy) <= maxError;
}
