// HΦ's standard input, stan.in, as the tables of a config. docs/hphi.md lists what becomes of each key.
import { Entries } from "./entries.ts";
import { STAN_LATTICES, type StanLattice } from "./lattices.ts";
import { modelOf } from "./model.ts";

const MODELS = ["hubbard", "fermionhubbard"];
const METHODS = ["lanczos", "lanczosenergy", "cg", "fulldiag", "direct", "alldiag"];

/** They steer HΦ's solver or its output. The lengths and axes only place the sites in its pictures. */
const IGNORED = new Set(
  `lanczos_max lanczoseps lanczostarget initial_iv initialvectype nvec restart ngpu scalapack
   outputmode cdatafilehead eigenvecio outputexcitedvec hamio
   largevalue numave expecinterval flgtemp
   calcspec spectrumtype spectrumqw spectrumql spectrumqh nomega omegamin omegamax omegaorg omegaim
   dt expandcoef pumptype freq tdump tshift uquench vecpotw vecpotl vecpoth
   a wlength llength hlength wx wy wz lx ly lz hx hy hz`.split(/\s+/),
);

/** What a lattice in the plane may say of the third direction: that it has one layer. */
const ONE_LAYER = { Height: 1, a0H: 0, a1H: 0, a2W: 0, a2L: 0, a2H: 1, phase2: 0 };

function checkTask(entries: Entries): void {
  if (!MODELS.includes(entries.word("model") ?? ""))
    entries.refuse("model", `of HΦ's models only "Hubbard", with fixed nelec and 2Sz, can be solved`);
  if (!METHODS.includes(entries.word("method") ?? "cg"))
    entries.refuse("method", "only the lowest states are found from a stan.in; give Lanczos, CG or FullDiag");
  if (!["none", undefined].includes(entries.peek("CalcSpec")))
    entries.refuse("CalcSpec", "no spectrum is computed from a stan.in; leave it out");
  if (!["none", "out", undefined].includes(entries.peek("HamIO")))
    entries.refuse("HamIO", "HΦ's file of a Hamiltonian is not read; leave it out, or use model.matrix");
  if (entries.real("h"))
    entries.refuse("h", "a field is not supported; leave it out, and add -h·Sz to the energy");
  for (const key of ["Gamma", "Gamma_y"])
    if (entries.real(key)) entries.refuse(key, "a transverse field does not conserve Sz; leave it out");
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

function fillingOf(entries: Entries): { up: number; down: number } {
  const electrons = entries.whole("nelec", 0) ?? entries.refuse("nelec", "give the number of electrons");
  const excess =
    entries.whole("2Sz") ??
    entries.refuse("2Sz", `Sz must be fixed; add 2Sz = ${electrons % 2}, which holds a state of every level`);
  if (Math.abs(excess) > electrons || (electrons + excess) % 2 !== 0)
    entries.refuse(
      "2Sz",
      `with nelec = ${electrons}, give an ${electrons % 2 ? "odd" : "even"} number from ${-electrons} to ${electrons}`,
    );
  return { up: (electrons + excess) / 2, down: (electrons - excess) / 2 };
}

/** The keys of a lattice, for a message. */
function keysOf({ sides, phases, tilts, hasShorthand, nearest, next, further }: StanLattice): string {
  const suffixes = [...nearest, ...next, ...further].flatMap(([suffix]) =>
    hasShorthand ? [suffix.replace(/\d/, ""), suffix] : [suffix],
  );
  const hoppings = [...new Set(suffixes)].map((suffix) => `t${suffix}`);
  const keys = [...sides, ...(tilts ? ["a0W…"] : []), ...phases.filter(Boolean), "U", "mu", ...hoppings];
  return `${keys.join(", ")}, and a V for each t`;
}

/** Gives tables that are yet to be checked as a config, and what a user should know, as sentences. */
export function parseStan(text: string): { tables: object; notes: string[] } {
  const [entries, notes] = [new Entries(text), [] as string[]];
  checkTask(entries);
  const lattice = latticeOf(entries);
  const model = modelOf(entries, lattice, (note) => notes.push(note));
  const states = entries.whole("exct", 1) ?? 1;
  // A misspelt nelec is better named than missed.
  const unread = entries.unread().filter((key) => !/^(nelec|ncond|2sz)$/i.test(key));
  const stranger = unread.find((key) => !IGNORED.has(key.toLowerCase()));
  if (stranger !== undefined)
    entries.refuse(
      stranger,
      `the Hubbard model has no such key on the ${lattice.names[0]} lattice; beside nelec and 2Sz it takes ${keysOf(lattice)}`,
    );
  if (unread.length > 0) notes.push(`Ignored, as steering only HΦ's solver or output: ${unread.join(", ")}.`);
  // It may have been meant as a decimal comma.
  for (const key of entries.matching(/^[+-]?\d+,0*[1-9]\d*$/))
    notes.push(`As in HΦ, a comma starts the imaginary part (${entries.quote(key)}).`);
  return {
    tables: { model: { ...model, ...fillingOf(entries) }, ...(states > 1 && { solver: { states } }) },
    notes,
  };
}
