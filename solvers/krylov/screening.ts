// The steps that screen one sector. Lanczos' cost half as much as Davidson's, and keep their whole Krylov space in
// three vectors. Davidson's start nearer to the low states, and need fewer where the diagonal dominates.
import { Column, componentsIn, type Operator } from "../matrices/operator.ts";
import { Monitor } from "../runtime/monitor.ts";
import { Random } from "../runtime/random.ts";
import type { SharedLimits } from "../runtime/shared-limits.ts";
import type { Team } from "../runtime/team.ts";
import type { Screen } from "../search/screen.ts";
import { IteratedSector, SINGLE_PRECISION_FROM } from "./iterated-sector.ts";
import { Lanczos } from "./lanczos.ts";
import { matrixOfOperator } from "./sector-matrix.ts";
import { lowestCoordinates, type Start, startFromProduct, submatrix } from "./start.ts";
import { addNoise } from "./vectors/entries.ts";
import { ThreadedSpace } from "./vectors/threaded-space.ts";
import { planWorkspace, Workspace } from "./workspace.ts";

/** The low coordinates whose columns give the coupling scale. */
const LOW_COLUMNS = 16;

/** What the vectors of one `Screener` take, for sectors of up to so many real numbers. */
export const screeningBytes = (length: number, isLanczos: boolean): number =>
  isLanczos ? 3 * 8 * length : planWorkspace([length], 1, "none", Infinity).bytes;

function lowEndOf(operator: Operator, diagonal: Float64Array): Pick<Start, "lowDiagonal" | "couplingScale"> {
  const low = lowestCoordinates(diagonal, LOW_COLUMNS);
  const { squaredCoupling } = submatrix(
    new Column(operator),
    low.map((j) => componentsIn(operator) * j),
  );
  return { lowDiagonal: low.map((j) => diagonal[j]), couplingScale: Math.sqrt(squaredCoupling / low.length) };
}

/** Screens one sector after another, on the threads of its team, and by Lanczos' steps also over its ranks. */
export class Screener {
  private space: ThreadedSpace | null = null;
  private workspace: Workspace | null = null;

  constructor(
    private readonly screen: Screen,
    private readonly maxLength: number,
    private readonly team: Team,
    private readonly limits: SharedLimits,
  ) {}

  run(sector: number, operator: Operator): Promise<void> {
    return this.screen.data.isLanczos ? this.byLanczos(sector, operator) : this.byDavidson(sector, operator);
  }

  release(): void {
    this.space?.release();
    this.workspace?.release();
  }

  private async byLanczos(sector: number, operator: Operator): Promise<void> {
    const { screen, team } = this;
    // The slot of the diagonal is never touched, and so takes no memory.
    this.space ??= new ThreadedSpace(team, 4, this.maxLength);
    const space: ThreadedSpace = this.space;
    const components = componentsIn(operator);
    space.resize(screen.data.lengths[sector] / components, components);
    const matrix = matrixOfOperator(() => operator, team)(space, space.dimension > SINGLE_PRECISION_FROM);
    matrix.roundVectors?.();
    const heights = space.local(2).subarray(0, space.local(2).length / components);
    matrix.fillDiagonal(heights, space.local(3));
    const random = new Random(screen.data.seed, ~sector);
    const { lowDiagonal, couplingScale } = matrix.columns
      ? lowEndOf(matrix.columns, heights)
      : await startFromProduct(space, matrix, [1, 3], random, heights);
    const noise = { heights, level: lowDiagonal[0] - (0.1 * couplingScale || 1), normFor: () => 1 };
    space.local(1).fill(0);
    addNoise(space, 1, noise, random);
    const lanczos = await Lanczos.from(space, matrix, [1, 2, 3]);
    for (let k = 0; await lanczos.step(() => this.limits.isStopped); k++) {
      const [{ values, last }, alpha, beta] = [lanczos.spectrum(), lanczos.alphas[k], lanczos.betas[k]];
      const residualNorm = lanczos.isComplete ? 0 : Math.abs(beta * last[0]);
      const columns = (k + 1) * space.dimension;
      if (screen.record(sector, { energy: values[0], residualNorm, couplingScale, columns, alpha, beta }))
        break;
      if (await this.limits.pause()) break;
    }
    matrix.release();
  }

  private async byDavidson(sector: number, operator: Operator): Promise<void> {
    const { screen, team } = this;
    this.workspace ??= new Workspace(team, planWorkspace([this.maxLength], 1, "none", Infinity));
    const [monitor, components] = [new Monitor(), componentsIn(operator)];
    const engine = new IteratedSector(
      matrixOfOperator(() => operator, team),
      {
        dimension: operator.dimension / components,
        components,
        workspace: this.workspace,
        monitor,
        tol: 0,
        residualTol: 0,
        trustsRitzGap: false,
        keepsStart: false,
        random: new Random(screen.data.seed, ~sector),
      },
    );
    // The engine may ask again after it has had its answer, and that is no further step.
    let isFinished = false;
    await engine.refine({
      levels: 1,
      singlePrecision: true,
      enough: ({ energy, residualNorm }) => {
        const [{ couplingScale }, columns] = [engine, monitor.columnAccesses];
        isFinished ||= screen.record(sector, {
          energy,
          residualNorm,
          couplingScale,
          columns,
          alpha: 0,
          beta: 0,
        });
        return isFinished || this.limits.isStopped;
      },
    });
    engine.discard();
  }
}
