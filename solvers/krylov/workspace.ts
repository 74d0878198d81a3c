import { sharedCopy } from "../runtime/shared.ts";
import type { Team } from "../runtime/team.ts";
import { MIN_CAPACITY, slotsFor } from "./davidson.ts";
import { DIAGONALISATION } from "./direct.ts";
import { bytesOfFour, FourVectorStore, type Precision, slotsOfFour } from "./four-vectors/store.ts";
import type { VectorSpace } from "./vectors/space.ts";
import { ThreadedSpace } from "./vectors/threaded-space.ts";

/** More basis vectors than this cost more in passes over memory than they save in products. */
const bestBasisSize = (dimension: number): number => (dimension > 5e4 ? 5 : 8);
/** The search for a level above the wanted ones gives up after so many that are degenerate with them. */
const FURTHER_LEVELS = { none: 0, gap: 2, counting: 24 };

/** The garbage that finished time slices may leave before it is collected. */
export const GARBAGE_BYTES = 24 * 2 ** 20;

export interface WorkspacePlan {
  maxDimension: number;
  /** Basis vectors while one level is wanted. */
  basisSize: number;
  /** The most levels that one sector can hold. */
  maxLevels: number;
  /** The largest dimension whose dense matrix fits beside the vectors. */
  maxDiagonalised: number;
  /** For the vectors of sectors that wait for their next time slice, on all ranks together. */
  parkingBytes: number;
  /** What the plan uses at most, and the least with which there would be a plan. */
  bytes: number;
  leastBytes: number;
  /** Given if the memory holds no basis for Davidson's method, but only four vectors of this precision. */
  fourVectors?: Precision;
  /** Whether sectors may start on four of Davidson's vectors. The plan then has room for their byte of the diagonal. */
  startsOnFour?: boolean;
  /** Whether four vectors may work on the halves of a bipartite lattice. */
  usesHalves?: boolean;
}

/** Levels beyond those wanted: none, a few that show the gap if the memory allows, or enough to count a degeneracy. */
export type ExtraLevels = "none" | "gap" | "counting";

/**
 * Shares out `memory` bytes among vectors. Its dimensions count real numbers, so a complex sector's is doubled.
 * With less than `leastBytes` the plan does not fit, and the caller must refuse. Over ranks, `memory` is that of one,
 * which pays only this `share` of each vector.
 */
export function planWorkspace(
  dimensions: number[],
  states: number,
  extra: ExtraLevels,
  memory: number,
  share = 1,
): WorkspacePlan {
  const maxDimension = Math.max(...dimensions);
  const vectorBytes = 8 * share * maxDimension;
  // The check that a counted level is orthonormal holds one vector of singles.
  const spaceBytes = (basisSize: number, maxLevels: number): number =>
    (slotsFor(basisSize + maxLevels - 1) + (extra === "counting" ? 0.5 : 0)) * vectorBytes;
  // The best sector so far must keep its vectors while another works.
  const leastParkingFor = (levels: number): number => (dimensions.length > 1 ? levels * vectorBytes : 0);
  const bytesFor = (levels: number): number => spaceBytes(MIN_CAPACITY, levels) + leastParkingFor(levels);
  const wanted = Math.min(states, maxDimension);
  const levels = wanted + +(extra === "counting" || (extra === "gap" && bytesFor(wanted + 1) <= memory));
  const spareBasisVectors = Math.max(0, Math.floor((memory - bytesFor(levels)) / (2 * vectorBytes)));
  const basisSize = Math.min(bestBasisSize(maxDimension), MIN_CAPACITY + spareBasisVectors);
  const maxLevels =
    levels + Math.min(FURTHER_LEVELS[extra], (spareBasisVectors - (basisSize - MIN_CAPACITY)) >> 1);
  const allParked =
    dimensions.length > 1 ? 8 * share * levels * dimensions.reduce((sum, value) => sum + value) : 0;
  const parkingBytes = Math.max(
    leastParkingFor(levels),
    Math.min(allParked, memory - spaceBytes(basisSize, maxLevels)),
  );
  const bytes = spaceBytes(basisSize, maxLevels) + parkingBytes;
  const affordable = Math.sqrt(Math.max(0, memory - bytes) / DIAGONALISATION.bytesPerEntry);
  return {
    maxDimension,
    basisSize,
    maxLevels,
    maxDiagonalised: Math.min(DIAGONALISATION.maxDimension, affordable),
    // Rounding must not cost a sector its vectors. The blocks of a single matrix keep all theirs, which together are
    // no longer than those of a block that nearly fills it.
    parkingBytes: dimensions.length > 1 ? Math.round(parkingBytes / share) : Infinity,
    bytes,
    leastBytes: bytesFor(extra === "counting" ? levels : wanted),
  };
}

/** For the lowest level alone, in one process. It has no use for more than its least memory. */
export function planFourVectors(dimensions: number[], precision: Precision): WorkspacePlan {
  const maxDimension = Math.max(...dimensions);
  const bytes = bytesOfFour(precision, dimensions.length > 1) * maxDimension;
  return {
    maxDimension,
    basisSize: 2,
    maxLevels: 1,
    maxDiagonalised: 0,
    parkingBytes: 0,
    bytes,
    leastBytes: bytes,
    fourVectors: precision,
  };
}

export interface WorkspaceUser {
  /** Parks its vectors, since another is about to overwrite them. */
  leave(): Promise<void>;
}

/** The one space of vectors, which the sectors use one after another, and the parked vectors of those that wait. */
export class Workspace {
  /** Null unless the plan is one of four vectors, or starts on them. */
  readonly store: FourVectorStore | null;
  private space: VectorSpace | null = null;
  private user: WorkspaceUser | null = null;
  private favoured: WorkspaceUser | null = null;
  private readonly parked = new Map<
    WorkspaceUser,
    { energy: number; bytes: number; vectors: Float64Array[] }
  >();

  /** `createSpace` makes so many vectors of at most that many real numbers. By default they lie in this process. */
  constructor(
    readonly team: Team,
    readonly plan: WorkspacePlan,
    private readonly createSpace = (slots: number, maxDimension: number): VectorSpace =>
      new ThreadedSpace(team, slots, maxDimension),
  ) {
    const precision = plan.startsOnFour ? "double" : plan.fourVectors;
    this.store = precision ? new FourVectorStore(team, precision, plan.maxDimension, plan.usesHalves) : null;
  }

  /** Whether any sector has worked in it. */
  get isUsed(): boolean {
    return this.space !== null;
  }

  /** Takes the space from its last user. A null user only borrows it until the next call. */
  async enter(user: WorkspaceUser | null, dimension: number, components: 1 | 2): Promise<VectorSpace> {
    await this.user?.leave();
    await this.team.collect(GARBAGE_BYTES);
    this.user = user;
    const { basisSize, maxLevels, maxDimension, fourVectors } = this.plan;
    const slots = fourVectors ? slotsOfFour(fourVectors) : slotsFor(basisSize + maxLevels - 1);
    this.space ??= this.createSpace(slots, maxDimension);
    this.space.resize(dimension, components);
    return this.space;
  }

  /** Keeps copies of the vectors. Where memory is short, the sectors of highest energy lose theirs. */
  park(owner: WorkspaceUser, energy: number, vectors: Float64Array[]): void {
    // Whole vectors are counted, so that all ranks decide alike.
    const { components, dimension } = this.space as VectorSpace;
    const bytes = 8 * components * dimension * vectors.length;
    this.parked.set(owner, { energy, bytes, vectors });
    let total = 0;
    for (const [rank, [other, entry]] of [...this.parked]
      .sort((a, b) => +(b[0] === this.favoured) - +(a[0] === this.favoured) || a[1].energy - b[1].energy)
      .entries()) {
      total += entry.bytes;
      if (rank > 0 && total > this.plan.parkingBytes) this.parked.delete(other);
    }
    if (this.parked.has(owner))
      this.parked.set(owner, {
        energy,
        bytes,
        vectors: vectors.map((vector) => sharedCopy(Float64Array, vector)),
      });
  }

  /** From now on this user never loses its vectors. */
  favour(owner: WorkspaceUser): void {
    this.favoured = owner;
  }

  /** Gives the parked vectors of one user to another. */
  transfer(from: WorkspaceUser, to: WorkspaceUser): void {
    const entry = this.parked.get(from);
    if (entry) this.parked.set(to, entry);
    this.forget(from);
  }

  vectorsOf(owner: WorkspaceUser): Float64Array[] {
    return this.parked.get(owner)?.vectors ?? [];
  }

  forget(owner: WorkspaceUser): void {
    this.parked.delete(owner);
  }

  release(): void {
    this.space?.release();
    this.store?.release();
  }
}
