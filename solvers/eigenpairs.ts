import { DESCENT_VECTORS } from "./coordinate/dense-descent.ts";
import { runMethod } from "./coordinate/run-method.ts";
import { lowestStatesOf, requireMemory } from "./krylov/one-operator.ts";
import { amplitudesIn, type Operator } from "./matrices/operator.ts";
import { checkOperator } from "./matrices/operator-forms.ts";
import { deflated, negated } from "./matrices/transforms.ts";
import { resolutionOf } from "./matrices/units.ts";
import {
  checkOptions,
  type EigenpairOptions,
  methodNamed,
  type SolverOptions,
  usefulThreads,
} from "./options.ts";
import { InputError } from "./runtime/input-error.ts";
import { usableCores, usableMemory } from "./runtime/machine.ts";
import { type Measures, Monitor, type StopReason } from "./runtime/monitor.ts";
import { type Team, withTeam } from "./runtime/team.ts";

export interface Eigenpair {
  /** The Rayleigh quotient of `vector`. */
  value: number;
  /** Of unit length. */
  vector: Float64Array;
  /** (Hx)_ref / x_ref; null where x_ref vanishes, and for the further pairs of `auto`. */
  projectedValue: number | null;
  residualNorm: number;
  /** Of `value`, erring on the large side. */
  errorEstimate: number;
  converged: boolean;
  stopReason: StopReason;
  /** What to try, after a method of the paper stalled or diverged. */
  hint: string | null;
  /** The paper's measures, if they were asked for or the method needed the solution. */
  measures?: Measures;
  /** The cost of the call up to this pair. */
  columnAccesses: number;
  iterations: number;
  seconds: number;
}

interface Call {
  options: SolverOptions;
  team: Team;
  monitor: Monitor;
  memory: number;
}

type Cost = Pick<Eigenpair, "converged" | "stopReason" | "columnAccesses" | "iterations" | "seconds">;

function costOf({ columnAccesses, iterations, seconds }: Monitor, stopReason: StopReason): Cost {
  return { converged: stopReason === "tolerance", stopReason, columnAccesses, iterations, seconds };
}

async function lowestByAuto(operator: Operator, count: number, call: Call): Promise<Eigenpair[]> {
  const { tol = resolutionOf(operator), seed = 1 } = call.options;
  const request = { tol, seed, states: count, countDegeneracy: false };
  const { states, projectedEnergy, stopReason } = await lowestStatesOf(operator, request, call);
  return states.map(({ energy, ...state }, k) => ({
    value: energy,
    ...state,
    projectedValue: k === 0 ? projectedEnergy : null,
    hint: null,
    ...costOf(call.monitor, stopReason),
  }));
}

async function lowestByDeflation(operator: Operator, count: number, call: Call): Promise<Eigenpair[]> {
  const { options, monitor } = call;
  const settings = {
    ...options,
    ...methodNamed(options),
    tol: options.tol ?? resolutionOf(operator, "descent"),
    seed: options.seed ?? 1,
  };
  if (operator.isComplex)
    throw new InputError(
      `method = "${settings.method}": the paper's methods need a real operator, and this one is complex; choose auto.`,
    );
  requireMemory(8 * (DESCENT_VECTORS + count - 1) * operator.dimension, call.memory);
  const pairs: Eigenpair[] = [];
  while (pairs.length < count && (pairs.at(-1)?.converged ?? true)) {
    const remaining = pairs.length === 0 ? operator : deflated(operator, pairs);
    const {
      energy,
      projectedEnergy,
      stopReason,
      shift: _,
      ...rest
    } = await runMethod(remaining, settings, call);
    pairs.push({ value: energy, projectedValue: projectedEnergy, ...rest, ...costOf(monitor, stopReason) });
  }
  return pairs.sort((a, b) => a.value - b.value);
}

const opposite = (value: number | null): number | null => (value === null ? null : 0 - value);

/** The eigenpairs at one end of the spectrum of a real symmetric or Hermitian operator, the most extreme first. */
export async function eigenpairs(operator: Operator, options: EigenpairOptions = {}): Promise<Eigenpair[]> {
  checkOptions(options);
  checkOperator(operator);
  const { which = "smallest", threads = usableCores(), memory = usableMemory(), onProgress } = options;
  const count = Math.min(options.count ?? 1, amplitudesIn(operator));
  const lowest = methodNamed(options).method === "auto" ? lowestByAuto : lowestByDeflation;
  let sign = 1;
  const monitor = new Monitor({
    ...options,
    onProgress:
      onProgress &&
      ((progress) =>
        onProgress(
          sign > 0
            ? progress
            : {
                ...progress,
                energy: -progress.energy,
                projectedEnergy: opposite(progress.projectedEnergy),
                leadingProjectedEnergy: opposite(progress.leadingProjectedEnergy ?? null),
              },
        )),
  });
  return withTeam(usefulThreads(threads, operator.dimension), async (team) => {
    const call = { options, team, monitor, memory };
    const smallest = which === "largest" ? [] : await lowest(operator, count, call);
    if (which === "smallest") return smallest;
    sign = -1;
    const largest = (await lowest(negated(operator), count, call)).map((pair) => ({
      ...pair,
      value: 0 - pair.value,
      projectedValue: opposite(pair.projectedValue),
    }));
    // The two ends may overlap, and each level must come from only one.
    const negative = smallest.filter(({ value, errorEstimate }) => value + 2 * errorEstimate < 0);
    const isNew = ({ value }: Eigenpair): boolean =>
      negative.every((other) => value > other.value + 2 * other.errorEstimate);
    const both = [...largest.filter(isNew), ...negative];
    // Either end could hold the answer, so both must have converged.
    const failed = [...smallest, ...largest].find(({ converged }) => !converged);
    return both
      .sort((a, b) => (which === "largest" ? 0 : Math.abs(b.value) - Math.abs(a.value)))
      .slice(0, count)
      .map((pair) =>
        failed ? { ...pair, converged: false, stopReason: failed.stopReason, hint: failed.hint } : pair,
      );
  });
}

/** The lowest eigenvalue of a real symmetric or Hermitian operator, and its vector. */
export async function lowestEigenpair(operator: Operator, options: SolverOptions = {}): Promise<Eigenpair> {
  return (await eigenpairs(operator, { ...options, which: "smallest", count: 1 }))[0];
}
