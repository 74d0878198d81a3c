// The ranks of an MPI job. An error inside MPI ends the whole job, as the standard's default handler does.
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../input-error.ts";
import type { Parcels, Ranks } from "../ranks.ts";
import { launchOf } from "./launch.ts";
import { loadMpi, type MpiFunction, type MpiLibrary } from "./library.ts";

/** The process has threads, and only the one that began MPI calls it. Both libraries number this level alike. */
const THREAD_FUNNELED = 1;
/** So many numbers go in one call, with their count. Longer lists take a second. */
const SHORT_LIST = 31;
/** Counts and places are 32-bit integers. */
const MAX_COUNT = 2 ** 31 - 1;

const PROTOTYPES = {
  init: "int MPI_Init_thread(void *, void *, int, _Out_ int *)",
  rank: "int MPI_Comm_rank(Handle, _Out_ int *)",
  size: "int MPI_Comm_size(Handle, _Out_ int *)",
  duplicate: "int MPI_Comm_dup(Handle, _Out_ Handle *)",
  gather: "int MPI_Allgather(void *, int, Handle, void *, int, Handle, Handle)",
  exchange: "int MPI_Alltoallv(void *, void *, void *, Handle, void *, void *, void *, Handle, Handle)",
  arrive: "int MPI_Ibarrier(Handle, _Out_ Handle *)",
  test: "int MPI_Test(_Inout_ Handle *, _Out_ int *, intptr_t)",
  abort: "int MPI_Abort(Handle, int)",
  finalize: "int MPI_Finalize()",
};

export class MpiRanks implements Ranks {
  readonly rank: number;
  readonly size: number;
  private readonly call: Record<keyof typeof PROTOTYPES, MpiFunction>;
  /** A second communicator, on which ranks whose work is over meet without disturbing the calls of the others. */
  private readonly ofEndings: unknown;
  private communicator: unknown;

  private constructor(private readonly library: MpiLibrary) {
    const declared = Object.entries(PROTOTYPES).map(([name, text]) => [name, library.declare(text)]);
    this.call = Object.fromEntries(declared);
    const [level, rank, size, copy] = [[0], [0], [0], [library.world]];
    this.call.init(null, null, THREAD_FUNNELED, level);
    this.call.rank(library.world, rank);
    this.call.size(library.world, size);
    this.call.duplicate(library.world, copy);
    [this.rank, this.size, this.ofEndings] = [rank[0], size[0], copy[0]];
    this.communicator = library.world;
    if (level[0] >= THREAD_FUNNELED) return;
    this.finish();
    throw new InputError(`--mpi: ${library.path} was built for processes without threads; use another MPI.`);
  }

  /** A process can do this once. */
  static async join(): Promise<MpiRanks> {
    // Without a launcher, Open MPI would start a daemon, which only a program that spawns further ranks needs.
    process.env.OMPI_MCA_ess_singleton_isolated ??= "1";
    // UCX, which carries many MPIs' messages, tests its memory hooks by growing the C heap a page and shrinking it. V8
    // often puts its code right above that heap: then only the shrinking succeeds, and a page in use is lost.
    process.env.UCX_MEM_EVENTS ??= "no";
    const library = await loadMpi();
    const [ranks, expected] = [new MpiRanks(library), launchOf(process.env).size];
    if (ranks.size > 1 || expected <= 1) return ranks;
    ranks.finish();
    throw new InputError(
      `--mpi: ${expected} processes were started, but ${library.path} sees each alone. Use the launcher of that library, ` +
        "give srun its --mpi=pmix or --mpi=pmi2, or name the right library in HUBBARD_FCI_MPI_LIBRARY.",
    );
  }

  gather(values: number[]): number[][] {
    const heads = this.gatherEqual([values.length, ...values.slice(0, SHORT_LIST)], 1 + SHORT_LIST);
    const longest = Math.max(...heads.map(([length]) => length));
    if (longest <= SHORT_LIST) return heads.map((head) => Array.from(head.subarray(1, 1 + head[0])));
    return this.gatherEqual(values, longest).map((list, r) => Array.from(list.subarray(0, heads[r][0])));
  }

  exchange(sent: Parcels, received: Parcels): void {
    const type = sent.values instanceof Float32Array ? this.library.float : this.library.double;
    if (Math.max(sent.values.length, received.values.length) > MAX_COUNT)
      throw new RangeError("An exchange between ranks exceeds the 32-bit counts of MPI.");
    const [from, to] = [sent, received].map(({ values, counts, starts }) => [values, counts, starts, type]);
    this.call.exchange(...from, ...to, this.communicator);
  }

  /**
   * For a rank whose work is over, done or failed: whether that of all others is too, within so many seconds. If it is,
   * collective calls can be made again. If not, this rank must `abort`.
   */
  async haveAllEnded(seconds: number): Promise<boolean> {
    const [request, isDone] = [[this.library.world], [0]];
    this.call.arrive(this.ofEndings, request);
    for (const end = performance.now() + 1000 * seconds; performance.now() < end; await sleep(2)) {
      this.call.test(request, isDone, this.library.ignoredStatus);
      if (!isDone[0]) continue;
      this.communicator = this.ofEndings;
      return true;
    }
    return false;
  }

  /** Ends every rank. */
  abort(status: number): never {
    this.call.abort(this.library.world, status);
    process.exit(status);
  }

  finish(): void {
    this.call.finalize();
  }

  private gatherEqual(values: number[], length: number): Float64Array[] {
    const { double } = this.library;
    const [own, all] = [new Float64Array(length), new Float64Array(length * this.size)];
    own.set(values);
    this.call.gather(own, length, double, all, length, double, this.communicator);
    return Array.from({ length: this.size }, (_, r) => all.subarray(r * length, (r + 1) * length));
  }
}
