import { checkParameters, sitesOfLattice } from "../../hamiltonians/models/parameters.ts";
import { DEFAULT_TOL, methodNamed } from "../../solvers/options.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { usableCores, usableMemory } from "../../solvers/runtime/machine.ts";
import type { Ranks } from "../../solvers/runtime/ranks.ts";
import { checkConfig } from "./check.ts";
import type { Config, Evaluated, Input, ModelConfig } from "./config.ts";
import { evaluated } from "./couplings.ts";
import { KEYS } from "./keys.ts";
import { withKeysOfKind } from "./kinds.ts";
import { overRanks } from "./over-ranks.ts";
import { bytesOf, parseSides, quoted } from "./spellings.ts";

export function missing(key: string): never {
  throw new InputError(
    `model.${key} is missing: give ${KEYS.model[key].wanted}, under [model] or as --${key}.`,
  );
}

export function splitElectrons({ electrons, up, down }: ModelConfig): { up?: number; down?: number } {
  if (electrons === undefined) return { up, down };
  const ups = up ?? (down === undefined ? Math.ceil(electrons / 2) : electrons - down);
  const downs = down ?? electrons - ups;
  if (ups < 0 || downs < 0 || ups + downs !== electrons) {
    throw new InputError(
      `model.electrons = ${electrons}: that is not up + down; give either electrons, or up and down.`,
    );
  }
  return { up: ups, down: downs };
}

type ModelKey = keyof ModelConfig;

const FILLING: ModelKey[] = ["up", "down", "electrons"];
const OF_SITES: ModelKey[] = [
  ...FILLING,
  "kind",
  "J",
  "JPrime",
  "localSpins",
  "U",
  "t",
  "V",
  "basis",
  "siteEnergies",
  "siteU",
  "field",
  "chemicalPotential",
  "terms",
  "parameters",
];

/** The keys that name a kind of model, each with the others that it heeds. */
export const MODEL_KINDS = {
  lattice: [...OF_SITES, "geometry", "unitCell", "tPrime", "VPrime", "boundary", "twist"],
  bonds: [...OF_SITES, "sites"],
  fcidump: [...FILLING, "frozenCore", "integralSymmetry"],
  matrix: [],
} as Record<"lattice" | "bonds" | "fcidump" | "matrix", ModelKey[]>;

function kindOf(given: ModelConfig): keyof typeof MODEL_KINDS {
  const kind = (Object.keys(MODEL_KINDS) as (keyof typeof MODEL_KINDS)[]).find(
    (key) => given[key] !== undefined,
  );
  if (!kind)
    throw new InputError(
      `model.lattice is missing: give ${KEYS.model.lattice.wanted}, under [model] or as --lattice; or give bonds, fcidump or matrix.`,
    );
  const stray = (Object.keys(given) as ModelKey[]).find(
    (key) => key !== kind && !MODEL_KINDS[kind].includes(key),
  );
  if (stray)
    throw new InputError(
      `model.${stray} = ${quoted(given[stray])}: it has no meaning beside model.${kind}; leave one of them out.`,
    );
  return kind;
}

/**
 * Where H may prefer an Sz, `electrons` alone leaves it open. A chemical potential, pairing or fixed spins need no
 * number of electrons. Only the model's terms can tell the last two, so its reader misses the filling then.
 */
function openFilling(given: Evaluated): { electrons?: number } | null {
  const { electrons, up, down, field, terms, chemicalPotential, kind, localSpins } = given;
  if (electrons !== undefined)
    return (up ?? down) === undefined && (field ?? terms) !== undefined ? { electrons } : null;
  return kind === "heisenberg" || (chemicalPotential ?? terms ?? localSpins) !== undefined ? {} : null;
}

function understandModel(written: ModelConfig): Input["model"] {
  // Terms need no bonds beside them.
  const isBare = written.terms !== undefined && written.sites !== undefined && !written.lattice;
  const numbers = evaluated(isBare ? { bonds: [], ...written } : written);
  const [kind, given] = [kindOf(numbers), withKeysOfKind(numbers)];
  const { lattice: shape, unitCell, electrons, ...rest } = given;
  const filling = splitElectrons(given);
  if (kind === "matrix" || kind === "fcidump")
    return electrons === undefined ? rest : { ...rest, ...filling };
  const lattice = typeof shape === "string" ? (parseSides(shape) as number[]) : shape;
  const cluster = lattice && { lattice, geometry: given.geometry, unitCell };
  if (cluster) checkParameters({ ...cluster, up: 0, down: 0, U: 0 });
  const orbitals = cluster ? 2 * sitesOfLattice(cluster) : Infinity;
  if (electrons !== undefined && electrons > orbitals)
    throw new InputError(
      `model.electrons = ${electrons}: the lattice has ${orbitals} spin orbitals; give at most ${orbitals}.`,
    );
  const uneven = (["bonds", "siteEnergies", "siteU"] as const).find((key) => given[key] !== undefined);
  if (uneven && given.basis === "momentum")
    throw new InputError(
      `model.basis = "momentum": a model with ${uneven} has no momenta; leave it out, or give "site".`,
    );
  const ownU = given.siteU ? "siteU" : unitCell?.U && "unitCell.U";
  if (ownU && given.U !== undefined)
    throw new InputError(`model.U = ${given.U}: ${ownU} takes its place; give only one of them.`);
  if (given.siteU && unitCell?.U)
    throw new InputError(
      `model.unitCell.U = ${quoted(unitCell.U)}: siteU takes its place; give only one of them.`,
    );
  const model = {
    ...(lattice && { lattice }),
    ...(unitCell && { unitCell }),
    ...rest,
    ...(openFilling(given) ?? { up: filling.up ?? missing("up"), down: filling.down ?? missing("down") }),
    ...(!ownU &&
      (given.kind ?? "hubbard") === "hubbard" && {
        U: given.U ?? ((given.terms ?? given.localSpins) === undefined ? missing("U") : 0),
      }),
    ...(!unitCell && given.kind !== "heisenberg" && { t: given.t ?? 1 }),
  };
  if (lattice) checkParameters({ U: 0, up: 0, down: 0, ...model, lattice });
  return model;
}

/** Checks a config and fills in the defaults. With `ranks` it does so for a run with --mpi, and is collective. */
export function understand(config: Config, ranks?: Ranks, needsModel = true): Input {
  const checked = checkConfig(config);
  const { model = {}, sector = {}, solver = {}, output = {} } = ranks ? overRanks(checked, ranks) : checked;
  const { tol = DEFAULT_TOL, seed = 1, threads = usableCores(), memory = usableMemory() } = solver;
  const named = methodNamed(solver, "solver.");
  if (output.measures && named.method === "auto")
    throw new InputError(
      "output.measures = true: auto has no use for them; choose one of the paper's methods.",
    );
  if (solver.compression !== undefined && named.method === "auto")
    throw new InputError(
      `solver.compression = ${solver.compression}: auto has no use for it; leave it out, or choose a method of the paper, such as gcd-grad-ls.`,
    );
  if ((solver.states ?? 1) > 1 && named.method === "si-gsl")
    throw new InputError(
      `solver.states = ${solver.states}: si-gsl inverts about one level, and finds that one; leave it out, or choose another method.`,
    );
  if ((solver.states ?? 1) > 1 && (output.measures || (solver.stopOn ?? "error") !== "error"))
    throw new InputError(
      `solver.states = ${solver.states}: the paper's measures are those of one state; leave it out, or leave out ${output.measures ? "measures" : "stopOn"}.`,
    );
  if (sector.totalSpin !== undefined && named.method !== "auto")
    throw new InputError(
      `sector.totalSpin = ${sector.totalSpin}: ${named.method} cannot keep to one spin; leave it out, or choose the method auto.`,
    );
  if (solver.which === "largest" && model.matrix === undefined)
    throw new InputError(
      'solver.which = "largest": that is for a matrix; leave it out, or export the model as one.',
    );
  if (output.expectations && (model.fcidump ?? model.matrix) !== undefined)
    throw new InputError(
      "output.expectations: they are for a lattice or a graph; for an FCIDUMP give densityMatrices, or use the library's expectation.",
    );
  if (output.densityMatrices !== undefined && model.fcidump === undefined)
    throw new InputError(
      `output.densityMatrices = ${quoted(output.densityMatrices)}: they are for an FCIDUMP; give observables = true, or export the model as one.`,
    );
  return {
    model: needsModel || config.model ? understandModel(model) : {},
    sector,
    solver: { ...solver, ...named, tol, seed, threads, memory: bytesOf(memory) },
    output: output.densityMatrices === undefined ? output : { ...output, observables: true },
  };
}
