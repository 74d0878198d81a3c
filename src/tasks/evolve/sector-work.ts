// The vectors of a quench. One space serves the sectors in turn, and between turns a state waits outside it.
import type { Monomial } from "../../../hamiltonians/operators/operator-sum.ts";
import type { OpenedSector } from "../../../hamiltonians/products/opened-sector.ts";
import { siteDiagonalsOf } from "../../../hamiltonians/states/site-diagonals.ts";
import { KrylovExponential, type KrylovTask, slotsPerVector } from "../../../solvers/krylov/exponential.ts";
import { enterSector, matrixOfOperator, type SectorMatrix } from "../../../solvers/krylov/sector-matrix.ts";
import type { Slot, SpaceProduct, VectorSpace } from "../../../solvers/krylov/vectors/space.ts";
import { ThreadedSpace } from "../../../solvers/krylov/vectors/threaded-space.ts";
import { GARBAGE_BYTES } from "../../../solvers/krylov/workspace.ts";
import { type NamedState, readerOf } from "../../../solvers/matrices/named-state.ts";
import { isPart, partOf } from "../../../solvers/matrices/split.ts";
import type { Monitor } from "../../../solvers/runtime/monitor.ts";
import { sumOver } from "../../../solvers/runtime/ranks.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Budget } from "./budget.ts";
import type { QuenchObservables, SectorObservable } from "./expectations.ts";
import type { Quench, QuenchSector, StartState } from "./quench.ts";

/** The first takes a state of the start, or an operator's image of the state that is measured. */
const [SCRATCH, BASIS]: Slot[] = [1, 2];

/** This rank's part of a state: one vector or, in a real sector, its real and its imaginary part. */
export type Parked = Float64Array[];

export class SectorWork {
  private readonly matrix: SectorMatrix;
  private readonly product: SpaceProduct;
  private readonly starts = new Map<StartState, Parked>();

  private constructor(
    readonly sector: QuenchSector,
    private readonly operator: OpenedSector,
    private readonly observables: SectorObservable[],
    private readonly space: VectorSpace,
    private readonly slots: number,
    private readonly monitor: Monitor,
    private readonly team: Team,
  ) {
    this.enter();
    this.matrix = matrixOfOperator(() => operator, team)(space, false);
    this.product = {
      multiply: async (from, to, abandon) => {
        const isDone = await this.matrix.multiply(from, to, abandon);
        if (isDone) monitor.columnAccesses += space.dimension;
        return isDone;
      },
    };
  }

  /** The one place where the space and the matrices are made. They last as long as `work`. */
  static async with<T>(
    { sectors, symmetry }: Quench,
    observables: QuenchObservables,
    { slots, wholeLength, unpackLength }: Budget,
    { team, monitor }: { team: Team; monitor: Monitor },
    work: (sectors: SectorWork[]) => Promise<T>,
  ): Promise<T> {
    const space = new ThreadedSpace(team, BASIS + slots, wholeLength);
    const opened = sectors.map((sector) => {
      const { hamiltonian, plan } = sector;
      const operator = hamiltonian.open(plan, hamiltonian.reference(plan.total), unpackLength);
      const within = observables.within(hamiltonian.orbitals, plan, symmetry);
      return new SectorWork(sector, partOf(operator, team.ranks), within, space, slots, monitor, team);
    });
    const result = await work(opened);
    for (const { matrix } of opened) matrix.release();
    space.release();
    return result;
  }

  /** Brings the states of the start into this sector. False if a limit came first. */
  async prepare(): Promise<boolean> {
    const { monitor } = this;
    this.enter();
    for (const state of this.sector.states) {
      const { source, vectors } = state;
      if (source instanceof Float64Array) {
        this.starts.set(state, [source]);
        continue;
      }
      const [parked, write] = [this.allocate(vectors), source(this.operator.basis)];
      for (const _ of write({ vector: parked[0], imaginary: parked[1] }, monitor.ranks)) {
        await monitor.yield();
        if (monitor.limitReached()) return false;
      }
      this.starts.set(state, parked);
      // The buffers of the rows that were fetched must not pile up.
      if (isPart(this.operator)) await this.team.collect(GARBAGE_BYTES);
    }
    return true;
  }

  startOf(state: StartState): Parked {
    return this.starts.get(state) as Parked;
  }

  /** Null if a limit came first. */
  exponentialOf(
    parked: Parked,
    task: Pick<KrylovTask, "wished" | "rate">,
    onStep: () => void,
  ): Promise<KrylovExponential | null> {
    const { space, monitor } = this;
    this.enter();
    for (const [part, vector] of parked.entries()) space.local(BASIS + part).set(vector);
    return KrylovExponential.of(space, this.product, {
      ...task,
      first: BASIS,
      count: this.slots,
      isReal: parked.length === 1,
      abandon: () => monitor.limitReached() !== null,
      async mayGoOn() {
        onStep();
        await monitor.yield();
        return !monitor.limitReached(parked.length * space.dimension);
      },
    });
  }

  /**
   * The one place where a state at a time is measured. It gives the weight of the state in this slot in the start's level,
   * its doubles, its up and down occupations, and the means of the observables.
   */
  async measure(slot: Slot): Promise<number[]> {
    const { space } = this;
    const [vector, imaginary] = this.slotsOf(slot).map((own) => space.local(own));
    const state = { basis: this.operator.basis, vector, imaginary };
    const { doubles, up, down } = siteDiagonalsOf(state.basis, state);
    let returned = 0;
    for (const [{ weight }, parked] of this.starts)
      returned += weight * (await this.squaredOverlap(parked, slot));
    const [means, [x, y]] = [[] as number[], this.slotsOf(slot)];
    for (const { even, odd } of this.observables) {
      let mean = await this.element(x, even, x);
      if (imaginary) mean += (await this.element(y, even, y)) + 2 * (await this.element(x, odd, y));
      means.push(mean);
    }
    return [returned, ...sumOver(space, [doubles, ...up, ...down]), ...means];
  }

  /** Copies a state out of the space, into arrays that `park` has given before, or new ones. */
  park(slot: Slot, known: Parked | null): Parked {
    const parked = known ?? this.allocate(slotsPerVector(this.space));
    for (const [part, own] of this.slotsOf(slot).entries()) parked[part].set(this.space.local(own));
    return parked;
  }

  named(parked: Parked): NamedState {
    return this.operator.basis.name(parked.map(readerOf));
  }

  restored(state: NamedState): Parked {
    this.enter();
    const parked = this.allocate(state.levels);
    for (const [part, out] of parked.entries()) this.operator.basis.fill(state, part, out);
    return parked;
  }

  private enter(): void {
    enterSector(this.space, this.operator, this.sector.plan.labels.dimension);
  }

  private allocate(vectors: number): Parked {
    return Array.from({ length: vectors }, () => sharedArray(Float64Array, this.space.local(BASIS).length));
  }

  private slotsOf(slot: Slot): Slot[] {
    return [slot, slot + 1].slice(0, slotsPerVector(this.space));
  }

  /** The real part of ⟨left|O|right⟩. */
  private async element(left: Slot, terms: Monomial[], right: Slot): Promise<number> {
    if (terms.length === 0) return 0;
    const [{ space, team }, { basis }] = [this, this.operator];
    await team.collect(GARBAGE_BYTES);
    const vector = space.local(SCRATCH).fill(0);
    await basis.add(terms, { basis, vector: space.local(right) }, { vector }, team);
    return (await space.run({ dots: [[left, SCRATCH]] }))[0];
  }

  private async squaredOverlap(parked: Parked, slot: Slot): Promise<number> {
    const { space } = this;
    const sums = [
      [0, 0],
      [0, 0],
    ];
    for (const [part, vector] of parked.entries()) {
      space.local(SCRATCH).set(vector);
      sums[part] = await space.run({ dots: this.slotsOf(slot).map((own) => [SCRATCH, own]) });
    }
    // ⟨a + ib|x + iy⟩ = (a·x + b·y) + i (a·y - b·x).
    return (sums[0][0] + sums[1][1]) ** 2 + (sums[0][1] - sums[1][0]) ** 2;
  }
}
