// States as the library hands them out. docs/library.md has examples.

import type { State as HeldState } from "../../../hamiltonians/bases/basis.ts";
import type { Amplitudes, DeterminantBasis } from "../../../hamiltonians/bases/determinant-basis.ts";
import { withStrings } from "../../../hamiltonians/bases/string-basis.ts";
import { projectedTerms } from "../../../hamiltonians/models/projected.ts";
import { type Complex, checkedSum, OperatorSum } from "../../../hamiltonians/operators/operator-sum.ts";
import * as algebra from "../../../hamiltonians/states/apply.ts";
import { plainStateOf } from "../../../hamiltonians/states/plain-state.ts";
import type { OrbitalName } from "../../../hamiltonians/symmetry/orbital-space.ts";
import type { SectorLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import { componentsOf } from "../../../hamiltonians/symmetry/site-symmetry.ts";
import { orderOf } from "../../../hamiltonians/symmetry/symmetry.ts";
import { usefulThreads } from "../../../solvers/options.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { usableCores } from "../../../solvers/runtime/machine.ts";
import { type Team, withTeam } from "../../../solvers/runtime/team.ts";
import { checkConfig } from "../../config/check.ts";
import type { SectorConfig } from "../../config/config.ts";
import { type Amplitude, amplitudesOf } from "./amplitudes.ts";

/** A state of some electrons, of any length. It never changes. */
export interface State {
  /** Null where H does not conserve the number. */
  readonly up: number | null;
  readonly down: number | null;
  /** What orbital p of an operator, and bit p of a determinant, stand for. */
  readonly orbitals: OrbitalName[];
  /** `dimension` counts the coordinates that are stored. */
  readonly sector: SectorLabels;
  /** Every determinant that has an amplitude. */
  amplitudes(): Iterable<Amplitude>;
}

export interface StateOptions {
  /** Default: the cores that this process may use. */
  threads?: number;
}

/** The state behind the amplitudes is made when an operator first needs it. */
const held = new WeakMap<State, { wavefunction: Amplitudes; state?: HeldState<DeterminantBasis> }>();

export function publicState(wavefunction: Amplitudes, own?: HeldState<DeterminantBasis>): State {
  const { filling, space, sector, dimension } = wavefunction.basis;
  // The real part of a complex state mixes its sector with the conjugate one.
  const isMixed = sector.siteSymmetry && componentsOf(sector.siteSymmetry) === 2 && !wavefunction.isComplex;
  const state = {
    up: space.steps?.periodOf(1, 0) ? null : filling.up,
    down: space.steps?.periodOf(0, 1) ? null : filling.down,
    orbitals: space.names,
    sector: { ...sector.labels, ...(isMixed && { momentum: null, irrep: null }), dimension },
    amplitudes: () => amplitudesOf(wavefunction),
  };
  held.set(state, { wavefunction, state: own });
  return state;
}

/** Does some work on the states behind those that a caller gave. */
async function withStates<T>(
  states: State[],
  options: StateOptions,
  work: (states: HeldState<DeterminantBasis>[], team: Team) => T | Promise<T>,
  mostThreads = Infinity,
): Promise<T> {
  const entries = states.map((state) => {
    const entry = held.get(state);
    if (entry) return entry;
    throw new InputError("state: that is no state; give one from groundState, groundStateOf or apply.");
  });
  const { threads = usableCores() } = checkConfig({ solver: { threads: options.threads } }).solver ?? {};
  // A coordinate stands for about one determinant for each operation of its sector.
  const { dimension, sector } = entries[0].wavefunction.basis;
  const determinants = dimension * orderOf(sector.symmetry) * (sector.siteSymmetry?.operations.length ?? 1);
  return withTeam(usefulThreads(Math.min(threads, mostThreads), determinants), async (team) => {
    const own: HeldState<DeterminantBasis>[] = [];
    for (const entry of entries) {
      entry.state ??= await entry.wavefunction.state(team);
      own.push(entry.state);
    }
    return work(own, team);
  });
}

/** On sites that cannot hold two electrons, each c and c† is projected. */
const actingOn = ({ basis: { space } }: HeldState, operator: OperatorSum): OperatorSum =>
  space.localSpace
    ? new OperatorSum(projectedTerms(checkedSum(operator).monomials(), space.localSpace))
    : checkedSum(operator);

/** O|ψ⟩, not normalised, in the filling and momentum that O leads to. What `sector` names is projected on. */
export async function apply(
  operator: OperatorSum,
  state: State,
  options: StateOptions & { sector?: Omit<SectorConfig, "totalSpin"> } = {},
): Promise<State> {
  const { sector = {} } = checkConfig({ sector: options.sector });
  if (sector.totalSpin !== undefined)
    throw new InputError(
      `sector.totalSpin = ${sector.totalSpin}: apply cannot project on a spin; leave it out.`,
    );
  const isNamed = (sector.momentum ?? sector.irrep ?? sector.spinFlip) !== undefined;
  return withStates([state], options, async ([own], team) => {
    const source: HeldState<DeterminantBasis> =
      isNamed && !own.basis.projects
        ? plainStateOf(withStrings(own.basis, "apply with a sector").read(own))
        : own;
    const image = await algebra.apply(actingOn(own, operator), source, team, sector);
    return publicState(image.basis.read(image), image);
  });
}

/** ⟨ψ|O|ψ⟩ / ⟨ψ|ψ⟩, or its real part if it is complex. */
export const expectation = (
  operator: OperatorSum,
  state: State,
  options: StateOptions = {},
): Promise<number> =>
  withStates([state], options, ([own], team) => algebra.expectation(actingOn(own, operator), own, team));

/** ⟨left|right⟩. For two different states of which one is complex it is [re, im]: call `overlap<Complex>` then. */
export const overlap = <Value extends number | Complex = number>(
  left: State,
  right: State,
  options: StateOptions = {},
): Promise<NoInfer<Value>> =>
  withStates(
    [left, right],
    options,
    ([bra, ket]) => {
      const isComplex = left !== right && [bra, ket].some((state) => state.basis.read(state).isComplex);
      const value = algebra.overlap(bra, ket);
      return (isComplex ? value : value[0]) as Value;
    },
    1,
  );
