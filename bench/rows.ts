export interface Row {
  name: string;
  work: string;
  /** For `hubbard-fci solve`. */
  flags: string;
  /** An FCIDUMP in the folder that HUBBARD_FCI_FCIDUMPS names. */
  file?: string;
  /** The energy to match. With no `maxError`, the row is timed to the first line of its trace at or below it. */
  exact: number;
  maxError?: number;
  /** A row has its time in one of two units, which docs/performance.md defines. Only yardsticks are measured here. */
  targetYardsticks?: number;
  targetR?: number;
  targetMegabytes: number;
}

// Exact energies are from VarBench; that of row E is from XDiag, and that of row F from HANDE's FCIQMC tutorial.
const TEN_ELECTRONS = { exact: -19.580937525419, maxError: 1e-8 };
const HALF_FILLING = { exact: -13.621854821163, maxError: 1e-8 };

export const ROWS: Row[] = [
  {
    name: "A",
    work: "4x4, 5+5, momentum 0,0",
    flags: "--lattice 4x4 --electrons 10 --U 4 --momentum 0,0",
    ...TEN_ELECTRONS,
    targetYardsticks: 0.33,
    targetMegabytes: 400,
  },
  {
    name: "B",
    work: "4x4, 8+8, momentum 0,0",
    flags: "--lattice 4x4 --electrons 16 --U 4 --momentum 0,0",
    ...HALF_FILLING,
    targetYardsticks: 7.5,
    targetMegabytes: 2048,
  },
  {
    name: "C",
    work: "4x4, 5+5, momentum 0,0, A1, spin flip +1",
    flags: "--lattice 4x4 --electrons 10 --U 4 --momentum 0,0 --irrep A1 --spin-flip 1",
    ...TEN_ELECTRONS,
    targetYardsticks: 0.11,
    targetMegabytes: 250,
  },
  {
    name: "D",
    work: "4x4, 8+8, momentum 0,0, A1, spin flip +1",
    flags: "--lattice 4x4 --electrons 16 --U 4 --momentum 0,0 --irrep A1 --spin-flip 1",
    ...HALF_FILLING,
    targetYardsticks: 1.5,
    targetMegabytes: 500,
  },
  {
    name: "E",
    work: "4x4, 7+7, every sector",
    flags: "--lattice 4x4 --electrons 14 --U 4",
    exact: -15.7445884101,
    maxError: 1e-8,
    targetYardsticks: 10,
    targetMegabytes: 2048,
  },
  {
    name: "F",
    work: "18 sites, 9+9, U = 1.3, momentum 0,0",
    flags: "--lattice [[3,3],[3,-3]] --electrons 18 --U 1.3 --momentum 0,0 --tol 1e-6",
    exact: -26.479694,
    maxError: 2e-5,
    targetYardsticks: 40,
    targetMegabytes: 8192,
  },
  {
    name: "G",
    work: "6x6, 5+5, momentum 0,0, down to -30.19152",
    flags: "--lattice 6x6 --electrons 10 --U 4 --momentum 0,0 --memory 1GB",
    exact: -30.19152,
    targetYardsticks: 1.25,
    targetMegabytes: 1024,
  },
  {
    name: "H",
    work: "water, cc-pVDZ, down to -76.24160",
    file: "h2o_ccpvdz_psi4.FCIDUMP",
    flags: "--irrep 1 --spin-flip 1 --memory 2GB",
    exact: -76.2416,
    targetYardsticks: 7,
    targetMegabytes: 2048,
  },
  {
    name: "I",
    work: "4x4, 5+5, gcd-grad-ls, 2.3 million columns",
    flags: "--lattice 4x4 --electrons 10 --U 4 --method gcd-grad-ls --max-columns 2.3e6",
    ...TEN_ELECTRONS,
    maxError: 1e-7,
    targetYardsticks: 4.3,
    targetMegabytes: 400,
  },
  {
    name: "descent",
    work: "6x6, 5+5, gcd-grad-ls, down to -30.19152",
    flags: "--lattice 6x6 --electrons 10 --U 4 --momentum 0,0 --method gcd-grad-ls --memory 4GB",
    exact: -30.19152,
    targetR: 15,
    targetMegabytes: 4096,
  },
];
