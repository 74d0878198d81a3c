// Tests the sectors of a lattice or a graph against a cutoff. Side by side, each thread has tables and vectors of its own.

import { type BasisName, modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { SectorChoice } from "../../../hamiltonians/symmetry/sectors.ts";
import {
  INERTIA_SLOTS,
  type InertiaQuestion,
  type Interruptions,
  testInertia,
  type Verdict,
} from "../../../solvers/krylov/inertia.ts";
import { LEAST_HALF, testInertiaOfHalves } from "../../../solvers/krylov/inertia-of-halves.ts";
import { matrixOfOperator } from "../../../solvers/krylov/sector-matrix.ts";
import {
  DIAGONAL,
  type RoundedVectors,
  type SpaceProduct,
  type VectorSpace,
} from "../../../solvers/krylov/vectors/space.ts";
import { ThreadedSpace } from "../../../solvers/krylov/vectors/threaded-space.ts";
import { halvesOf } from "../../../solvers/matrices/halves.ts";
import { amplitudesIn, componentsIn, type Operator } from "../../../solvers/matrices/operator.ts";
import { realFormOf } from "../../../solvers/matrices/real-form.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { Random } from "../../../solvers/runtime/random.ts";
import { Abandoned, type SharedLimits } from "../../../solvers/runtime/shared-limits.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { type PieceWorker, pieceJob } from "../pool/pool.ts";
import { type SectorAddress, SectorOpener } from "../pool/sector-address.ts";

/** The garbage that a thread lets lie between sectors, where those have several fillings. */
const GARBAGE_BYTES = 8 * 2 ** 20;

/** One sector, and what is asked of it. */
export interface Trial extends Omit<InertiaQuestion, "random"> {
  /** Its place in the round, and among the run's sectors. */
  place: number;
  index: number;
  address: SectorAddress;
}

/** What all trials share. */
export interface Rules {
  seed: number;
  /** Its one number, on shared memory, is the first place of the round that has kept its sector. Later trials are void. */
  firstKept: Int32Array;
}

export interface ScreeningSetup extends Rules {
  model: Model;
  basis: BasisName;
  choice: SectorChoice;
  maxLength: number;
  unpackLength: number;
}

function lowerTo(shared: Int32Array, value: number): void {
  for (let seen = Atomics.load(shared, 0); value < seen; seen = Atomics.load(shared, 0))
    Atomics.compareExchange(shared, 0, seen, value);
}

/** Gives a trial's operator, and a space of its size. */
export type Enter = (trial: Trial) => Promise<[Operator, VectorSpace]>;

export const enterWith =
  (space: VectorSpace, team: Team, open: (trial: Trial) => Operator): Enter =>
  async (trial) => {
    if ((trial.address.labels.up ?? trial.address.labels.conserved) !== undefined)
      await team.collect(GARBAGE_BYTES);
    const operator = open(trial);
    space.resize(amplitudesIn(operator), componentsIn(operator));
    return [operator, space];
  };

async function verdictOn(
  operator: Operator,
  space: VectorSpace,
  team: Team,
  question: InertiaQuestion,
  interruptions: Interruptions,
): Promise<Verdict | null> {
  const halves = team.ranks.size === 1 ? halvesOf(operator, team) : null;
  if (halves && Math.min(...halves.lengths) >= LEAST_HALF)
    return testInertiaOfHalves(space, halves, team, question, interruptions).finally(halves.release);
  const real = realFormOf(operator, team);
  if (real) {
    space.resize(real.dimension, 1);
    const rounded = space.roundVectors?.() as RoundedVectors;
    await real.fillDiagonal(space.local(DIAGONAL));
    const product: SpaceProduct = {
      multiply: (from, to, abandon) => real.apply(rounded.source(from), rounded.target(to), abandon),
    };
    return testInertia(space, product, question, interruptions).finally(real.release);
  }
  const matrix = matrixOfOperator(() => operator, team)(space, true);
  matrix.roundVectors?.();
  await matrix.fillDiagonal(space.local(DIAGONAL), space.local(1));
  return testInertia(space, matrix, question, interruptions).finally(matrix.release);
}

export const trialWorker = (
  { seed, firstKept }: Rules,
  team: Team,
  limits: SharedLimits,
  enter: Enter,
): PieceWorker<Trial, Verdict> => ({
  async run(trial) {
    const abandon = (): boolean => limits.isStopped || Atomics.load(firstKept, 0) < trial.place;
    if (abandon()) throw new Abandoned();
    const [operator, space] = await enter(trial);
    const question = { ...trial, random: new Random(seed, ~trial.index) };
    const verdict = await verdictOn(operator, space, team, question, {
      abandon,
      pause: () => limits.pause(),
    });
    if (!verdict) throw new Abandoned();
    if (!verdict.bounds) lowerTo(firstKept, trial.place);
    return verdict;
  },
});

export const job = pieceJob(
  builtFile("src/run/ground/screening-job.js"),
  async (setup: ScreeningSetup, team, limits) => {
    const opener = new SectorOpener(await modelInBasis(setup.model, setup.basis), setup.choice);
    const space = new ThreadedSpace(team, INERTIA_SLOTS, setup.maxLength);
    const enter = enterWith(space, team, ({ address }) => opener.open(address, setup.unpackLength));
    return trialWorker(setup, team, limits, enter);
  },
);
