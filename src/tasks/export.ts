// A Hamiltonian as text, for other programs.

import { termsOnSites } from "../../hamiltonians/model-in-basis.ts";
import { hasTerm, keyOf } from "../../hamiltonians/operators/normal-order.ts";
import { withLadders } from "../../hamiltonians/operators/operator-sum.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import { fieldOnMultiplets } from "../../hamiltonians/spin/conservation.ts";
import { describeLabels } from "../../hamiltonians/symmetry/sectors.ts";
import { noSymmetry } from "../../hamiltonians/symmetry/symmetry.ts";
import { Column, MAX_DIMENSION, type Operator } from "../../solvers/matrices/operator.ts";
import { HEAP_BYTES } from "../../solvers/runtime/heap.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { formatBytes } from "../../solvers/runtime/machine.ts";
import type { Input } from "../config/config.ts";
import { loadProblem } from "../problems/load-problem.ts";
import type { Problem } from "../problems/problem.ts";
import { readLattice } from "../problems/read-lattice.ts";

const complexRefusal = (format: string): InputError =>
  new InputError(
    `model: H is complex, through a twist, a complex hopping or a complex term, and ${format} is written only for a real H; leave those out.`,
  );

/** A lattice or a graph, in the site basis. */
export async function fcidumpLines(input: Input): Promise<string[]> {
  if (input.model.fcidump !== undefined || input.model.matrix !== undefined)
    throw new InputError(
      "--out: only a lattice or a graph can be written as an FCIDUMP; give a name that ends in .mtx.",
    );
  const { model, fillings, steps } = readLattice({ ...input, model: { ...input.model, basis: "site" } });
  if (model.localSpace !== "electrons" || steps)
    throw new InputError(
      `model: an FCIDUMP cannot ${steps ? "hold terms that change N or Sz" : "restrict what a site holds"}; give a name that ends in .mtx.`,
    );
  // Where only Sz is open, the least holds a member of every multiplet.
  const [{ up, down }] = fillings;
  if (fillings.some((other) => other.up + other.down !== up + down))
    throw new InputError("model.electrons is missing: an FCIDUMP holds one number of electrons; give it.");
  const n = model.names.length;
  const { hopping, opposite, rest, constant, isComplex } = termsOnSites(model);
  if (isComplex) throw complexRefusal("an FCIDUMP");
  const exchange = rest.filter(({ ladders }) => ladders[0].spin !== ladders[3].spin);
  const known = new Map(exchange.map((term) => [keyOf(term.ladders), term]));
  // Real orbitals have (ij|kl) = (ji|kl).
  const hasRealOrbitals = exchange.every((term) => {
    const [to, from, ...downs] = term.ladders;
    return hasTerm(
      known,
      withLadders(term, [{ ...to, orbital: from.orbital }, { ...from, orbital: to.orbital }, ...downs]),
    );
  });
  if (
    rest.some(({ ladders }) => ladders.length > 4) ||
    !hasRealOrbitals ||
    fieldOnMultiplets(model.terms, n) !== 0
  )
    throw new InputError(
      "model: an FCIDUMP holds only terms of up to two electrons that ignore the spin and have the symmetry of real orbitals; give a name that ends in .mtx.",
    );
  const record = (value: number, ...sites: number[]): string =>
    `${value.toExponential(16).padStart(24)}${sites.map((site) => String(site + 1).padStart(5)).join("")}\n`;
  const sites = Array.from({ length: n }, (_, site) => site);
  const pairs = sites.flatMap((i) => sites.slice(0, i + 1).map((j) => [i, j]));
  const header = ` &FCI NORB=${n},NELEC=${up + down},MS2=${up - down},\n  ORBSYM=${"1,".repeat(n)}\n  ISYM=1,\n &END\n`;
  // H conserves the total spin, so the terms between opposite spins give all integrals: (ii|jj) is U or V, and (ij|ij) is J.
  return [
    header,
    ...pairs.flatMap(([i, j]) =>
      i === j || opposite[i * n + j] ? record(opposite[i * n + j], i, i, j, j) : [],
    ),
    ...exchange.flatMap(({ coefficient, ladders }) => {
      const [j, i, l, k] = ladders.map(({ orbital }) => orbital);
      return i >= j && k >= l && i * n + j >= k * n + l ? record(coefficient, i, j, k, l) : [];
    }),
    ...pairs.flatMap(([i, j]) => (hopping.up[i * n + j] ? record(hopping.up[i * n + j], i, j, -1, -1) : [])),
    record(constant, -1, -1, -1, -1),
  ];
}

function checkSize({ input, hamiltonian }: Problem, dimension: number): void {
  const { total, heap } = (hamiltonian as Hamiltonian).tableBytes(1);
  if (dimension > MAX_DIMENSION || heap > HEAP_BYTES || total + 14 * dimension > input.solver.memory)
    throw new InputError(
      `solver.memory = ${formatBytes(input.solver.memory)}: ${dimension.toPrecision(3)} determinants are too many to export; use fewer sites or electrons.`,
    );
}

/** In the site basis a momentum or an irrep must come with all other labels of its sector. */
function siteSector(problem: Problem): { operator: Operator; title: string } {
  const [{ open, labels, isComplex }, ...others] = problem.sectors;
  const key = (["momentum", "irrep", "spinFlip"] as const).find((own) =>
    others.some((other) => String(other.labels[own]) !== String(labels[own])),
  );
  if (key)
    throw new InputError(
      `sector.${key} is missing: in the site basis a matrix holds all determinants, or one sector; choose it with --${key === "spinFlip" ? "spin-flip" : key}. The command info lists them.`,
    );
  if (isComplex)
    throw new InputError(
      `sector: ${describeLabels(labels)} has a complex matrix, and export writes real ones; leave out the momentum and the irrep.`,
    );
  checkSize(problem, labels.dimension);
  return { operator: open(), title: describeLabels(labels) };
}

/** The determinants of one total label, sorted by just the symmetries that the config names. */
function chosenOperator(problem: Problem): { operator: Operator; title: string } {
  if (problem.hamiltonian?.isComplex) throw complexRefusal("a matrix");
  if (problem.hasSeveralFillings && problem.given?.steps)
    throw new InputError(
      "solver.referenceUp is missing: a matrix holds the fillings that H joins to one; choose that by referenceUp and referenceDown.",
    );
  if (problem.hasSeveralFillings)
    throw new InputError("model.up is missing: a matrix holds one filling; give up and down.");
  const { input, sectors, hamiltonian: own } = problem;
  if (problem.usesSpaceGroup && Object.keys(input.sector).length > 0) return siteSector(problem);
  if (problem.usesSpaceGroup && own) {
    const plan = own.plainSector(0);
    checkSize(problem, plan.labels.dimension);
    return { operator: own.open(plan, own.reference(0)), title: describeLabels(plan.labels) };
  }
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
  checkSize(problem, hamiltonian.plainSector(plan.total).labels.dimension);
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
  if (input.sector.totalSpin !== undefined)
    throw new InputError(
      `sector.totalSpin = ${input.sector.totalSpin}: the determinants of a matrix have no one total spin; leave it out.`,
    );
  const problem = await loadProblem({
    ...input,
    solver: { ...input.solver, method: "auto", which: undefined },
  });
  for (const warning of problem.warnings) warn?.(warning);
  const { operator, title } = chosenOperator((await problem.withoutSpaceGroup?.()) ?? problem);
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
