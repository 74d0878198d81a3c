import { heapOf } from "../../runtime/heap.ts";
import { type Reals, sharedArray } from "../../runtime/shared.ts";
import type { Team } from "../../runtime/team.ts";
import { PassRunner } from "./pass-runner.ts";

/** The most digits that four vectors have room for. */
export type Precision = "single" | "double";

/** The slots of doubles that the four vectors fill. Two are the least, since the last product is in double precision. */
export const slotsOfFour = (precision: Precision): number => (precision === "single" ? 2 : 4);

/** For each real number: the four vectors, a byte of the diagonal, and the best sector's vector if others are to work too. */
export const bytesOfFour = (precision: Precision, parks: boolean): number =>
  (precision === "single" ? 4 : 8) * (4 + +parks) + 1;

/** What the sectors share beside the four vectors: the passes, and one parked vector. */
export class FourVectorStore {
  private passes: PassRunner | null = null;
  private parking: Reals | null = null;
  private parked: { owner: object; energy: number; vector: Reals } | null = null;

  constructor(
    private readonly team: Team,
    readonly precision: Precision,
    private readonly maxLength: number,
    /** Whether a cold start may descend on halves, which have tables of their own and no vector for a checkpoint. */
    readonly usesHalves = false,
  ) {}

  /** `slot` is one of those that hold the singles. */
  passesBeside(slot: Float64Array): PassRunner {
    this.passes ??= new PassRunner(this.team, this.maxLength, heapOf(slot));
    return this.passes;
  }

  /** Only the sector of lowest energy keeps its vector. */
  park(owner: object, energy: number, x: Reals): void {
    if (this.parked && this.parked.owner !== owner && this.parked.energy <= energy) return;
    this.parking ??= sharedArray<Reals>(
      this.precision === "single" ? Float32Array : Float64Array,
      this.maxLength,
    );
    this.parking.set(x);
    this.parked = { owner, energy, vector: this.parking.subarray(0, x.length) };
  }

  vectorOf(owner: object): Reals | null {
    return this.parked?.owner === owner ? this.parked.vector : null;
  }

  forget(owner: object): void {
    if (this.parked?.owner === owner) this.parked = null;
  }

  release(): void {
    this.passes?.release();
  }
}
