// The means of Hermitian sums on sites over a level, in any basis and storage.

import { sumOver } from "../../../solvers/runtime/ranks.ts";
import { onSharedMemory, sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { LabelledBasis } from "../../bases/labelled/labelled-basis.ts";
import { addingBytes } from "../../bases/packed/adding-bytes.ts";
import { fetchingBytes } from "../../bases/site/source-rows.ts";
import type { Filling } from "../../determinants/determinant.ts";
import { binomial } from "../../determinants/ranking.ts";
import type { Complex, Monomial } from "../../operators/operator-sum.ts";
import { BATCH_ENTRIES } from "../../operators/term-batches.ts";
import type { OpenedSector } from "../../products/opened-sector.ts";
import { MomentumSpace } from "../../symmetry/momentum-space.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { Densities } from "../densities/densities.ts";
import { PlaneWaves } from "./plane-waves.ts";
import { meanByRemovals, removalBytes } from "./removals.ts";
import { IMAGES_AT_ONCE, staysWithin, withinSector } from "./within-sector.ts";

/** A term in normal order takes about so much for each of its ladders, while it is being averaged. */
const LADDER_BYTES = 150;

/** Means by name: a number, or [re, im] for an operator that is not Hermitian. */
export type Expectations = Record<string, number | Complex>;

/** A state of a level, which stands for its images too. */
export interface LevelMember {
  operator: OpenedSector;
  /** A unit vector. Over ranks, this rank's part. */
  vector: Float64Array;
  plan: SectorPlan;
  isMirrored: boolean;
  /** The weights of all members add up to 1. */
  weight: number;
}

/** The largest that a member may be. */
export interface MemberSize {
  filling: Filling;
  /** The real numbers of its vector that one rank holds, and the operations that lead to its images. */
  length: number;
  images: number;
  isSplit: boolean;
}

export class Means {
  private readonly operators: Monomial[][];
  private readonly waves: PlaneWaves | null;

  /** Each operator is Hermitian and in normal order, as `hermitianParts` gives it. */
  constructor(
    operators: readonly (readonly Monomial[])[],
    private readonly space: OrbitalSpace,
  ) {
    const waves = space instanceof MomentumSpace ? new PlaneWaves(space) : null;
    const kept = operators.map((terms) => terms.filter((term) => staysWithin(term, space)));
    this.operators = waves ? kept.map((terms) => waves.gathered(terms)) : kept;
    this.waves = waves;
  }

  /** Whether `of` reads a member's complete density matrices, as it does in plane waves. */
  get needsDensities(): boolean {
    return (
      this.waves !== null && this.operators.flat().some(({ ladders }) => [2, 4].includes(ladders.length))
    );
  }

  /** What one operator takes at most, beside the density matrices. */
  bytesOf(index: number, { filling, length, images, isSplit }: MemberSize, threads: number): number {
    const [terms, n] = [this.operators[index], this.space.names.length];
    if (terms.length === 0) return 0;
    // A term has no more images than there are ways to place its sites.
    const imagesOf = ({ ladders }: Monomial): number =>
      2 * Math.min(images, n ** new Set(ladders.map(({ orbital }) => orbital)).size);
    const count = terms.reduce((sum, term) => sum + imagesOf(term), 0);
    const ladders = terms.reduce((most, term) => Math.max(most, term.ladders.length), 1);
    const ofTerms = LADDER_BYTES * ladders * Math.min(count, 4 * Math.max(terms.length, IMAGES_AT_ONCE));
    if (this.waves)
      return (
        terms.reduce(
          (most, term) =>
            Math.max(most, term.ladders.length > 4 ? removalBytes(term, n, filling, threads) : 0),
          0,
        ) + ofTerms
      );
    if (this.space.steps) return ofTerms + 8 * length + addingBytes(length, count, images, threads);
    const [ups, downs] = [binomial(n, filling.up), binomial(n, filling.down)].map((all) =>
      Math.min(all, images * length),
    );
    const ofMatrices = 4 * Math.min(count * (ups + downs), 2 * (BATCH_ENTRIES + ups + downs));
    const fetching = isSplit ? fetchingBytes(length, 2 * Math.min(count, ups) * downs) : 0;
    return ofTerms + ofMatrices + 8 * length + 72 * threads * downs + fetching;
  }

  /** By operator, the mean over a member and its images. Null if `abandon` cut it short. Over ranks it is collective. */
  async of(
    member: LevelMember,
    densities: Densities | null,
    team: Team,
    abandon?: () => boolean,
  ): Promise<number[] | null> {
    const means: number[] = [];
    for (const operator of this.operators) {
      const terms = operator.length ? withinSector(operator, this.space, member.plan, member.isMirrored) : [];
      if (terms.length > 0 && abandon?.()) return null;
      const mean = await (this.waves
        ? meanInPlaneWaves(terms, this.waves, member, densities as Densities, team, abandon)
        : meanByApplying(terms, member, team));
      if (mean === null) return null;
      means.push(mean);
    }
    return means;
  }
}

async function meanByApplying(
  terms: Monomial[],
  { operator, vector }: LevelMember,
  team: Team,
): Promise<number> {
  if (terms.length === 0) return 0;
  await team.collect(2 ** 24);
  const [x, y] = [onSharedMemory(vector), sharedArray(Float64Array, vector.length)];
  await operator.basis.add(terms, { basis: operator.basis, vector: x }, { vector: y }, team);
  let sum = 0;
  for (let j = 0; j < y.length; j++) sum += x[j] * y[j];
  return sumOver(team.ranks, [sum])[0];
}

async function meanInPlaneWaves(
  terms: Monomial[],
  waves: PlaneWaves,
  { operator, vector, plan }: LevelMember,
  densities: Densities,
  team: Team,
  abandon?: () => boolean,
): Promise<number | null> {
  const isLong = ({ ladders }: Monomial): boolean => ladders.length > 4;
  let sum = 0;
  // The density matrices hold orbit representatives only, so they need every image of a term.
  for (const term of waves.gathered(terms.filter((own) => !isLong(own))))
    sum += term.ladders.length === 0 ? term.coefficient : waves.meanOf(term, densities);
  for (const term of waves.distinct(terms.filter(isLong), plan.symmetry)) {
    await team.collect(2 ** 24);
    const state = { basis: operator.basis as LabelledBasis, vector: onSharedMemory(vector) };
    const mean = await meanByRemovals(term, waves, state, team, abandon);
    if (mean === null) return null;
    sum += mean;
  }
  return sum;
}
