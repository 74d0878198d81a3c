// The work in one sector: diagonalise it, survey it, or take its lowest levels and sample the rest.

import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { Monomial } from "../../../hamiltonians/operators/operator-sum.ts";
import { isDiagonalTerm } from "../../../hamiltonians/operators/site-terms.ts";
import type { OpenedSector } from "../../../hamiltonians/products/opened-sector.ts";
import { withinSector } from "../../../hamiltonians/states/expectations/within-sector.ts";
import { fillDoubleOccupancy } from "../../../hamiltonians/states/site-diagonals.ts";
import { enterSector, matrixOfOperator } from "../../../solvers/krylov/sector-matrix.ts";
import { submatrix } from "../../../solvers/krylov/start.ts";
import { type Levels, sumsOverRanks } from "../../../solvers/krylov/traces/boltzmann.ts";
import {
  diagonalObservable,
  type Observable,
  RandomKrylov,
} from "../../../solvers/krylov/traces/random-krylov.ts";
import { DIAGONAL } from "../../../solvers/krylov/vectors/space.ts";
import { ThreadedSpace } from "../../../solvers/krylov/vectors/threaded-space.ts";
import { Column } from "../../../solvers/matrices/operator.ts";
import { fillEstimatedDiagonal } from "../../../solvers/matrices/operator-forms.ts";
import { diagonaliseOver } from "../../../solvers/matrices/small-matrices.ts";
import { partOf } from "../../../solvers/matrices/split.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { Random } from "../../../solvers/runtime/random.ts";
import { ALONE } from "../../../solvers/runtime/ranks.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { Abandoned, type SharedLimits } from "../../../solvers/runtime/shared-limits.ts";
import { type Team, withTeam } from "../../../solvers/runtime/team.ts";
import { pieceJob } from "../../run/pool/pool.ts";
import { SectorOpener } from "../../run/pool/sector-address.ts";
import type { ThermalSector } from "./ensemble.ts";
import { applyInSector, GARBAGE_BYTES } from "./expectations.ts";
import { type OnProduct, type SamplingPlan, sampleSector, surveySector } from "./sampling.ts";
import type { SectorSums } from "./sector-sums.ts";

export interface SectorOrder {
  /** Its place among all sectors. */
  index: number;
  sector: ThermalSector;
  work: "diagonalisation" | "survey" | SamplingPlan;
}

export interface WorkSettings {
  temperatures: number[];
  seed: number;
  /** The Hermitian operators to measure, beside the double occupancy. */
  operators: Monomial[][];
  /** The vectors of the space, and the real numbers in each. */
  slots: number;
  maxLength: number;
  /** The room for stored rows of H, in numbers of 8 bytes. */
  storeLength: number;
}

/**
 * A diagonal H gives no mean to a term that moves an electron, once all sectors of the filling are summed. The other
 * terms are diagonal on a sector too, so they show their values on a vector of ones.
 */
async function diagonalLevels(
  operator: OpenedSector,
  components: 1 | 2,
  named: Monomial[][],
  team: Team,
): Promise<Levels> {
  const dimension = operator.dimension / components;
  const byAmplitude = (values: Float64Array): Float64Array => {
    for (let j = 0; j < dimension; j++) values[j] = values[components * j];
    return values.subarray(0, dimension);
  };
  const observed: Float64Array[] = [new Float64Array(dimension)];
  fillDoubleOccupancy(operator.basis, observed[0], components);
  const ones = sharedArray(Float64Array, named.length > 0 ? operator.dimension : 0).fill(1);
  for (const terms of named) {
    const values = sharedArray(Float64Array, operator.dimension);
    await applyInSector(terms.filter(isDiagonalTerm), operator, ones, values, team);
    observed.push(byAmplitude(values));
  }
  return {
    energies: byAmplitude(fillEstimatedDiagonal(operator, new Float64Array(operator.dimension))),
    observed,
  };
}

/** Every rank diagonalises a small sector for itself, on one thread. */
async function denseLevels(
  operator: OpenedSector,
  components: 1 | 2,
  named: Monomial[][],
  limits: SharedLimits,
): Promise<Levels> {
  const pairs = new Float64Array(operator.dimension / components);
  fillDoubleOccupancy(operator.basis, pairs, components);
  const all = Array.from({ length: operator.dimension }, (_, j) => j);
  const { values, vectors } = diagonaliseOver(components, submatrix(new Column(operator), all).matrix);
  const observed = [
    vectors.map((vector) =>
      vector.reduce((sum, value, j) => sum + value * value * pairs[Math.floor(j / components)], 0),
    ),
  ];
  await withTeam(1, async (alone) => {
    for (const terms of named) {
      if (await limits.pause()) throw new Abandoned();
      const [x, y] = [sharedArray(Float64Array, all.length), sharedArray(Float64Array, all.length)];
      const means: number[] = [];
      for (const vector of vectors) {
        x.set(vector);
        await applyInSector(terms, operator, x, y, alone);
        means.push(vector.reduce((sum, value, j) => sum + value * y[j], 0));
      }
      observed.push(means);
    }
  });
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
    const { hamiltonian, plans } = this.opener.at(sector);
    await team.collect(GARBAGE_BYTES);
    const operator = this.opener.open(sector, settings.storeLength);
    const named = (work === "survey" ? [] : settings.operators).map((terms) =>
      withinSector(terms, hamiltonian.orbitals, plans[sector.place], sector.isMirrored),
    );
    if (work === "diagonalisation") return this.diagonalise(operator, sector, named);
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
    const observables = named.map(
      (terms): Observable =>
        async (from, to) => {
          if (await limits.pause()) throw new Abandoned();
          await applyInSector(terms, own, space.local(from), space.local(to), team);
        },
    );
    const krylov = new RandomKrylov(space, settings.slots, random, [
      diagonalObservable(space),
      ...observables,
    ]);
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

  /** A diagonal sector may be large, and is split over the ranks. */
  private async diagonalise(
    operator: OpenedSector,
    sector: ThermalSector,
    named: Monomial[][],
  ): Promise<SectorSums> {
    await this.limits.spend(sector.dimension);
    const ranks = sector.isDiagonal ? this.team.ranks : ALONE;
    const levels = await (sector.isDiagonal
      ? diagonalLevels(partOf(operator, ranks), sector.components, named, this.team)
      : denseLevels(operator, sector.components, named, this.limits));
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
