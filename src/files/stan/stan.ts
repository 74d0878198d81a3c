// HΦ's standard input, stan.in, as the tables of a config. docs/hphi.md lists what becomes of each key.
import { clusterOf } from "./cluster.ts";
import { Entries } from "./entries.ts";
import { type Family, fillingOf } from "./filling.ts";
import { keysOfBond, STAN_LATTICES, type StanLattice } from "./lattices.ts";
import { modelOf } from "./model.ts";

/** Each is grand canonical with GC after it. */
const FAMILIES = new Map<string, Family>([
  ["hubbard", "Hubbard"],
  ["fermionhubbard", "Hubbard"],
  ["spin", "Spin"],
  ["kondo", "Kondo"],
  ["kondolattice", "Kondo"],
]);
const METHODS = ["lanczos", "lanczosenergy", "cg", "fulldiag", "direct", "alldiag"];
const THERMAL_METHODS = ["tpq", "ctpq"];
/** A stan.in names none. */
const TEMPERATURES = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10];

/** They steer HΦ's solver or its output. The lengths and axes only place the sites in its pictures. */
const IGNORED = new Set(
  `lanczos_max lanczoseps lanczostarget initial_iv initialvectype nvec restart ngpu scalapack
   solver expecmode checkpointinterval restartsourceranks
   outputmode cdatafilehead eigenvecio outputexcitedvec hamio
   largevalue numave expecinterval flgtemp
   calcspec spectrumtype spectrumqw spectrumql spectrumqh nomega omegamin omegamax omegaorg omegaim
   dt expandcoef pumptype freq tdump tshift uquench vecpotw vecpotl vecpoth
   a wlength llength hlength wx wy wz lx ly lz hx hy hz`.split(/\s+/),
);

/** What a lattice in the plane may say of the third direction: that it has one layer. */
const ONE_LAYER = { Height: 1, a0H: 0, a1H: 0, a2W: 0, a2L: 0, a2H: 1, phase2: 0 };

function checkTask(entries: Entries): void {
  if (![...METHODS, ...THERMAL_METHODS].includes(entries.word("method") ?? "cg"))
    entries.refuse(
      "method",
      "give Lanczos, CG, FullDiag, TPQ or cTPQ; for a quench write a config with [evolve]",
    );
  if (entries.has("MomentumIndex"))
    entries.refuse("MomentumIndex", "leave it out, and choose the sector with --momentum");
  if (!["none", undefined].includes(entries.peek("CalcSpec")))
    entries.refuse("CalcSpec", "no spectrum is computed from a stan.in; leave it out");
  if (!["none", "out", undefined].includes(entries.peek("HamIO")))
    entries.refuse("HamIO", "HΦ's file of a Hamiltonian is not read; leave it out, or use model.matrix");
}

function latticeOf(entries: Entries): StanLattice {
  const name = entries.word("lattice") ?? "";
  const lattice =
    STAN_LATTICES.find(({ names }) => names.includes(name)) ??
    entries.refuse("lattice", `give one of ${STAN_LATTICES.map(({ names }) => names[0]).join(", ")}`);
  if (lattice.sides.length === 2)
    for (const [key, value] of Object.entries(ONE_LAYER))
      if ((entries.real(key) ?? value) !== value)
        entries.refuse(key, `the ${lattice.names[0]} lattice has no third direction; leave it out`);
  return lattice;
}

/** The keys of a model on a lattice, for a message. */
function keysOf(lattice: StanLattice, family: Family): string {
  const { sides, phases, tilts, nearest, next, further } = lattice;
  const bonds = [...nearest, ...next, ...further].flatMap(([suffix]) =>
    keysOfBond(lattice, family === "Spin" ? "J" : "t", suffix).toReversed(),
  );
  const own = { Hubbard: ["U", "mu"], Spin: ["D"], Kondo: ["U", "mu", "J", "Jx", "Jxy…"] }[family];
  const keys = [...sides, ...(tilts ? ["a0W…"] : []), ...phases.filter(Boolean), "h", "Gamma", "Gamma_y"];
  const each = family === "Spin" ? "parts of each J, as J0x and J0xy" : "a V for each t";
  return `${[...keys, ...own, ...new Set(bonds)].join(", ")}, and ${each}`;
}

/**
 * Gives tables that are yet to be checked as a config, and what a user should know, as sentences.
 * `command` is the one that will run them, if that is known.
 */
export function parseStan(text: string, command?: string): { tables: object; notes: string[] } {
  const [entries, notes] = [new Entries(text), [] as string[]];
  const name = entries.word("model") ?? "";
  const family =
    FAMILIES.get(name.replace(/gc$/, "")) ??
    entries.refuse("model", "give Hubbard, Spin, Kondo, HubbardGC, SpinGC or KondoGC");
  checkTask(entries);
  const lattice = latticeOf(entries);
  const kind = { family, isGrand: name.endsWith("gc") };
  const cluster = clusterOf(entries, lattice);
  const model = modelOf({ ...kind, entries, lattice, cluster, note: (note) => notes.push(note) });
  const states = entries.whole("exct", 1) ?? 1;
  // A misspelt nelec is better named than missed.
  const unread = entries.unread().filter((key) => !/^(nelec|ncond|2sz)$/i.test(key));
  const stranger = unread.find((key) => !IGNORED.has(key.toLowerCase()));
  if (stranger !== undefined)
    entries.refuse(
      stranger,
      `the ${family} model has no such key on the ${lattice.names[0]} lattice; beside its filling it takes ${keysOf(lattice, family)}`,
    );
  const filling = fillingOf(entries, kind, cluster.cells * lattice.positions.length);
  if (unread.length > 0) notes.push(`Ignored, as steering only HΦ's solver or output: ${unread.join(", ")}.`);
  // It may have been meant as a decimal comma.
  for (const key of entries.matching(/^[+-]?\d+,0*[1-9]\d*$/))
    notes.push(`As in HΦ, a comma starts the imaginary part (${entries.quote(key)}).`);
  const isTpq = THERMAL_METHODS.includes(entries.peek("method") ?? "");
  const isThermal = isTpq || command === "thermal";
  // A Hubbard input that is not for TPQ has the ensemble of a config with its filling.
  const fixedSz = entries.has("2Sz") && (isTpq || family !== "Hubbard");
  if (isThermal && entries.has("2Sz") && !fixedSz)
    notes.push(
      `HΦ keeps to one Sz (${entries.quote("2Sz")}); thermal does so with --fixed-sz, and else sums over every Sz.`,
    );
  return {
    tables: {
      model: { ...filling, ...model },
      ...(states > 1 && { solver: { states } }),
      ...(isThermal && { thermal: { temperatures: TEMPERATURES, ...(fixedSz && { fixedSz }) } }),
    },
    notes,
  };
}
