// A Hamiltonian as text, for other programs.
import { describeLabels } from "../../hamiltonians/symmetry/sectors.ts";
import { noSymmetry } from "../../hamiltonians/symmetry/symmetry.ts";
import { Column, MAX_DIMENSION, type Operator } from "../../solvers/matrices/operator.ts";
import { HEAP_BYTES } from "../../solvers/runtime/heap.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { formatBytes } from "../../solvers/runtime/machine.ts";
import type { Input } from "../config/config.ts";
import { loadProblem } from "../problems/load-problem.ts";
import type { Problem } from "../problems/problem.ts";

/** A lattice or a graph, in the site basis. */
export async function fcidumpLines(input: Input): Promise<string[]> {
  if (input.model.fcidump !== undefined || input.model.matrix !== undefined)
    throw new InputError(
      "--out: only a lattice or a graph can be written as an FCIDUMP; give a name that ends in .mtx.",
    );
  const { hamiltonian } = await loadProblem({
    ...input,
    model: { ...input.model, basis: "site" },
    sector: {},
    solver: { ...input.solver, method: "auto", referenceUp: undefined, referenceDown: undefined },
  });
  const { orbitals: n, up, down, density } = (hamiltonian as NonNullable<typeof hamiltonian>).terms;
  const record = (value: number, ...indices: number[]): string =>
    `${value.toExponential(16).padStart(24)}${indices.map((index) => String(index).padStart(5)).join("")}\n`;
  const sites = Array.from({ length: n }, (_, site) => site);
  const header = ` &FCI NORB=${n},NELEC=${up.electrons + down.electrons},MS2=${up.electrons - down.electrons},\n  ORBSYM=${"1,".repeat(n)}\n  ISYM=1,\n &END\n`;
  return [
    header,
    ...sites.map((i) => record(density?.[i * n + i] ?? 0, i + 1, i + 1, i + 1, i + 1)),
    ...sites.flatMap((i) =>
      sites
        .filter((j) => j <= i && up.oneBody[i * n + j] !== 0)
        .map((j) => record(up.oneBody[i * n + j], i + 1, j + 1, 0, 0)),
    ),
    record(0, 0, 0, 0, 0),
  ];
}

/** The determinants of one total label, sorted by just the symmetries that the config names. */
function chosenOperator({ input, sectors }: Problem): { operator: Operator; title: string } {
  const [{ place, open, labels }] = sectors;
  if (!place) return { operator: open(), title: "a matrix" };
  const { hamiltonian, plan, reference } = place;
  if (sectors.some((sector) => sector.place?.plan.total !== plan.total)) {
    const key = labels.momentum ? "momentum" : "irrep";
    throw new InputError(
      `sector.${key} is missing: a matrix holds one sector; choose it with --${key}. The command info lists them.`,
    );
  }
  const { irrep, spinFlip = 0 } = input.sector;
  const { dimension } = hamiltonian.plainSector(plan.total).labels;
  const { total, heap } = hamiltonian.tableBytes(1);
  if (dimension > MAX_DIMENSION || heap > HEAP_BYTES || total + 14 * dimension > input.solver.memory)
    throw new InputError(
      `solver.memory = ${formatBytes(input.solver.memory)}: ${dimension.toPrecision(3)} determinants are too many to export; use fewer sites or electrons.`,
    );
  const symmetry = { ...(irrep === undefined ? noSymmetry(hamiltonian.orbitals) : plan.symmetry), spinFlip };
  const title = describeLabels({
    momentum: labels.momentum,
    irrep: irrep === undefined ? null : labels.irrep,
    spinFlip,
  });
  return { operator: hamiltonian.open({ ...plan, symmetry }, reference), title };
}

function* lowerTriangle(operator: Operator): Generator<[row: number, column: number, value: number][]> {
  const [column, merged] = [new Column(operator), new Float64Array(operator.dimension)];
  for (let j = 0; j < operator.dimension; j++) {
    column.load(j).addTo(merged, 1);
    const entries: [number, number, number][] = [];
    for (const row of column.rows.subarray(0, column.count).toSorted()) {
      if (row >= j && merged[row] !== 0) entries.push([row, j, merged[row]]);
      merged[row] = 0;
    }
    yield entries;
  }
}

export async function matrixMarketLines(
  input: Input,
  warn?: (warning: string) => void,
): Promise<Iterable<string>> {
  const problem = await loadProblem({
    ...input,
    solver: { ...input.solver, method: "auto", which: undefined },
  });
  for (const warning of problem.warnings) warn?.(warning);
  const { operator, title } = chosenOperator(problem);
  return (function* () {
    let count = 0;
    for (const entries of lowerTriangle(operator)) count += entries.length;
    let text = `%%MatrixMarket matrix coordinate real symmetric\n% hubbard-fci: ${title}\n${operator.dimension} ${operator.dimension} ${count}\n`;
    for (const entries of lowerTriangle(operator)) {
      for (const [row, column, value] of entries) text += `${row + 1} ${column + 1} ${value}\n`;
      if (text.length < 2 ** 20) continue;
      yield text;
      text = "";
    }
    yield text;
  })();
}
