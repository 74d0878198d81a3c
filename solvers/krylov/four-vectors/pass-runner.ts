import { HEAP_BYTES, type Heap, heapOf, kernelModule } from "../../runtime/heap.ts";
import { type ArrayType, type Reals, sharedArray } from "../../runtime/shared.ts";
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

const GRADES = 256;
/** What a heap must keep free for the tables of a product. */
const TABLE_BYTES = HEAP_BYTES / 16;

function highestOf(values: Reals): number {
  let highest = values[0];
  for (let j = 1; j < values.length; j++) if (values[j] > highest) highest = values[j];
  return highest;
}

/** Runs the passes on all threads, and holds their preconditioner, which is that of the sector at work. */
export class PassRunner {
  private readonly heap: Heap | undefined;
  private readonly setup: PassSetup;
  private readonly loadedJob: LoadedJob<PassOrder>;
  private diagonal = { lowest: 0, width: 0 };

  /** The kernels serve vectors of singles in the `heap`, if that has room for the diagonal too. */
  constructor(team: Team, maxLength: number, heap?: Heap) {
    const own = heap && heap.freeBytes >= maxLength + TABLE_BYTES ? heap : undefined;
    const allocate = <T>(type: ArrayType<T>, length: number): T =>
      own ? own.allocate(type, length) : sharedArray(type, length);
    this.heap = own;
    this.setup = {
      grades: allocate(Uint8Array, maxLength),
      inverses: allocate(Float64Array, GRADES),
      sums: allocate(Float64Array, MOST_SUMS * Math.ceil(maxLength / TASK_LENGTH)),
      kernels: own
        ? {
            module: kernelModule("solvers/krylov/four-vectors/pass-kernels"),
            memory: own.memory,
            inverses: allocate(Float32Array, GRADES),
          }
        : null,
    };
    this.loadedJob = team.load(job, this.setup);
  }

  /** Gives the sums of the pass, followed by zeros. */
  async run(name: PassName, vectors: Four, ...factors: number[]): Promise<number[]> {
    const [tasks, { sums }] = [Math.ceil(vectors.x.length / TASK_LENGTH), this.setup];
    const isResident = Object.values(vectors).every(
      (vector) => vector instanceof Float32Array && heapOf(vector) === this.heap,
    );
    await this.loadedJob.run({ name, vectors, factors, isResident }, tasks);
    const totals = new Array<number>(MOST_SUMS).fill(0);
    for (let at = 0; at < tasks * MOST_SUMS; at++) totals[at % MOST_SUMS] += sums[at];
    return totals;
  }

  /** A preconditioner needs few digits, and those near the lowest entry. So a byte holds the fourth root of the height above that. */
  async keepDiagonal(diagonal: Reals, lowest: number): Promise<void> {
    const highest = highestOf(diagonal);
    const vectors = { x: diagonal, r: diagonal, p: diagonal, q: diagonal };
    await this.run("grade", vectors, lowest, (GRADES - 1) ** 4 / (highest - lowest || 1));
    this.diagonal = { lowest, width: highest - lowest };
  }

  /** From now on W = 1 / (diagonal - level), for a level below the whole diagonal. */
  precondition(level: number): void {
    const [{ inverses }, { lowest, width }] = [this.setup, this.diagonal];
    for (let grade = 0; grade < GRADES; grade++)
      inverses[grade] = 1 / (lowest - level + width * (grade / (GRADES - 1)) ** 4);
    this.setup.kernels?.inverses.set(inverses);
  }

  release(): void {
    this.loadedJob.release();
  }
}
