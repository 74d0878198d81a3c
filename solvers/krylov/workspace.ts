import { sharedCopy } from "../runtime/shared.ts";
import type { Team } from "../runtime/team.ts";
import { DIAGONAL, MIN_CAPACITY, slotsFor } from "./davidson.ts";
import { DIAGONALISATION } from "./direct.ts";
import { VectorBank } from "./vectors/vector-bank.ts";

/** More basis vectors than this cost more in passes over memory than they save in products. */
const bestRoom = (dimension: number): number => (dimension > 5e4 ? 5 : 8);
/** The look for a level above the wanted ones gives up after so many that are degenerate with them. */
const FURTHER_LEVELS = { none: 0, gap: 2, counting: 24 };

/** What the sectors that had their turn may leave behind before it is collected. */
export const GARBAGE_BYTES = 24 * 2 ** 20;

export interface WorkspacePlan {
  maxDimension: number;
  /** Basis vectors while one level is wanted. */
  room: number;
  /** The most levels that one sector can hold. */
  maxLevels: number;
  /** The largest dimension whose dense matrix fits beside the vectors. */
  maxDiagonalised: number;
  /** For the vectors of sectors that wait for their turn. */
  parkingBytes: number;
  /** What the plan uses at most, and the least with which there would be a plan. */
  bytes: number;
  leastBytes: number;
}

/** Levels beyond those wanted: none, a few that show the gap if the memory allows, or enough to count a degeneracy. */
export type ExtraLevels = "none" | "gap" | "counting";

/** Shares out `memory` bytes. With less than `leastBytes` the plan does not fit, and the caller must refuse. */
export function planWorkspace(
  dimensions: number[],
  states: number,
  extra: ExtraLevels,
  memory: number,
): WorkspacePlan {
  const maxDimension = Math.max(...dimensions);
  const vectorBytes = 8 * maxDimension;
  const bankBytes = (room: number, maxLevels: number): number => slotsFor(room + maxLevels - 1) * vectorBytes;
  // The best sector so far must keep its vectors while another has the bank.
  const leastParkingFor = (levels: number): number => (dimensions.length > 1 ? levels * vectorBytes : 0);
  const bytesFor = (levels: number): number => bankBytes(MIN_CAPACITY, levels) + leastParkingFor(levels);
  const wanted = Math.min(states, maxDimension);
  const levels = wanted + +(extra === "counting" || (extra === "gap" && bytesFor(wanted + 1) <= memory));
  const spareBasisVectors = Math.max(0, Math.floor((memory - bytesFor(levels)) / (2 * vectorBytes)));
  const room = Math.min(bestRoom(maxDimension), MIN_CAPACITY + spareBasisVectors);
  const maxLevels =
    levels + Math.min(FURTHER_LEVELS[extra], (spareBasisVectors - (room - MIN_CAPACITY)) >> 1);
  const allParked = dimensions.length > 1 ? 8 * levels * dimensions.reduce((sum, value) => sum + value) : 0;
  const parkingBytes = Math.max(
    leastParkingFor(levels),
    Math.min(allParked, memory - bankBytes(room, maxLevels)),
  );
  const bytes = bankBytes(room, maxLevels) + parkingBytes;
  const affordable = Math.sqrt(Math.max(0, memory - bytes) / DIAGONALISATION.bytesPerEntry);
  return {
    maxDimension,
    room,
    maxLevels,
    maxDiagonalised: Math.min(DIAGONALISATION.maxDimension, affordable),
    parkingBytes,
    bytes,
    leastBytes: bytesFor(extra === "counting" ? levels : wanted),
  };
}

export interface Occupant {
  /** Gives up the bank. */
  leave(): Promise<void>;
}

/** The one bank of vectors, which sectors use in turns, and the parking for those that wait. */
export class Workspace {
  private bank: VectorBank | null = null;
  private occupant: Occupant | null = null;
  private readonly parked = new Map<Occupant, { energy: number; vectors: Float64Array[] }>();

  constructor(
    readonly team: Team,
    readonly plan: WorkspacePlan,
  ) {}

  /** Evicts whoever has the bank. A null occupant only borrows it until the next call. */
  async enter(occupant: Occupant | null, dimension: number): Promise<VectorBank> {
    await this.occupant?.leave();
    await this.team.collect(GARBAGE_BYTES);
    this.occupant = occupant;
    const { room, maxLevels, maxDimension } = this.plan;
    this.bank ??= new VectorBank(this.team, slotsFor(room + maxLevels - 1), maxDimension);
    this.bank.resize(dimension, DIAGONAL);
    return this.bank;
  }

  /** Keeps copies of the vectors. Where room is short, the sectors of highest energy lose theirs. */
  park(owner: Occupant, energy: number, vectors: Float64Array[]): void {
    this.parked.set(owner, { energy, vectors });
    let bytes = 0;
    for (const [rank, [other, entry]] of [...this.parked]
      .sort((a, b) => a[1].energy - b[1].energy)
      .entries()) {
      bytes += entry.vectors.reduce((sum, vector) => sum + vector.byteLength, 0);
      if (rank > 0 && bytes > this.plan.parkingBytes) this.parked.delete(other);
    }
    if (this.parked.has(owner))
      this.parked.set(owner, { energy, vectors: vectors.map((vector) => sharedCopy(Float64Array, vector)) });
  }

  vectorsOf(owner: Occupant): Float64Array[] {
    return this.parked.get(owner)?.vectors ?? [];
  }

  forget(owner: Occupant): void {
    this.parked.delete(owner);
  }

  release(): void {
    this.bank?.release();
  }
}
