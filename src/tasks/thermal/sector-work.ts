// The work in one sector: diagonalise it, survey it, or take its lowest levels and sample the rest.

import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { OpenedSector } from "../../../hamiltonians/products/opened-sector.ts";
import { fillDoubleOccupancy } from "../../../hamiltonians/states/site-diagonals.ts";
import { enterSector, matrixOfOperator } from "../../../solvers/krylov/sector-matrix.ts";
import { submatrix } from "../../../solvers/krylov/start.ts";
import { type Levels, sumsOverRanks } from "../../../solvers/krylov/traces/boltzmann.ts";
import { RandomKrylov } from "../../../solvers/krylov/traces/random-krylov.ts";
import { DIAGONAL } from "../../../solvers/krylov/vectors/space.ts";
import { ThreadedSpace } from "../../../solvers/krylov/vectors/threaded-space.ts";
import { Column } from "../../../solvers/matrices/operator.ts";
import { fillEstimatedDiagonal } from "../../../solvers/matrices/operator-forms.ts";
import { diagonaliseOver } from "../../../solvers/matrices/small-matrices.ts";
import { partOf } from "../../../solvers/matrices/split.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { Random } from "../../../solvers/runtime/random.ts";
import { ALONE } from "../../../solvers/runtime/ranks.ts";
import type { SharedLimits } from "../../../solvers/runtime/shared-limits.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { pieceJob } from "../../run/pool/pool.ts";
import { SectorOpener } from "../../run/pool/sector-address.ts";
import type { ThermalSector } from "./ensemble.ts";
import { type OnProduct, type SamplingPlan, sampleSector, surveySector } from "./sampling.ts";
import type { SectorSums } from "./sector-sums.ts";

/** The garbage that a thread lets lie between sectors. */
export const GARBAGE_BYTES = 8 * 2 ** 20;

export interface SectorOrder {
  /** Its place among all sectors. */
  index: number;
  sector: ThermalSector;
  work: "diagonalisation" | "survey" | SamplingPlan;
}

export interface WorkSettings {
  temperatures: number[];
  seed: number;
  /** The vectors of the space, and the real numbers in each. */
  slots: number;
  maxLength: number;
}

function allLevels(operator: OpenedSector, { components, isDiagonal }: ThermalSector): Levels {
  const dimension = operator.dimension / components;
  const pairs = new Float64Array(dimension);
  fillDoubleOccupancy(operator.basis, pairs, components);
  if (isDiagonal) {
    const diagonal = fillEstimatedDiagonal(operator, new Float64Array(operator.dimension));
    for (let j = 0; j < dimension; j++) diagonal[j] = diagonal[components * j];
    return { energies: diagonal.subarray(0, dimension), observed: pairs };
  }
  const all = Array.from({ length: operator.dimension }, (_, j) => j);
  const { values, vectors } = diagonaliseOver(components, submatrix(new Column(operator), all).matrix);
  const observed = vectors.map((vector) =>
    vector.reduce((sum, value, j) => sum + value * value * pairs[Math.floor(j / components)], 0),
  );
  return { energies: values, observed };
}

/** Does one sector after another, on the threads of its team. All spaces and matrices are made here. */
export class SectorWorker {
  private space: ThreadedSpace | null = null;

  constructor(
    private readonly opener: SectorOpener,
    private readonly settings: WorkSettings,
    private readonly team: Team,
    private readonly limits: SharedLimits,
  ) {}

  /** Throws `Abandoned` at a limit. */
  async run({ index, sector, work }: SectorOrder): Promise<SectorSums> {
    const { settings, team, limits } = this;
    const { hamiltonian } = this.opener.at(sector);
    await team.collect(GARBAGE_BYTES);
    const operator = this.opener.open(sector);
    if (work === "diagonalisation") return this.diagonalise(operator, sector);
    this.space ??= new ThreadedSpace(team, settings.slots, settings.maxLength);
    const { space } = this;
    const own = partOf(operator, team.ranks);
    enterSector(space, own, sector.dimension);
    const onProduct: OnProduct = async (mayBeSingle, use) => {
      const isSingle = mayBeSingle && hamiltonian.hasSinglePrecision === true;
      const matrix = matrixOfOperator(() => own, team)(space, isSingle);
      try {
        return await use({
          async multiply(from, to) {
            await limits.spend(space.dimension);
            return matrix.multiply(from, to, () => limits.look());
          },
        });
      } finally {
        matrix.release();
      }
    };
    const random = new Random(settings.seed, 2 * index + +(work === "survey"));
    const krylov = new RandomKrylov(space, settings.slots, random);
    if (work === "survey") return surveySector(krylov, onProduct, settings.temperatures);
    const pairs = space.local(DIAGONAL);
    fillDoubleOccupancy(own.basis, pairs, space.components);
    for (let j = 0; j < pairs.length; j++) pairs[j] = 1 / pairs[j];
    return sampleSector(krylov, onProduct, settings.temperatures, work);
  }

  release(): void {
    this.space?.release();
    this.space = null;
  }

  /** Every rank diagonalises a small sector for itself. A diagonal one may be large, and is split. */
  private async diagonalise(operator: OpenedSector, sector: ThermalSector): Promise<SectorSums> {
    await this.limits.spend(sector.dimension);
    const ranks = sector.isDiagonal ? this.team.ranks : ALONE;
    const levels = allLevels(partOf(operator, ranks), sector);
    const { sums: exact, top } = sumsOverRanks(ranks, levels, this.settings.temperatures);
    return { exact, sampled: null, samples: 0, states: 0, top, method: "diagonalisation", isSettled: true };
  }
}

/** For the small sectors, one to a thread. */
export const job = pieceJob(
  builtFile("src/tasks/thermal/sector-work.js"),
  async ({ model, ...settings }: WorkSettings & { model: Model }, team, limits) =>
    new SectorWorker(new SectorOpener(await modelInBasis(model)), settings, team, limits),
);
