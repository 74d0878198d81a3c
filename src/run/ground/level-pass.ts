// One pass over the states of a level, which measures their density matrices and the means of operators.
import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import type { Monomial } from "../../../hamiltonians/operators/operator-sum.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { rankCostsOf } from "../../../hamiltonians/products/site/rank-costs.ts";
import {
  type Densities,
  DensityMeter,
  densityBytes,
} from "../../../hamiltonians/states/densities/densities.ts";
import { listBytes } from "../../../hamiltonians/states/densities/listed-pairs.ts";
import { type LevelMember, Means, type MemberSize } from "../../../hamiltonians/states/expectations/means.ts";
import { completeDemand, type DensityDemand } from "../../../hamiltonians/states/observables/observer.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Eigenstate } from "./outcome.ts";
import { lengthOf, type Resources } from "./resources.ts";

/** The lists of excitations that speed the measurement up may take this share of the memory. */
const LIST_SHARE = 0.1;
/** An operator's image is as long as a sparse state, whose length is not known beforehand, and gets this share. */
const SPARSE_SHARE = 0.15;
/** Under a space group a thread holds whole rows, of so many bytes for each down string. */
const ROW_BYTES = 128;

export type WeighedState = { state: Pick<Eigenstate, "sector" | "operator" | "vector">; weight: number };

/** The largest state of each filling. For one total spin, the states that are measured have the config's filling. */
function sizesOf({ sectors, spin }: Problem, ranks?: number): MemberSize[] {
  const sizes = new Map<Hamiltonian, MemberSize>();
  for (const sector of spin ? sectors.map(spin.givenSectorOf) : sectors) {
    const { hamiltonian, plan } = sector.place as Place;
    const [{ up, down, orbitalNames }, known] = [hamiltonian, sizes.get(hamiltonian)];
    const part = ranks && rankCostsOf(plan, { sites: orbitalNames.length, up, down }, ranks, 1).partLength;
    sizes.set(hamiltonian, {
      filling: { up, down },
      length: Math.max(known?.length ?? 0, part ?? lengthOf(sector)),
      images: Math.max(known?.images ?? 1, plan.equivalences.length),
      isSplit: ranks !== undefined,
    });
  }
  return [...sizes.values()];
}

export class LevelPass {
  private readonly hamiltonian: Hamiltonian;
  private readonly means: Means;
  private readonly demand: DensityDemand | null;
  private readonly sizes: MemberSize[];

  /** The `operators` are Hermitian, and in normal order. */
  constructor(
    private readonly problem: Problem,
    demand: DensityDemand | null,
    private readonly operators: Monomial[][],
    ranks?: number,
  ) {
    this.hamiltonian = problem.spin?.hamiltonian ?? (problem.hamiltonian as Hamiltonian);
    this.means = new Means(operators, this.hamiltonian.orbitals);
    this.demand = demand ?? (this.means.needsDensities ? completeDemand(this.hamiltonian.orbitals) : null);
    this.sizes = sizesOf(problem, ranks);
  }

  operatorBytes(index: number, threads: number): number {
    return Math.max(...this.sizes.map((size) => this.means.bytesOf(index, size, threads)));
  }

  /** An observer's `passBytes` take the same room as the operators. */
  bytes(threads: number, storage: Resources["storage"], passBytes = 0): number {
    const [{ demand }, { source, input, usesSpaceGroup }] = [this, this.problem];
    const n = this.hamiltonian.orbitalNames.length;
    const isCapped = storage === "sparse" && source?.basis !== "momentum";
    const ofOperators = Math.min(
      this.operators.reduce(
        (most, _, index) => Math.max(most, this.operatorBytes(index, threads)),
        passBytes,
      ),
      isCapped ? SPARSE_SHARE * input.solver.memory : Infinity,
    );
    if (!demand) return ofOperators;
    const downs = Math.max(...this.sizes.map(({ filling }) => binomial(n, filling.down)));
    return (
      ofOperators +
      (demand.slots < 2 ** 31 ? densityBytes(demand.slots, n, this.sumsOn(threads)) : Infinity) +
      (usesSpaceGroup ? ROW_BYTES * downs * threads : 0) +
      (storage === "dense" ? this.bytesOfLists(demand, threads) : 0)
    );
  }

  /** Gives the operators' means, or null if `abandon` cut it short. `visit` has densities if any were demanded, and gives false if it was cut short. */
  async over(
    states: AsyncIterable<WeighedState> | Iterable<WeighedState>,
    team: Team,
    abandon: () => boolean,
    visit?: (
      member: LevelMember,
      densities: Densities | null,
      state: WeighedState["state"],
    ) => Promise<boolean>,
  ): Promise<number[] | null> {
    const { demand } = this;
    const [meter, sums] = [demand && this.meterFor(demand, team), this.operators.map(() => 0)];
    for await (const { state, weight } of states) {
      const { sector, vector } = state;
      const [{ plan }, operator] = [sector.place as Place, state.operator as LevelMember["operator"]];
      const member = { operator, vector, plan, isMirrored: sector.isMirrored, weight };
      const densities =
        meter && (await meter.measure(operator, vector, abandon, demand?.needsImaginary?.(plan)));
      const means =
        (meter ? densities : !abandon()) && (await this.means.of(member, densities, team, abandon));
      if (!means) return null;
      for (const [index, mean] of means.entries()) sums[index] += weight * mean;
      if (visit && !(await visit(member, densities, state))) return null;
    }
    return sums;
  }

  private meterFor(demand: DensityDemand, team: Team): DensityMeter {
    const { labels, groupSize, sums } = this.hamiltonian.terms;
    const mayList = this.bytesOfLists(demand, team.threads) > 0;
    return new DensityMeter({ labels, groupSize, sums, pattern: demand.pattern() }, team, mayList);
  }

  /** Imaginary parts take as much as a second thread's sums. */
  private sumsOn(threads: number): number {
    return (this.problem.usesSpaceGroup ? 2 : 1) * threads;
  }

  private bytesOfLists({ isComplete }: DensityDemand, threads: number): number {
    const { terms } = this.hamiltonian;
    const bytes = Math.max(
      ...this.sizes.map(({ filling }) => listBytes(terms, isComplete, filling.down, this.sumsOn(threads))),
    );
    return bytes <= Math.min(2 ** 33, LIST_SHARE * this.problem.input.solver.memory) ? bytes : 0;
  }
}
