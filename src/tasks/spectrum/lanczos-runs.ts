// Does the Lanczos runs of a spectrum. All vectors and matrices are made here.
import { SINGLE_PRECISION_FROM } from "../../../solvers/krylov/iterated-sector.ts";
import { Lanczos } from "../../../solvers/krylov/lanczos.ts";
import { enterSector, matrixOfOperator } from "../../../solvers/krylov/sector-matrix.ts";
import { DIAGONAL, type SpaceProduct, type VectorSpace } from "../../../solvers/krylov/vectors/space.ts";
import { ThreadedSpace } from "../../../solvers/krylov/vectors/threaded-space.ts";
import { GARBAGE_BYTES } from "../../../solvers/krylov/workspace.ts";
import { componentsIn } from "../../../solvers/matrices/operator.ts";
import { partOf } from "../../../solvers/matrices/split.ts";
import { logarithmicFraction } from "../../../solvers/runtime/monitor.ts";
import { Abandoned, type SharedLimits } from "../../../solvers/runtime/shared-limits.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { MemoryPlan } from "../../run/memory/plan.ts";
import type { SectorState } from "../../run/pieces/level.ts";
import type { PieceWorker } from "../../run/pool/pool.ts";
import { leastWeight, type Poles, tidied } from "./curves.ts";
import type { ProbeTarget } from "./probe-basis.ts";
import { LANCZOS_VECTORS } from "./resources.ts";
import { curveError, type Goal, MAX_STEPS, stepsUntilLook } from "./settle.ts";

export interface RunOrder {
  /** The name of its piece in a checkpoint. */
  name: string;
  state: SectorState;
  target: ProbeTarget;
  goal: Goal;
}

/** The piece of one run. Its poles are energies above the ground level. */
export interface RunPoles extends Poles {
  isSettled: boolean;
}

/** The slot of the diagonal is never written, and so takes no memory. */
const SLOTS = Array.from({ length: LANCZOS_VECTORS }, (_, k) => DIAGONAL + 1 + k);
/** Where steps cost nothing, they go on to this share of the error allowed, so that close poles are told apart. */
const SHORT = { length: 200, share: 1e-6 };
/** The relative error of a coupling in single precision, and the steepest slope of a Lorentzian of unit width. */
const [SINGLE_ROUNDING, STEEPEST] = [2 ** -24, 0.21];

/** Rounding moves the poles in proportion to the energies at play, which the first step shows. */
function isSingleSafe({ alphas, betas, startLength }: Lanczos, energy: number, goal: Goal): boolean {
  const shift = SINGLE_ROUNDING * (Math.max(Math.abs(energy), Math.abs(alphas[0])) + betas[0]);
  return (startLength ** 2 * STEEPEST * shift) / goal.broadening ** 2 < goal.accuracy / 2;
}

export class LanczosRuns implements PieceWorker<RunOrder, RunPoles> {
  private readonly space: VectorSpace;

  /** `energy` is that of the ground level. `onStep` is told how far a run has come, from 0 to 1. */
  constructor(
    private readonly team: Team,
    private readonly resources: MemoryPlan,
    private readonly limits: SharedLimits,
    private readonly energy: number,
    private readonly hasSinglePrecision: boolean,
    private readonly onStep: (fraction: number) => void,
  ) {
    this.space = new ThreadedSpace(team, 1 + LANCZOS_VECTORS, resources.wholeLength);
  }

  async run({ state, target, goal }: RunOrder): Promise<RunPoles> {
    const { team, space, limits, energy } = this;
    const { unpackLength } = this.resources;
    await team.collect(GARBAGE_BYTES);
    const operator = partOf(target.open(unpackLength), team.ranks);
    enterSector(space, operator, target.length / componentsIn(operator));
    const source = { basis: state.operator(unpackLength).basis, vector: state.vector };
    await operator.basis.add(target.terms, source, { vector: space.local(SLOTS[0]).fill(0) }, team);
    const open = matrixOfOperator(() => operator, team);
    let matrix = open(space, false);
    try {
      const product: SpaceProduct = { multiply: (...order) => matrix.multiply(...order) };
      const lanczos = await Lanczos.from(space, product, SLOTS);
      const weight = lanczos.startLength ** 2;
      if (weight <= leastWeight(goal.broadening)) return { poles: [], weights: [], isSettled: true };
      const wanted = goal.accuracy * (space.dimension <= SHORT.length ? SHORT.share : 1);
      const mayBeSingle = this.hasSinglePrecision && space.dimension > SINGLE_PRECISION_FROM;
      let [error, firstError] = [Infinity, 0];
      for (let look = 1; error > wanted && lanczos.steps < MAX_STEPS;) {
        await limits.spend(space.dimension);
        if (!(await lanczos.step(() => limits.look()))) throw new Abandoned();
        if (lanczos.steps === 1 && mayBeSingle && isSingleSafe(lanczos, energy, goal)) {
          matrix.release();
          matrix = open(space, true);
        }
        if (lanczos.steps >= look || lanczos.isComplete) {
          error = curveError(lanczos, goal);
          firstError ||= error;
          look += stepsUntilLook(lanczos.steps, target.length);
        }
        this.onStep(logarithmicFraction(firstError, error, wanted));
      }
      const { values, first } = lanczos.spectrum();
      const pairs = values.map((value, n): [number, number] => [value - energy, weight * first[n] ** 2]);
      return { ...tidied(pairs, goal.broadening), isSettled: error <= goal.accuracy };
    } finally {
      matrix.release();
    }
  }

  release(): void {
    this.space.release();
  }
}
