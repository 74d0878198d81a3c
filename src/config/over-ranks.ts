// What --mpi changes in a config: it refuses what cannot run on a split vector, and has defaults of its own.
import { hostname } from "node:os";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { usableCores, usableMemory } from "../../solvers/runtime/machine.ts";
import { gatherData, leastOver, type Ranks } from "../../solvers/runtime/ranks.ts";
import type { Config } from "./config.ts";
import { bytesOf, quoted } from "./spellings.ts";

/** Which terms of H can be split is known only once they are summed, so the plan of memory refuses those that cannot. */
function refuseUnsplittable({ model = {}, sector = {}, solver = {}, output = {} }: Config): void {
  const refuse = (key: string, value: unknown, reason: string, remedy = "leave it out"): void => {
    if (value !== undefined)
      throw new InputError(
        `${key} = ${quoted(value)}: ${reason} over MPI ranks; ${remedy}, or run without --mpi.`,
      );
  };
  const only = <Value>(value: Value, isRefused: boolean): Value | undefined =>
    isRefused ? value : undefined;
  refuse("model.fcidump", model.fcidump, "a molecule cannot run", "give a lattice or a graph");
  refuse("model.matrix", model.matrix, "a matrix cannot run", "give a lattice or a graph");
  const [other, [x, y]] = ["give a Hubbard model", Array.isArray(model.field) ? model.field : []];
  refuse("model.kind", only(model.kind, model.kind !== "hubbard"), "spins and t-J models cannot run", other);
  refuse("model.localSpins", only(model.localSpins, !!model.localSpins?.length), "fixed spins cannot run");
  const isTransverse = [x, y].some((part) => typeof part === "number" && part !== 0);
  refuse(
    "model.field",
    only(model.field, isTransverse),
    "a field that changes Sz cannot run",
    "give it along z",
  );
  refuse("model.basis", only(model.basis, model.basis !== "site"), "the momentum basis cannot run");
  refuse("sector.totalSpin", sector.totalSpin, "a total spin cannot be chosen");
  refuse("solver.method", only(solver.method, solver.method !== "auto"), "the paper's methods cannot run");
  refuse("solver.storage", only(solver.storage, solver.storage === "sparse"), "sparse storage cannot run");
  for (const key of ["threshold", "maxStored", "compression"] as const)
    refuse(`solver.${key}`, solver[key], "sparse storage cannot run");
  refuse("output.state", output.state, "the state cannot be written");
  refuse("output.densityMatrices", output.densityMatrices, "density matrices cannot be measured");
}

/**
 * For a checked config. It is collective. The ranks of a node share out its cores and its memory. All have equal work,
 * so all take the least `threads` and `memory` that any has, and then make the same plan.
 */
export function overRanks(config: Config, ranks: Ranks): Config {
  refuseUnsplittable(config);
  const neighbours = gatherData(ranks, hostname()).filter((name) => name === hostname()).length;
  const { threads = usableCores(neighbours), memory = usableMemory(neighbours) } = config.solver ?? {};
  return {
    ...config,
    model: { ...config.model, basis: "site" },
    solver: {
      ...config.solver,
      threads: leastOver(ranks, threads),
      memory: leastOver(ranks, bytesOf(memory)),
    },
  };
}
