// The one schema: checks, error messages, flags and help all come from this table.

import * as z from "zod/mini";
import { BOUNDARIES } from "../../hamiltonians/lattices/cluster.ts";
import { GEOMETRIES } from "../../hamiltonians/lattices/unit-cell.ts";
import type { OrbitalName } from "../../hamiltonians/symmetry/orbital-space.ts";
import { STOPPING_RULES } from "../../solvers/coordinate/settings.ts";
import { MAX_THREADS, METHODS, parseMethod } from "../../solvers/options.ts";
import { type Config, TASK_NAMES, type TableName, type TaskName } from "./config.ts";
import {
  atLeast,
  count,
  coupling,
  isTable,
  type Key,
  type KeysOf,
  type Kind,
  natural,
  number,
  oneOf,
  path,
  positive,
  truth,
} from "./schema/key-kinds.ts";
import type { Coupling, UnitCellConfig } from "./schema/model-config.ts";
import { KINDS } from "./schema/model-config.ts";
import { parseBytes, parseSides } from "./spellings.ts";
import { TASK_TABLES } from "./task-tables.ts";

const bySite: Kind<Coupling[]> = {
  schema: z.array(coupling.schema),
  kind: "list",
  wanted: "a finite number for each site",
};
const orbitals: Kind<OrbitalName[]> = {
  schema: z.array(z.union([z.array(z.int()), z.int()])),
  kind: "list",
  wanted: "an orbital for each electron, such as the momenta [[0, 0], [1, 0]]",
};
const boundary = z.pipe(z.string().check(z.trim(), z.toLowerCase()), z.enum(BOUNDARIES));
const kindNamed = (text: string): string =>
  KINDS.find((kind) => kind.toLowerCase() === text.trim().toLowerCase()) ?? text;
/** No method has a longer name, and matching one takes quadratic time. */
const MAX_METHOD_LENGTH = 100;

type Keys = { [Table in TableName]-?: KeysOf<NonNullable<Config[Table]>> };

const optionsOf = (program: string, example: string) =>
  ({
    schema: z.array(z.string().check(z.regex(/^--?[a-z][\w:-]*(?:[= ]\P{Cc}*)?$/iu))),
    kind: "option",
    wanted: `options such as ["${example}"], each on one line`,
    help: `passed on to ${program}, and may be repeated: --${program}=${example}`,
  }) satisfies Key;

const TASK_KEYS = Object.fromEntries(TASK_NAMES.map((name) => [name, TASK_TABLES[name].keys])) as Pick<
  Keys,
  TaskName
>;

const SCHEMA: Keys = {
  model: {
    kind: {
      ...oneOf(KINDS),
      schema: z.pipe(z.pipe(z.string(), z.transform(kindNamed)), z.enum(KINDS)),
      help: "hubbard (default), t-J or heisenberg",
    },
    J: {
      ...coupling,
      help: "exchange of a t-J or Heisenberg model, antiferromagnetic if positive (default 1)",
    },
    JPrime: { ...coupling, help: "next-nearest-neighbour exchange (default 0)" },
    localSpins: {
      schema: z.array(count.schema),
      kind: "list",
      wanted: "orbitals of the unit cell, or sites of a graph, such as [1]",
      help: "the orbitals of the unit cell, or sites of a graph, that hold exactly one electron",
    },
    lattice: {
      schema: z.union([
        z.array(z.int().check(z.gte(1))),
        z.array(z.array(z.int())),
        z.string().check(z.refine(parseSides)),
      ]),
      kind: "list",
      role: "no range",
      wanted:
        'one to three sides of 1 or more, such as [4, 4] or "4x4", or cell vectors such as [[3, 1], [-1, 3]]',
      help: "sides in 1, 2 or 3 dimensions, 4x4, or cell vectors, [[3,1],[-1,3]]",
    },
    geometry: {
      schema: z.pipe(z.string().check(z.trim(), z.toLowerCase()), z.enum(GEOMETRIES)),
      kind: "text",
      wanted: "cubic (for a chain, square or cube), triangular, honeycomb or kagome; or write out a unitCell",
      help: "triangular, honeycomb, kagome, or cubic: chain, square or cube (default)",
    },
    unitCell: {
      // unit-cell.ts reads its entries, so that an error names the one at fault.
      schema: z.custom<UnitCellConfig>(isTable),
      kind: "table",
      wanted: "a table with vectors, positions and hoppings, as [model.unitCell]",
      help: "any other lattice: {vectors=[[1]],positions=[[0]],hoppings=[{from=0,to=0,cell=[1],t=1}]}",
    },
    up: { ...count, help: "electrons of spin up" },
    down: { ...count, help: "electrons of spin down" },
    electrons: { ...count, help: "all electrons, split as evenly as possible" },
    U: { ...coupling, help: "on-site interaction" },
    t: { ...coupling, help: "nearest-neighbour hopping (default 1)" },
    tPrime: { ...coupling, help: "next-nearest-neighbour hopping (default 0)" },
    V: { ...coupling, help: "interaction on each nearest bond (default 0)" },
    VPrime: { ...coupling, help: "interaction on each next-nearest bond (default 0)" },
    field: {
      schema: z.union([coupling.schema, z.array(coupling.schema).check(z.length(3))]),
      kind: "list",
      role: "no range",
      wanted: "a number along z, or [x, y, z]",
      help: "h in -h·S, along z or as x,y,z; with it, --electrons leaves Sz open",
    },
    chemicalPotential: { ...coupling, help: "μ in -μN, a part of H; with no filling, all are searched" },
    terms: {
      schema: z.union([z.string(), z.array(z.string())]),
      kind: "option",
      wanted: 'operators as text, such as ["0.3*Sz(0)", "SS([0],[1])"]',
      help: 'added to H, and may be repeated: --terms "0.3*Sz(0)"',
    },
    parameters: {
      schema: z.record(z.string(), coupling.schema),
      kind: "named numbers",
      wanted: "names with their numbers, such as { h = 0.3 } or, as a flag, h=0.3",
      help: "names for couplings, terms and expectations to use: h=0.5,g=2",
    },
    boundary: {
      schema: z.union([boundary, z.array(boundary)]),
      kind: "list",
      wanted: `one of ${BOUNDARIES.join(", ")} for each side, or one for all`,
      help: `for each side: ${BOUNDARIES.join(", ")} (default periodic)`,
    },
    twist: {
      schema: z.array(coupling.schema),
      kind: "list",
      wanted: "a number of turns for each side, such as [0.25, 0]",
      help: "in turns for each side: 0.25,0",
    },
    basis: {
      ...oneOf(["momentum", "site"]),
      help: "momentum or site (default: momentum for a periodic cubic lattice without V)",
    },
    bonds: {
      schema: z.array(z.array(coupling.schema)),
      kind: "list",
      role: "no range",
      wanted: "pairs of sites, each with its own hopping if it has one, such as [[0, 1], [1, 2, 0.5]]",
      help: "a graph, in place of a lattice: [[0,1],[1,2,0.5]]",
    },
    sites: { ...natural, help: "the sites of a graph (default: as many as the bonds name)" },
    siteEnergies: { ...bySite, help: "an energy for each site" },
    siteU: { ...bySite, help: "an interaction for each site, in place of U" },
    fcidump: { ...path, help: "a molecule's integrals, in place of a lattice" },
    frozenCore: { ...count, help: "how many of an FCIDUMP's lowest orbitals stay doubly occupied" },
    integralSymmetry: {
      schema: z.literal([8, 4]),
      kind: "number",
      wanted: "8 for real orbitals, or 4 for complex ones such as plane waves",
      help: "of an FCIDUMP: 8 for real orbitals, 4 for complex ones (default: what it seems to have)",
    },
    matrix: { ...path, help: "a Matrix Market file, in place of a lattice" },
  },
  sector: {
    momentum: {
      schema: z.array(z.int()),
      kind: "list",
      wanted: "an integer for each side, such as [0, 0]",
      help: "total momentum in units of 2π / side: 2,2 (default: search all)",
    },
    irrep: {
      schema: z.union([z.string(), z.int()]),
      kind: "number",
      wanted: 'a name such as "A1" or, for an FCIDUMP, a number',
      help: "A1, B1, E, …, or an FCIDUMP's number (default: search all)",
    },
    spinFlip: {
      schema: z.literal([1, -1]),
      kind: "number",
      wanted: "1 for even total spin, or -1 for odd",
      help: "1 for even total spin, -1 for odd (default: search both)",
    },
    totalSpin: {
      schema: z.number().check(z.refine((spin) => spin >= 0 && Number.isInteger(2 * spin))),
      kind: "number",
      wanted: "0, 0.5, 1, 1.5, …",
      help: "the total spin S: 0, 0.5, 1, … (default: any)",
    },
  },
  solver: {
    method: {
      schema: z
        .string()
        .check(z.refine((name) => name.trim().length <= MAX_METHOD_LENGTH && parseMethod(name))),
      kind: "text",
      wanted: `one of ${METHODS.join(", ")}`,
      help: `${METHODS.join(", ")} (default auto)`,
    },
    tol: { ...positive, help: "absolute error of the energy (default 1e-8)" },
    shift: { ...number, help: "c in A = cI - H (default: a safe one)" },
    batch: { ...natural, help: "the paper's k: coordinates in a step (default 1; for mcd it grows with x)" },
    power: { ...atLeast(0), help: "the paper's t: sample in proportion to score^t (default 1)" },
    replacement: { ...truth, help: "draw a batch with replacement (the default; or --no-replacement)" },
    damping: { ...truth, help: "divide a batch's steps by k" },
    exactPick: { ...truth, help: "a greedy pick is exact, not lazy (default: up to 100,000 coordinates)" },
    step: {
      schema: z.union([positive.schema, z.literal("theorem")]),
      kind: "number",
      wanted: 'a number above 0, or "theorem"',
      help: "γ of the Grad updates, or theorem (default: a safe one)",
    },
    estimateFactor: { ...atLeast(1), help: "si-gsl's estimate of λ₁ over the true one (default 1)" },
    stopOn: { ...oneOf(STOPPING_RULES), help: `what must fall below tol: ${STOPPING_RULES.join(", ")}` },
    countDegeneracy: {
      ...truth,
      help: "count the states of the lowest level (default: where it costs little)",
    },
    theorems: {
      ...truth,
      help: "solve only the sector that a theorem names (the default; or --no-theorems)",
    },
    states: {
      schema: z.int().check(z.gte(1), z.lte(1000)),
      kind: "number",
      wanted: "a whole number from 1 to 1000",
      help: "how many of the lowest levels to find (default 1)",
    },
    which: {
      ...oneOf(["smallest", "largest"]),
      help: "the smallest or the largest eigenvalue of a matrix (default smallest)",
    },
    storage: {
      ...oneOf(["auto", "dense", "sparse"]),
      help: "dense, sparse or auto: dense where it fits (default)",
    },
    threshold: {
      ...positive,
      help: "store a determinant only if it gains this much energy (default: set by the memory)",
    },
    compression: {
      ...atLeast(0),
      help: "for the paper's methods: the least |H_ji δ| that creates an entry of z (default: it adapts)",
    },
    maxStored: { ...natural, help: "store at most so many coordinates of a sector" },
    start: { ...path, help: "start from the vectors of this checkpoint of solve, such as another U's" },
    seed: {
      schema: z.int(),
      kind: "number",
      wanted: "a whole number",
      help: "of all random numbers (default 1)",
    },
    threads: {
      schema: z.int().check(z.gte(1), z.lte(MAX_THREADS)),
      kind: "number",
      wanted: `a whole number from 1 to ${MAX_THREADS}`,
      help: "most threads to use (default: all cores)",
    },
    memory: {
      schema: z.union([z.number().check(z.positive()), z.string().check(z.refine(parseBytes))]),
      kind: "text",
      wanted: 'a size such as "4GB" or "500MB"',
      help: "for the whole process: 4GB (default: most of what is free)",
    },
    maxTime: { ...positive, help: "stop after so many seconds" },
    maxColumns: { ...positive, help: "stop after so many column accesses" },
    referenceUp: { ...orbitals, help: "the reference determinant's up orbitals: [[0,0],[1,0]]" },
    referenceDown: { ...orbitals, help: "its down orbitals (default for both: the lowest determinant)" },
  },
  output: {
    trace: { ...path, help: "write the convergence history to this CSV file" },
    checkpoint: { ...path, help: "save the run to this file, at intervals and at its end" },
    checkpointInterval: { ...atLeast(0), help: "seconds between checkpoints (default 300)" },
    determinants: { ...count, help: "how many leading determinants the result lists (default 10)" },
    observables: { ...truth, help: "measure densities and correlations" },
    expectations: {
      schema: z.record(z.string().check(z.regex(/^[\p{L}\d]\P{C}{0,99}$/u)), z.string()),
      kind: "named texts",
      wanted:
        'names that begin with a letter, each with an operator, such as { m = "Sz(0)" } or, as a flag, "m=Sz(0)"',
      help: 'measure an operator, and may be repeated: --expectations "m=Sz(0)"',
    },
    densityMatrices: {
      ...path,
      help: "save an FCIDUMP's density matrices as PATH.rdm1.npy and PATH.rdm2.npy",
    },
    state: {
      ...path,
      help: "save the state as PATH.amplitudes.npy, PATH.determinants.npy, PATH.orbitals.npy and PATH.basis.npy",
    },
    report: { ...path, help: "write figures and tables to this HTML file" },
    title: { schema: z.string(), kind: "text", wanted: "a text in quotes", help: "of the report" },
    against: {
      schema: z.string(),
      kind: "text",
      wanted: 'a swept key in quotes, such as "U"',
      help: "the swept key on the x axis of a sweep's curves",
    },
    measures: { ...truth, help: "report the paper's three measures, for a method of the paper" },
  },
  ...TASK_KEYS,
  slurm: {
    split: {
      ...oneOf(["points", "sectors"]),
      help: "a task for each of the points (default), or of their sectors",
    },
    sbatch: optionsOf("sbatch", "--partition=short"),
    ranks: { ...atLeast(1), help: "make each task an MPI job of so many ranks" },
    srun: optionsOf("srun", "--mpi=pmix"),
    maxRequeues: { ...count, help: "how often a task that runs out of time is requeued (default 20)" },
  },
};

export const KEYS: Record<TableName, Record<string, Key>> = SCHEMA;
export const TABLES = Object.keys(KEYS) as TableName[];

export const SWEPT_TABLES = ["model", "sector", "solver"] as const;

/** The table whose key a name in [sweep] is. A parameter has none. */
export const sweptTableOf = (name: string): (typeof SWEPT_TABLES)[number] | undefined =>
  SWEPT_TABLES.find((table) => Object.hasOwn(KEYS[table], name));
