// The library's ways into a run.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { withTerms } from "../../../hamiltonians/models/model.ts";
import { checkFilling } from "../../../hamiltonians/models/parameters.ts";
import { checkedHamiltonian } from "../../../hamiltonians/operators/checks.ts";
import { checkedSum, type OperatorSum } from "../../../hamiltonians/operators/operator-sum.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Config } from "../../config/config.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import type { SitesConfig } from "../../problems/given-sites.ts";
import { bareModelOf } from "../../problems/given-sites.ts";
import type { Result } from "../../results/result.ts";
import type { Eigenstate } from "../../run/ground/outcome.ts";
import type { SolveOptions } from "../../run/task.ts";
import type { Amplitude } from "../states/amplitudes.ts";
import { publicState, type State } from "../states/states.ts";
import { reportedWavefunction } from "./describe-state.ts";
import { execute } from "./execute.ts";

/** Finds the ground state of a model. Bad input rejects with an `InputError`. */
export async function solve(config: Config, { onProgress, signal }: SolveOptions = {}): Promise<Result> {
  return (await execute(config, { onProgress, signal })).result;
}

export interface GroundState {
  result: Result;
  /** What bit p of a determinant stands for. */
  orbitals: (number[] | number)[];
  /** Every determinant that has an amplitude. The state has unit length. */
  amplitudes(): Iterable<Amplitude>;
  /** For `apply`, `expectation` and `overlap`. Null for a matrix. */
  state: State | null;
}

const stateOf = (found: Eigenstate): State => publicState(reportedWavefunction(found));

/** Like `solve`, but keeps the state. */
export async function groundState(
  config: Config,
  { onProgress, signal }: SolveOptions = {},
): Promise<GroundState> {
  const { result, state: found } = await execute(config, { onProgress, signal }, true);
  const state = found.sector.place && stateOf(found);
  const refuse = (): never => {
    throw new InputError(
      "model.matrix: a matrix has no determinants; get its vector from hubbard-fci/solvers.",
    );
  };
  return { result, orbitals: state?.orbitals ?? [], amplitudes: state?.amplitudes ?? refuse, state };
}

export interface SumConfig extends SitesConfig, Filling, Pick<Config, "sector" | "solver"> {}

/** The ground state of a Hamiltonian that is written as a sum of terms. No config can describe it, so the result has no `input`. */
export async function groundStateOf(
  hamiltonian: OperatorSum,
  config: SumConfig,
  { onProgress, signal }: SolveOptions = {},
): Promise<{ result: Omit<Result, "input">; state: State }> {
  const { up, down, sector, solver, ...sites }: Partial<SumConfig> = config ?? {};
  const bare = bareModelOf(sites, ["up", "down", "sector", "solver"]);
  if (up === undefined || down === undefined)
    throw new InputError(
      `${up === undefined ? "up" : "down"} is missing: give how many electrons have that spin.`,
    );
  checkFilling({ up, down, U: 0 }, bare.names.length);
  const model = withTerms(bare, checkedSum(hamiltonian));
  checkedHamiltonian(hamiltonian.monomials(), bare.names.length);
  const given: GivenModel = {
    model,
    basis: "site",
    fillings: [{ up, down }],
    foldsSpins: true,
    frozenCore: 0,
    warnings: [],
  };
  const found = await execute({ sector, solver }, { onProgress, signal, given });
  const { input: _, ...result } = found.result;
  return { result, state: stateOf(found.state) };
}
