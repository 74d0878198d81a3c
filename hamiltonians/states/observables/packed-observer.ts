// On packed words. What is diagonal comes from the weights, and hoppings and pairs from one pass over the state.
// Nothing here takes N or Sz as conserved.
import type { Team } from "../../../solvers/runtime/team.ts";
import { addingBytes } from "../../bases/packed/adding-bytes.ts";
import { moveMeans } from "../../bases/packed/move-means-job.ts";
import { type Move, movesOf } from "../../bases/packed/moves.ts";
import type { PackedBasis } from "../../bases/packed/packed-basis.ts";
import type { PackedSpace } from "../../bases/packed/packed-space.ts";
import { bitsOf, type Packing } from "../../bases/packed/packing.ts";
import type { Model } from "../../models/model.ts";
import { annihilator, creator, type Ladder, monomial, SPINS } from "../../operators/operator-sum.ts";
import { bitPairBytes, fillDensityPairs } from "./bit-pairs.ts";
import { DWavePairs, hasDWave } from "./d-wave.ts";
import { imagesOf } from "./mode-matrix.ts";
import type { Observer } from "./observer.ts";
import type { SiteMoments } from "./site-moments.ts";
import { emptyMatrices, type Matrices, momentsOf } from "./site-observer.ts";

/** What a move takes on the heap of JavaScript. */
const ENTRY_BYTES = 400;

/** A move, and the entry of a matrix that its mean is added to. */
interface Measured {
  move: Move;
  matrix: "oneBody" | "dWave";
  at: number;
}

function* measuredOf(packing: Packing, dWave: DWavePairs): Generator<Measured> {
  const n = packing.occupancies.length;
  const pairs = Array.from({ length: n * n }, (_, pair) => [Math.floor(pair / n), pair % n]);
  const of = (matrix: Measured["matrix"], at: number, ...ladders: Ladder[]): Measured[] =>
    Object.values(movesOf(packing, [monomial(1, ...ladders)]))
      .flat()
      .map((move) => ({ move, matrix, at }));
  for (const [p, q] of pairs)
    for (const spin of p === q ? [] : SPINS)
      yield* of("oneBody", p * n + q, creator(q, spin), annihilator(p, spin));
  const modes = pairs.filter(([p, r]) => dWave.modeOf[p * n + r] >= 0);
  for (const [p, r] of modes)
    for (const [q, s] of modes) {
      const at = dWave.modeOf[p * n + r] * dWave.size + dWave.modeOf[q * n + s];
      yield* of(
        "dWave",
        at,
        creator(q, "up"),
        creator(s, "down"),
        annihilator(r, "down"),
        annihilator(p, "up"),
      );
    }
}

/** No vector of the level is longer than `length`. */
export function packedObserver(
  { names, cluster }: Model,
  space: PackedSpace,
  length: number,
): Observer<SiteMoments> {
  const [{ packing, operations }, n] = [space, names.length];
  // Only a lattice reports what is not diagonal, and spins have nothing of it.
  const hasHops = cluster !== null && packing.kind !== "spins";
  const isSquare = hasHops && hasDWave(cluster);
  const dWave = new DWavePairs(n, isSquare ? cluster : null, operations);
  const count = hasHops ? 2 * n * n + dWave.size ** 2 : 0;
  let measured: Measured[] | null = null;
  let sums: Matrices | null = null;
  async function fillMoves(
    own: Matrices,
    basis: PackedBasis,
    vector: Float64Array,
    team: Team,
    abandon: () => boolean,
  ) {
    measured ??= [...measuredOf(packing, dWave)];
    const moves = measured.map(({ move }) => move);
    const means = await moveMeans(
      moves,
      { vector, orbits: basis.orbits, layout: basis.layout },
      team,
      abandon,
    );
    if (!means) return false;
    for (const [k, { matrix, at }] of measured.entries()) {
      own[matrix].real[at] += means[2 * k];
      own[matrix].imaginary[at] += means[2 * k + 1];
    }
    return true;
  }
  return {
    demand: null,
    bytes: 600 * n * n + bitPairBytes(bitsOf(packing)) + ENTRY_BYTES * (count + 4 * n * n),
    // It has room for S², with its terms and its image.
    passBytes: (threads) =>
      8 * length + addingBytes(length, count + 4 * n * n, operations.length, threads) + 16 * threads * count,
    async add({ operator, vector, plan, weight }, _densities, team, abandon) {
      const [basis, own, images] = [operator.basis as PackedBasis, emptyMatrices(n, dWave), imagesOf(plan)];
      fillDensityPairs(own, basis, vector);
      for (let at = 0; at < n * n; at += n + 1) own.oneBody.real[at] = own.same.real[at];
      if (hasHops && !(await fillMoves(own, basis, vector, team, abandon))) return false;
      sums ??= emptyMatrices(n, dWave);
      for (const key of Object.keys(own) as (keyof Matrices)[]) sums[key].add(own[key], weight, images);
      return true;
    },
    report() {
      const { hopping: _, ...moments } = momentsOf(sums as Matrices, cluster, isSquare ? dWave : null);
      return moments;
    },
  };
}
