// A vector of the site basis in plane waves, a column at a time: the amplitudes ψ(p, q) of one down string q.
//
// The whole vector in plane waves would have lost its symmetry and be far too large. One pass over the rows of a few up
// strings, one of each orbit, gives the weight Σ |ψ(p, q)|² of every q, and keeps φ(a, q) for some. The symmetry gives
// φ of all other up strings, and one more transform gives the column.
import { Heap, kernelModule } from "../../../solvers/runtime/heap.ts";
import { checkIdentity } from "../../../solvers/runtime/identity.ts";
import { onSharedMemory, sharedArray } from "../../../solvers/runtime/shared.ts";
import type { LoadedJob, Team } from "../../../solvers/runtime/team.ts";
import type { SiteBasis } from "../../bases/site/site-basis.ts";
import { StringSet } from "../../determinants/string-set.ts";
import { listOrbitals } from "../../determinants/strings.ts";
import type { MomentumHamiltonian } from "../../products/momentum/hamiltonian.ts";
import { cosine, sine } from "../../symmetry/turns.ts";
import { fourierOf } from "./fourier.ts";
import { distinctOf, moveString, type WaveOperation, waveOperationsOf } from "./operations.ts";
import { LANES, LINE } from "./rotation-kernels.ts";
import { stringTransformOf } from "./string-transform.ts";
import { type UpOrbits, upOrbitsOf } from "./up-orbits.ts";
import { KEPT_STRINGS, MOST_COLUMNS, MOST_THREADS } from "./wave-costs.ts";
import { type ColumnRequest, job, type WaveOrder, type WaveSetup } from "./wave-job.ts";

/** The weights that the two halves of the transform find differ by rounding alone, which may be that of single precision. */
const ROUNDING = 1e-5;

/** A unit vector of the site basis, whose momentum is the label `total` of the same model in plane waves. */
export interface SiteVector {
  basis: SiteBasis;
  vector: Float64Array;
  hamiltonian: MomentumHamiltonian;
  total: number;
}

/** The amplitudes of the up strings from `first` on, each as its two parts. They hold until the next column is asked for. */
export interface WaveColumn {
  down: number;
  first: number;
  amplitudes: Float64Array;
}

export class WaveColumns {
  /** They are numbered as in the momentum basis. */
  readonly upStrings: StringSet;
  readonly downStrings: StringSet;
  readonly operations: WaveOperation[];
  readonly distinct: WaveOperation[];
  readonly upOrbits: UpOrbits;
  /** The orbits of the down strings, and the orbit of each string. */
  readonly orbits: number[][] = [];
  readonly orbitOf: Int32Array;
  /** By orbit: the weight of each of its strings, which no determinant with that string exceeds. `weigh` sets it. */
  readonly weights: Float64Array;
  /** By down string: its place among those kept, or -1. */
  private readonly places: Int32Array;
  private readonly setup: WaveSetup;
  private readonly loaded: LoadedJob<WaveOrder>;

  /** At most `room` down strings are kept at a time, but always one whole orbit. */
  constructor(
    readonly source: SiteVector,
    team: Team,
    room = KEPT_STRINGS,
  ) {
    const { basis, vector, hamiltonian } = source;
    const { orbitals, up, down, stringOrder } = hamiltonian;
    const operations = waveOperationsOf(orbitals.lattice, basis.symmetry);
    if (!operations) throw new RangeError("The symmetry of this sector does not permute the plane waves.");
    this.operations = operations;
    this.distinct = distinctOf(operations);
    this.upStrings = new StringSet(orbitals, up, stringOrder);
    this.downStrings = up === down ? this.upStrings : new StringSet(orbitals, down);
    const { upStrings, downStrings } = this;
    this.upOrbits = upOrbitsOf(basis, upStrings.ranking);
    this.orbitOf = this.listOrbits();
    this.weights = new Float64Array(this.orbits.length);
    this.places = new Int32Array(downStrings.size);
    const rows = this.upOrbits.rows.length;
    const kept = Math.min(downStrings.size, Math.max(this.distinct.length, room));
    const [heap, fourier] = [new Heap(), fourierOf(orbitals.lattice)];
    const upTransform = stringTransformOf(fourier, upStrings, heap);
    const downRanks = sharedArray(Int32Array, downStrings.size);
    downStrings.ranking.forEach((occupied, rank) => {
      downRanks[basis.downStrings.indexOf(occupied)] = rank;
    });
    const stride = 2 * Math.max(...hamiltonian.stringCounts.up);
    this.setup = {
      module: kernelModule("hamiltonians/states/plane-waves/rotation-kernels"),
      memory: heap.memory,
      layout: basis.layout,
      vector: onSharedMemory(vector),
      up: upTransform,
      down: up === down ? upTransform : stringTransformOf(fourier, downStrings, heap),
      orbits: this.upOrbits,
      downRanks,
      conjugations: Float64Array.from(operations, ({ conjugates }) => (conjugates ? -1 : 1)),
      scratch: Array.from({ length: Math.min(team.threads, MOST_THREADS) }, () => ({
        panel: heap.allocate(Float64Array, LINE * Math.max(upStrings.size, downStrings.size)),
        weights: heap.allocate(Float64Array, downStrings.size),
      })),
      kept: sharedArray(Float64Array, 2 * rows * kept),
      room: kept,
      amplitudes: sharedArray(Float64Array, MOST_COLUMNS * stride),
      stride,
    };
    this.loaded = team.load(job, this.setup, MOST_THREADS);
  }

  /** The first pass. It keeps as many of these down strings as it can, from the first on. */
  async weigh(likely: number[]): Promise<void> {
    await this.keep(likely, true);
    const { scratch, down } = this.setup;
    let norm = 0;
    for (const { weights } of scratch) {
      for (let string = 0; string < down.size; string++) {
        const [orbit, weight] = [this.orbitOf[string], weights[down.lineOf[string]]];
        this.weights[orbit] += weight / this.orbits[orbit].length;
        norm += weight;
      }
    }
    checkIdentity(
      Math.abs(norm - 1) < ROUNDING,
      "a state has unit length in plane waves too",
      () => `its squared length is ${norm}`,
    );
  }

  /** The columns of these down strings in their order, up to the first that is not `wanted` by then. */
  async *of(downs: number[], wanted: (down: number) => boolean = () => true): AsyncGenerator<WaveColumn> {
    const { amplitudes, stride } = this.setup;
    for (let next = 0, most = 2 * LANES; next < downs.length && wanted(downs[next]);) {
      if (!this.isKept(downs[next])) await this.keep(downs.slice(next), false);
      const coming = downs.slice(next, next + most);
      const stop = coming.findIndex((down, i) => i > 0 && !(this.isKept(down) && wanted(down)));
      const batch = stop < 0 ? coming : coming.slice(0, stop);
      const columns = batch.map((down) => this.requestFor(down));
      await this.loaded.run({ kind: "columns", columns }, Math.ceil(batch.length / LANES));
      for (const [i, { first, end }] of columns.entries()) {
        const own = amplitudes.subarray(i * stride, i * stride + 2 * (end - first));
        this.checkWeight(batch[i], own);
        yield { down: batch[i], first, amplitudes: own };
      }
      next += batch.length;
      most = Math.min(2 * most, MOST_COLUMNS);
    }
  }

  isKept(down: number): boolean {
    return this.places[down] >= 0;
  }

  release(): void {
    this.loaded.release();
  }

  private listOrbits(): Int32Array {
    const { downStrings, orbits, distinct } = this;
    const orbitOf = new Int32Array(downStrings.size).fill(-1);
    const [occupied, moved] = [0, 1].map(() => new Int32Array(downStrings.electrons));
    for (let string = 0; string < orbitOf.length; string++) {
      if (orbitOf[string] >= 0) continue;
      const members: number[] = [];
      listOrbitals(downStrings, string, occupied);
      for (const operation of distinct) {
        moveString(operation, occupied, moved);
        const image = downStrings.indexOf(moved);
        if (orbitOf[image] < 0) members.push(image);
        orbitOf[image] = orbits.length;
      }
      orbits.push(members);
    }
    return orbitOf;
  }

  /** A column needs its string's whole orbit. */
  private async keep(wished: number[], isWeighing: boolean): Promise<void> {
    const [places, downs] = [this.places.fill(-1), [] as number[]];
    for (const down of wished) {
      const members = this.orbits[this.orbitOf[down]];
      if (places[down] >= 0) continue;
      if (downs.length + members.length > this.setup.room) break;
      for (const member of members) places[member] = downs.push(member) - 1;
    }
    await this.loaded.run(
      { kind: "rows", downs: Int32Array.from(downs), isWeighing },
      Math.ceil(this.upOrbits.rows.length / LANES),
    );
  }

  private requestFor(down: number): ColumnRequest {
    const { operations, upStrings, downStrings } = this;
    const [sources, factors] = [new Int32Array(operations.length), new Float64Array(2 * operations.length)];
    const [occupied, before, after] = [0, 1, 2].map(() => new Int32Array(downStrings.electrons));
    listOrbitals(downStrings, down, occupied);
    for (const [g, operation] of operations.entries()) {
      for (let i = 0; i < occupied.length; i++) before[i] = operation.sites.indexOf(occupied[i]);
      const turns = moveString(operation, before.sort(), after) - operation.character;
      sources[g] = this.places[downStrings.indexOf(before)];
      factors[2 * g] = cosine(turns);
      factors[2 * g + 1] = sine(turns);
    }
    const { hamiltonian, total } = this.source;
    const label = hamiltonian.orbitals.group.subtract(total, downStrings.labelOf[down]);
    return { sources, factors, first: upStrings.blockStart[label], end: upStrings.blockStart[label + 1] };
  }

  /** A wrong phase or momentum would move weight to other up strings. */
  private checkWeight(down: number, amplitudes: Float64Array): void {
    const expected = this.weights[this.orbitOf[down]];
    let weight = 0;
    for (let at = 0; at < amplitudes.length; at++) weight += amplitudes[at] * amplitudes[at];
    checkIdentity(
      Math.abs(weight - expected) < ROUNDING * (expected + ROUNDING),
      "a state has the same momentum in both bases",
      () => `a string of weight ${expected} has ${weight} at that momentum`,
    );
  }
}
