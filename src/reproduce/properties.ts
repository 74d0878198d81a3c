// The table of properties of the two Hubbard Hamiltonians.
import { eigenpairs } from "../../solvers/eigenpairs.ts";
import { info } from "../tasks/info.ts";
import type { Effort, Findings } from "./experiment.ts";
import { SIX_ELECTRONS, TEN_ELECTRONS } from "./setups.ts";
import { operatorFor } from "./trial.ts";

const PROPERTIES = [
  "dimension",
  "least entries per column",
  "median entries per column",
  "most entries per column",
  "lowest eigenvalue",
  "second eigenvalue",
  "highest eigenvalue",
];

const PAPER = [
  { matrix: SIX_ELECTRONS, values: [1.96e4, 100, 102, 112, -14.9, -14.55, 20.26] },
  { matrix: TEN_ELECTRONS, values: [1.19e6, 196, 202, 240, -19.58, -17.08, 32.73] },
];

export async function hubbardProperties({ threads, seed, onTrial }: Effort): Promise<Findings> {
  const rows: Findings["rows"] = [];
  for (const [index, { matrix, values }] of PAPER.entries()) {
    const { electrons, momentum } = matrix;
    const { min, median, max } = (
      await info({
        model: { lattice: [4, 4], electrons, U: 4 },
        sector: { momentum },
      })
    ).entriesPerColumn;
    const [operator, options] = [operatorFor(matrix), { threads, seed, tol: 1e-6 }];
    const ends = [
      ...(await eigenpairs(operator, { ...options, count: 2 })),
      ...(await eigenpairs(operator, { ...options, which: "largest" })),
    ];
    const ours = [operator.dimension, min, median, max, ...ends.map(({ value }) => Number(value.toFixed(6)))];
    rows.push(
      ...PROPERTIES.map((property, i) => ({ electrons, property, value: ours[i], paper: values[i] })),
    );
    onTrial(index + 1, PAPER.length);
  }
  return { rows, figures: [] };
}
