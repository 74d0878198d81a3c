import type { Determinant } from "../../hamiltonians/determinants/determinant.ts";
import type { BasisName } from "../../hamiltonians/model-in-basis.ts";
import type { Model } from "../../hamiltonians/models/model.ts";
import { entriesInColumn } from "../../hamiltonians/operators/column-entries.ts";
import { OperatorSum } from "../../hamiltonians/operators/operator-sum.ts";
import { fitsTables } from "../../hamiltonians/operators/terms-of.ts";
import { type EntriesPerColumn, summariseColumns } from "../../hamiltonians/products/entries-per-column.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import { type SectorLabels, totalOf } from "../../hamiltonians/symmetry/sectors.ts";
import type { Theorem } from "../../hamiltonians/symmetry/theorems.ts";
import { Column } from "../../solvers/matrices/operator.ts";
import { CROSSOVERS } from "../../solvers/runtime/crossovers.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { Random } from "../../solvers/runtime/random.ts";
import { ALONE, MOST_RANKS } from "../../solvers/runtime/ranks.ts";
import { type Config, type Input, TASK_NAMES, type TaskName } from "../config/config.ts";
import { quoted } from "../config/spellings.ts";
import { understand } from "../config/understand.ts";
import { type GivenModel, statesLike } from "../problems/given-model.ts";
import { loadProblem } from "../problems/load-problem.ts";
import { inSiteBasis, type OpenSector, type Problem } from "../problems/problem.ts";
import { packedFromFor } from "../problems/spinless.ts";
import { type Occupations, occupationsOf } from "../results/result.ts";
import { VERSION } from "../results/version.ts";
import { signed } from "../run/ground/sign.ts";
import type { Task } from "../run/task.ts";
import { taskNamed } from "./registry.ts";
import { planSolve } from "./solve/choose-basis.ts";
import { asModelOfAllFillings } from "./thermal/task.ts";

const AS_GRAND =
  "No filling is given, so all are described, as if thermal.chemicalPotential were the model's. solve needs that key, or a filling.";

/** The plan of memory of `spectrum`, `thermal` or `evolve`. */
export interface TaskInfo {
  /** As for `solve`. Both are null where the command would refuse the config before it makes a plan. */
  memory: Info["memory"] | null;
  threads: number | null;
  /** Why the command would refuse, or null. */
  obstacle: string | null;
}

export interface Info {
  /** Sites or active orbitals; null for a matrix. */
  sites: number | null;
  /** Determinants of all momenta, in all fillings that are open. */
  totalDimension: number;
  /** The reference's momentum, its plain determinants, and the entries of their columns. */
  momentum: number[] | null;
  dimension: number;
  entriesPerColumn: EntriesPerColumn;
  reference: Occupations | null;
  referenceEnergy: number;
  /** Those that the config leaves open. `multiplicity` counts the equivalent sectors that one stands for. */
  sectors: (SectorLabels & { multiplicity: number; referenceEnergy: number })[];
  /** The theorem by which `solve` would work on one of them alone, and that one; else null. */
  sectorProof: Theorem | null;
  provenSector: SectorLabels | null;
  /** The basis that `solve` would work in, which `memory` is for. It may be "site" for a result in momenta. Null for a matrix. */
  workingBasis: BasisName | null;
  storage: "dense" | "sparse";
  /** Given where Davidson's vectors do not fit, and the run would work with four vectors of this precision. */
  fourVectors?: "single" | "double";
  /** In bytes: the least that dense storage needs, the most that the run would take, and what it may take. */
  memory: { needed: number; planned: number; available: number };
  /** If `ranks` were given: so many, and the bytes that one sends, on average, in a product in the largest sector. `memory` is then for each. */
  ranks?: number;
  sentPerProduct?: number;
  /** Why `solve` would refuse, or null. */
  obstacle: string | null;
  /** The threads that `solve` would use. */
  threads: number;
  /** The plan of each task that has a table in the config. */
  tasks: Partial<Record<TaskName, TaskInfo>>;
  warnings: string[];
  input: Input;
  version: string;
}

type Space = Pick<
  Info,
  "sites" | "totalDimension" | "momentum" | "dimension" | "entriesPerColumn" | "reference" | "referenceEnergy"
>;

const SAMPLED_COLUMNS = 200;
/** The terms times the columns that the statistics may look at. */
const EFFORT = 1e6;

/** A Hamiltonian counts the entries in its tables, which lack complex terms and those of three electrons or more. */
function entriesOfAllTerms(
  model: Model,
  { up, down }: Hamiltonian,
  reference: Determinant,
): EntriesPerColumn {
  const [terms, sites, random] = [
    new OperatorSum(model.terms).monomials(),
    model.names.length,
    new Random(1),
  ];
  return summariseColumns(true, (record) => {
    record(entriesInColumn(terms, sites, reference));
    for (let k = 1; k < Math.min(SAMPLED_COLUMNS, EFFORT / terms.length); k++)
      record(
        entriesInColumn(terms, sites, { up: random.subset(sites, up), down: random.subset(sites, down) }),
      );
  });
}

function describeSpace(problem: Problem, hamiltonian: Hamiltonian, reference: Determinant): Space {
  const given = problem.given as GivenModel;
  const [{ model, fillings }, siteTerms] = [given, inSiteBasis(problem) && problem.source?.siteTerms];
  const isTabled = !siteTerms || fitsTables(siteTerms);
  const [sites, total] = [hamiltonian.orbitalNames.length, totalOf(hamiltonian.orbitals, reference)];
  const { momentum, dimension } = hamiltonian.plainSector(total).labels;
  return {
    sites,
    totalDimension: fillings.reduce((sum, filling) => sum + statesLike(given, filling), 0),
    momentum,
    dimension,
    entriesPerColumn: isTabled
      ? hamiltonian.entriesPerColumn(total)
      : entriesOfAllTerms(model, hamiltonian, reference),
    reference: occupationsOf(hamiltonian, reference),
    referenceEnergy: hamiltonian.energyOf(reference),
  };
}

function describeMatrix(input: Input, { open, labels: { dimension }, referenceEnergy }: OpenSector): Space {
  const column = new Column(open());
  const entriesPerColumn = summariseColumns(false, (count) => {
    for (let j = 0; j < dimension; j++)
      count(column.load(j).values.subarray(0, column.count).filter(Boolean).length);
  });
  return {
    sites: null,
    totalDimension: dimension,
    momentum: null,
    dimension,
    entriesPerColumn,
    reference: null,
    referenceEnergy: signed(input, referenceEnergy),
  };
}

async function describeTask(name: TaskName, config: Config, size?: number): Promise<TaskInfo> {
  const task = taskNamed(name) as Required<Task>;
  try {
    const input = task.understand(config, size ? { ranks: ALONE } : {});
    const { leastBytes, bytes, threads, obstacle } = await task.plan(
      input,
      size ? { ranks: { ...ALONE, size } } : {},
    );
    const memory = {
      needed: Math.ceil(leastBytes),
      planned: Math.ceil(bytes),
      available: input.solver.memory,
    };
    return { memory, threads, obstacle };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { memory: null, threads: null, obstacle: error.message };
  }
}

export interface InfoOptions {
  /** Describes a run with --mpi on so many ranks. By default each has as much memory, and as many cores, as this machine. */
  ranks?: number;
}

/** Describes a calculation without making it. */
export async function info(config: Config, { ranks }: InfoOptions = {}): Promise<Info> {
  if (ranks !== undefined && !(Number.isInteger(ranks) && ranks >= 1 && ranks <= MOST_RANKS))
    throw new InputError(`ranks = ${quoted(ranks)}: give a whole number from 1 to ${MOST_RANKS}.`);
  const grand = asModelOfAllFillings(config);
  const understood = understand(grand ?? config, ranks ? ALONE : undefined);
  const {
    problem: solved,
    posed: problem,
    resources,
  } = await planSolve(
    await loadProblem(understood, config.solver?.tol !== undefined, packedFromFor(understood, CROSSOVERS)),
    { ranks },
  );
  const { input, spin, proof, givenReference } = problem;
  const { sectors } = proof ?? problem;
  const hamiltonian = spin?.hamiltonian ?? sectors[0].place?.hamiltonian;
  const { storage, denseBytes, bytes, split, obstacle, threads } = resources;
  const tasks: Info["tasks"] = {};
  for (const name of TASK_NAMES) if (config[name]) tasks[name] = await describeTask(name, config, ranks);
  const reference = givenReference ?? (spin?.givenSectorOf(sectors[0]) ?? sectors[0]).place?.reference;
  return {
    ...(hamiltonian && reference
      ? describeSpace(problem, hamiltonian, reference)
      : describeMatrix(input, sectors[0])),
    sectors: sectors.map(({ labels, multiplicity, referenceEnergy }) => ({
      ...labels,
      multiplicity,
      referenceEnergy: signed(input, referenceEnergy),
    })),
    sectorProof: proof?.theorem ?? null,
    provenSector: proof && proof.degeneracy !== null ? problem.sectors[0].labels : null,
    workingBasis: solved.source?.basis ?? null,
    storage,
    ...(resources.workspace.fourVectors && { fourVectors: resources.workspace.fourVectors }),
    memory: { needed: Math.ceil(denseBytes), planned: Math.ceil(bytes), available: input.solver.memory },
    ...(split && { ranks, sentPerProduct: split.sentBytes }),
    obstacle,
    threads,
    tasks,
    warnings: [...problem.warnings, ...(grand ? [AS_GRAND] : [])],
    input,
    version: VERSION,
  };
}
