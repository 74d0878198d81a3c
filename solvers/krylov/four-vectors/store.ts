import { type Reals, sharedArray } from "../../runtime/shared.ts";
import type { LoadedJob, Team } from "../../runtime/team.ts";
import {
  type Four,
  job,
  MOST_SUMS,
  type PassName,
  type PassOrder,
  type PassSetup,
  TASK_LENGTH,
} from "./passes.ts";

/** The most digits that four vectors have room for. */
export type Precision = "single" | "double";

const GRADES = 256;

/** The slots of doubles that the four vectors fill. Two are the least, since the last product is in double precision. */
export const slotsOfFour = (precision: Precision): number => (precision === "single" ? 2 : 4);

/** For each real number: the four vectors, a byte of the diagonal, and the best sector's vector if others are to work too. */
export const bytesOfFour = (precision: Precision, parks: boolean): number =>
  (precision === "single" ? 4 : 8) * (4 + +parks) + 1;

/** What the sectors share beside the four vectors: the passes, the diagonal of the one at work, and one parked vector. */
export class FourVectorStore {
  private readonly setup: PassSetup;
  private readonly loadedJob: LoadedJob<PassOrder>;
  private diagonal = { lowest: 0, width: 0 };
  private parking: Reals | null = null;
  private parked: { owner: object; energy: number; vector: Reals } | null = null;

  constructor(
    team: Team,
    readonly precision: Precision,
    private readonly maxLength: number,
  ) {
    this.setup = {
      grades: sharedArray(Uint8Array, maxLength),
      inverses: sharedArray(Float64Array, GRADES),
      sums: sharedArray(Float64Array, MOST_SUMS * Math.ceil(maxLength / TASK_LENGTH)),
    };
    this.loadedJob = team.load(job, this.setup);
  }

  /** Gives the sums of the pass, followed by numbers that mean nothing. */
  async run(name: PassName, vectors: Four, ...factors: number[]): Promise<number[]> {
    const [tasks, { sums }] = [Math.ceil(vectors.x.length / TASK_LENGTH), this.setup];
    await this.loadedJob.run({ name, vectors, factors }, tasks);
    const totals = new Array<number>(MOST_SUMS).fill(0);
    for (let at = 0; at < tasks * MOST_SUMS; at++) totals[at % MOST_SUMS] += sums[at];
    return totals;
  }

  /** A preconditioner needs few digits, and those near the lowest entry. So a byte holds the fourth root of the height above that. */
  keepDiagonal(diagonal: Float64Array, lowest: number): void {
    const { grades } = this.setup;
    let highest = lowest;
    for (let j = 0; j < diagonal.length; j++) if (diagonal[j] > highest) highest = diagonal[j];
    const scale = (GRADES - 1) ** 4 / (highest - lowest || 1);
    for (let j = 0; j < diagonal.length; j++)
      grades[j] = 0.5 + Math.sqrt(Math.sqrt(scale * Math.abs(diagonal[j] - lowest)));
    this.diagonal = { lowest, width: highest - lowest };
  }

  /** From now on W = 1 / (diagonal - level), for a level below the whole diagonal. */
  precondition(level: number): void {
    const [{ inverses }, { lowest, width }] = [this.setup, this.diagonal];
    for (let grade = 0; grade < GRADES; grade++)
      inverses[grade] = 1 / (lowest - level + width * (grade / (GRADES - 1)) ** 4);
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
    this.loadedJob.release();
  }
}
