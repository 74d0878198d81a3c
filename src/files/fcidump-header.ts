// The Fortran namelist that opens an FCIDUMP.
import { MAX_ORBITALS } from "../../hamiltonians/operators/integrals.ts";
import type { IntegralSymmetry } from "./integral-symmetry.ts";
import { LineFault } from "./lines.ts";

const MAX_VALUES = 4 * MAX_ORBITALS;

/** What a config says, which goes before the header. */
export interface FcidumpOptions {
  /** What the integrals may take. */
  memory: number;
  up?: number;
  down?: number;
  integralSymmetry?: IntegralSymmetry;
}

export interface FcidumpHeader {
  /** NORB: spin orbitals, if `spins` is "interleaved" or "halves". */
  indices: number;
  orbitals: number;
  spins: "restricted" | "interleaved" | "halves" | "blocks";
  /** SYMLZ: the orbitals are complex. */
  hasLz: boolean;
  /** A key that says that they may be. */
  marker: string | null;
  /** ITGENERAL: h_qp is listed beside h_pq. */
  listsMirrors: boolean;
  up: number;
  down: number;
  /** NELEC is odd and MS2 is 0, as ORCA writes for a doublet, so Sz = 1/2 was taken. */
  assumesDoublet: boolean;
  /** By index; null if there is no ORBSYM, and empty if it is unusable. */
  irreps: number[] | null;
}

type Entries = Map<string, { values: string[]; line: number }>;

/** `text` starts on line `firstLine`. */
function entriesOf(text: string, firstLine: number): Entries {
  const entries: Entries = new Map();
  const keys = [...text.matchAll(/\b([a-z]\w*)\s*(?:\(\s*(\d+)(?::\d+)?\s*\)\s*)?=/gi)];
  let [line, counted] = [firstLine, 0];
  for (const [i, key] of keys.entries()) {
    line += text.slice(counted, key.index).split("\n").length - 1;
    counted = key.index;
    const [name, from] = [key[1].toUpperCase(), Number(key[2] ?? 1) - 1];
    const values = entries.get(name)?.values.slice(0, from) ?? [];
    for (const word of text.slice(key.index + key[0].length, keys[i + 1]?.index).match(/[^\s,;]+/g) ?? []) {
      const [, repeats, value] = /^(\d+)\*(.+)$/.exec(word) ?? [word, "1", word];
      for (let left = Number(repeats); left > 0 && values.length < MAX_VALUES; left--) values.push(value);
    }
    entries.set(name, { values, line });
  }
  return entries;
}

export function parseHeader(text: string, firstLine: number, options: FcidumpOptions): FcidumpHeader {
  const entries = entriesOf(text, firstLine);
  const fail = (key: string, cause: string): never => {
    const entry = entries.get(key);
    throw new LineFault(
      entry
        ? `${key} = ${entry.values.slice(0, 8).join(",").slice(0, 70)}: ${cause}`
        : `the header is incomplete: it has no ${key}`,
      entry?.line ?? firstLine,
    );
  };
  const integer = (key: string, fallback?: number): number => {
    const values = entries.get(key)?.values;
    if (!values && fallback !== undefined) return fallback;
    return values?.length === 1 && /^[+-]?\d+$/.test(values[0])
      ? Number(values[0])
      : fail(key, "give one whole number");
  };
  const isSet = (key: string): boolean => {
    const [value] = entries.get(key)?.values ?? ["0"];
    return (
      /^(\.?t|0*1$)/i.test(value) ||
      (!/^(\.?f|0+$)/i.test(value) && fail(key, "give .TRUE. or .FALSE., or 1 or 0"))
    );
  };
  if (isSet("TREL"))
    fail("TREL", "spinor (relativistic) integrals are not supported; give real, spin-free ones");
  const spins = isSet("IUHF") ? "blocks" : isSet("UHF") ? "interleaved" : "restricted";
  const indices = integer("NORB");
  const orbitals = spins === "interleaved" ? indices / 2 : indices;
  if (!(orbitals >= 1 && orbitals <= MAX_ORBITALS))
    fail("NORB", `the number of orbitals must lie from 1 to ${MAX_ORBITALS}`);
  if (!Number.isInteger(orbitals))
    fail("NORB", "with UHF = .TRUE. it counts spin orbitals, so it must be even");
  const { up, down } = options;
  const assumesDoublet = (up ?? down) === undefined && integer("NELEC") % 2 === 1 && integer("MS2", 1) === 0;
  const filling = (): { up: number; down: number } => {
    if (up !== undefined && down !== undefined) return { up, down };
    const electrons = integer("NELEC");
    if (electrons < 0 || electrons > 2 * orbitals)
      fail("NELEC", `${orbitals} orbitals hold from 0 to ${2 * orbitals} electrons`);
    const spin = assumesDoublet ? 1 : integer("MS2", electrons % 2);
    const [ups, downs] = [(electrons + spin) / 2, (electrons - spin) / 2];
    const fits = (count: number): boolean => Number.isInteger(count) && count >= 0 && count <= orbitals;
    if (fits(ups) && fits(downs)) return { up: up ?? ups, down: down ?? downs };
    const rest = electrons - (up ?? down ?? Number.NaN);
    if (fits(rest)) return { up: up ?? rest, down: down ?? rest };
    return fail(
      "MS2",
      `it disagrees with NELEC = ${electrons}, as they give ${ups} up and ${downs} down electrons in ${orbitals} orbitals; correct one, or give model.up and model.down`,
    );
  };
  const given = entries.get("ORBSYM")?.values.map(Number) ?? null;
  const irreps = given && (given.length === indices && given.every(Number.isInteger) ? given : []);
  const exceeds = (key: string, bound: number): boolean =>
    entries.get(key)?.values.some((value) => !(Math.abs(Number(value)) <= bound)) ?? false;
  const marker = exceeds("KSYM", 0)
    ? "KSYM"
    : exceeds("NPROP", 1)
      ? "NPROP"
      : isSet("IGENERAL")
        ? "IGENERAL"
        : null;
  return {
    indices,
    orbitals,
    spins,
    hasLz: exceeds("SYMLZ", 0),
    marker,
    listsMirrors: isSet("ITGENERAL"),
    ...filling(),
    assumesDoublet,
    irreps,
  };
}
