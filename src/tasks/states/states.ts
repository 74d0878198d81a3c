// States as the library hands them out. docs/library.md has examples.
import { checkedSum, type OperatorSum } from "../../../hamiltonians/operators/operator-sum.ts";
import * as algebra from "../../../hamiltonians/states/apply.ts";
import { plainStateOf } from "../../../hamiltonians/states/plain-state.ts";
import type { State as HeldState } from "../../../hamiltonians/states/state.ts";
import { plainWavefunction, type Wavefunction } from "../../../hamiltonians/states/wavefunction.ts";
import type { OrbitalName } from "../../../hamiltonians/symmetry/orbital-space.ts";
import type { SectorLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import { usefulThreads } from "../../../solvers/options.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { usableCores } from "../../../solvers/runtime/machine.ts";
import { type Team, withTeam } from "../../../solvers/runtime/team.ts";
import { checkConfig } from "../../config/check.ts";
import type { SectorConfig } from "../../config/config.ts";
import { type Amplitude, amplitudesOf } from "./amplitudes.ts";

/** A state of some electrons, of any length. It never changes. */
export interface State {
  readonly up: number;
  readonly down: number;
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

/** A state of a space group's sector is written out when an operator first needs it. */
const held = new WeakMap<State, HeldState | Wavefunction>();

export function publicState(own: HeldState | Wavefunction): State {
  const wavefunction = "amplitude" in own ? own : plainWavefunction(own);
  const { basis, isComplex } = wavefunction;
  const { filling, space, sector, dimension } = basis;
  // The real part of a complex state mixes its sector with the conjugate one.
  const isMixed = "components" in basis && basis.components === 2 && !isComplex;
  const state = {
    ...filling,
    orbitals: space.names,
    sector: { ...sector.labels, ...(isMixed && { momentum: null, irrep: null }), dimension },
    amplitudes: () => amplitudesOf(wavefunction),
  };
  held.set(state, own);
  return state;
}

function heldState(state: State): HeldState {
  const own = held.get(state);
  if (!own)
    throw new InputError("state: that is no state; give one from groundState, groundStateOf or apply.");
  const plain = "amplitude" in own ? plainStateOf(own) : own;
  held.set(state, plain);
  return plain;
}

function onThreads<T>(
  { basis }: HeldState,
  options: StateOptions,
  work: (team: Team) => Promise<T>,
): Promise<T> {
  const { threads = usableCores() } = checkConfig({ solver: { threads: options.threads } }).solver ?? {};
  return withTeam(usefulThreads(threads, basis.layout.kinds.length), work);
}

/** O|ψ⟩, not normalised, in the filling and momentum that O leads to. What `sector` names is projected on. */
export async function apply(
  operator: OperatorSum,
  state: State,
  options: StateOptions & { sector?: Omit<SectorConfig, "totalSpin"> } = {},
): Promise<State> {
  const [own, { sector }] = [heldState(state), checkConfig({ sector: options.sector })];
  if (sector?.totalSpin !== undefined)
    throw new InputError(
      `sector.totalSpin = ${sector.totalSpin}: apply cannot project on a spin; leave it out.`,
    );
  return publicState(
    await onThreads(own, options, (team) => algebra.apply(checkedSum(operator), own, team, sector)),
  );
}

/** ⟨ψ|O|ψ⟩ / ⟨ψ|ψ⟩; in a complex state, its real part. */
export async function expectation(
  operator: OperatorSum,
  state: State,
  options: StateOptions = {},
): Promise<number> {
  const own = heldState(state);
  return onThreads(own, options, (team) => algebra.expectation(checkedSum(operator), own, team));
}

/** ⟨left|right⟩. A complex state has one only with itself. */
export async function overlap(left: State, right: State, options: StateOptions = {}): Promise<number> {
  const [bra, ket] = [heldState(left), heldState(right)];
  if (left !== right && (bra.imaginary || ket.imaginary))
    throw new InputError(
      "overlap: a state of a complex H has a complex overlap with another; use expectation, or sum over their amplitudes().",
    );
  return onThreads(bra, left === right ? { threads: 1 } : options, (team) => algebra.overlap(bra, ket, team));
}
