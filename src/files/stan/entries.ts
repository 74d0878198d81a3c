// The lines `key = value` of HΦ's standard input.
import type { Complex } from "../../../hamiltonians/operators/operator-sum.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";

interface Entry {
  /** As the file spells them. */
  name: string;
  text: string;
  line: number;
}

const COMMENT = /\/\/|[#!]/;
/** HΦ drops these wherever they stand, so that "Fermion Hubbard" is FermionHubbard. */
const FILLER = /[\s:;"\\“”\u200b]/g;
/** Fortran's 1d0 is 1 to HΦ too, but so is 1d3, which is therefore refused. */
const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:(e[+-]?\d+)|d[+-]?0+)?$/i;
const MAX_QUOTED = 60;

const clipped = (text: string): string => (text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text);

/** Without its comment and filler, and with plain primes, minus signs and half-width letters. */
const bare = (line: string): string =>
  line
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .split(COMMENT, 1)[0]
    .replace(FILLER, "")
    .replace(/[‘’′]/g, "'")
    .replaceAll("″", "''")
    .replace(/[−–]/g, "-");

/** A config has tables, in brackets or braces; a stan.in has none, and names its model or its filling. */
export function isStan(text: string): boolean {
  const lines = text.split("\n").map(bare);
  return (
    !lines.some((line) => /^[[{]|^model(\.|=\{)/.test(line)) &&
    lines.some((line) => /^(model='?[a-z]|(nelec|ncond|2sz)=)/i.test(line))
  );
}

function numberOf(text: string): number {
  const match = NUMBER.exec(text);
  return match ? Number(match[1] + (match[2] ?? "")) + 0 : Number.NaN;
}

/** Hands out each value by its key, in any letter case, and keeps track of the keys that nobody asked for. */
export class Entries {
  private readonly entries = new Map<string, Entry>();
  private readonly asked = new Set<string>();

  constructor(text: string) {
    for (const [index, raw] of text.split("\n").entries()) {
      const [line, parts] = [index + 1, bare(raw).split("=")];
      if (parts.length === 1 && parts[0] === "") continue;
      if (parts.length !== 2 || parts.includes(""))
        throw new InputError(
          `line ${line}, "${clipped(raw.trim())}": give one key = value on each line of a stan.in, or start a comment with //.`,
        );
      const key = parts[0].toLowerCase().replace(/^ncond$/, "nelec");
      const earlier = this.entries.get(key);
      this.entries.set(key, { name: parts[0], text: parts[1].replace(/^'(.*)'$/, "$1"), line });
      if (earlier)
        this.refuse(key, `line ${earlier.line} has ${clipped(earlier.name)} already; give it once`);
    }
  }

  has(key: string): boolean {
    return this.entries.has(key.toLowerCase());
  }

  /** The value in lower case, while the key stays unread. */
  peek(key: string): string | undefined {
    return this.entries.get(key.toLowerCase())?.text.toLowerCase();
  }

  word(key: string): string | undefined {
    this.asked.add(key.toLowerCase());
    return this.peek(key);
  }

  real(key: string): number | undefined {
    const text = this.word(key);
    if (text === undefined) return undefined;
    const value = numberOf(text);
    return Number.isFinite(value) ? value : this.refuse(key, "give a real number, such as 4, 0.5 or 1e-3");
  }

  whole(key: string, least = -Infinity): number | undefined {
    const text = this.word(key);
    if (text === undefined) return undefined;
    const value = /^[+-]?\d{1,9}(\.0*)?$/.test(text) ? Number(text) + 0 : Number.NaN;
    if (value >= least) return value;
    return this.refuse(key, `give a whole number${least > -Infinity ? `, ${least} or more` : ""}`);
  }

  /** Written as "re, im", where either may be left out. */
  complex(key: string): Complex | undefined {
    const parts = this.word(key)
      ?.split(",")
      .map((part) => (part === "" ? 0 : numberOf(part)));
    if (!parts) return undefined;
    if (parts.length <= 2 && parts.every(Number.isFinite)) return [parts[0], parts[1] ?? 0];
    return this.refuse(key, "give a number, or its real and imaginary parts with a comma between them");
  }

  /** The keys that nobody has asked for, as the file spells them. */
  unread(): string[] {
    return [...this.entries].filter(([key]) => !this.asked.has(key)).map(([, { name }]) => name);
  }

  /** The keys that were read and have such a value. */
  matching(value: RegExp): string[] {
    return [...this.asked].filter((key) => value.test(this.peek(key) ?? ""));
  }

  /** The line of a key, to start a sentence about it. */
  quote(key: string): string {
    const entry = this.entries.get(key.toLowerCase());
    return entry
      ? `line ${entry.line}, ${clipped(entry.name)} = ${clipped(entry.text)}`
      : `${key} is missing`;
  }

  refuse(key: string, remedy: string): never {
    throw new InputError(`${this.quote(key)}: ${remedy}.`);
  }
}
