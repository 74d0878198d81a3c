// HΦ's exchange of two spins, Σ J(αβ) S(from, α) S(to, β), where J0 gives the diagonal of J, and J0x or J0xy one entry.
import type { CellBond } from "../../../hamiltonians/lattices/unit-cell.ts";
import type { Entries } from "./entries.ts";

const AXES = ["x", "y", "z"];
const PAIRS = AXES.flatMap((first) => AXES.map((second) => first + second));

const isDiagonal = (pair: string): boolean => pair[0] === pair[1];

const partOf = (name: string, pair: string): string => name + (isDiagonal(pair) ? pair[0] : pair);

export interface Exchange {
  /** By its two axes, as xx or xy. */
  parts: Record<string, number>;
  /** J if it is J S·S, and else null. */
  isotropic: number | null;
  /** One of the keys that make it, or null if it is zero. */
  key: string | null;
  /** One of those that make it change Sz, or null. */
  keyAgainstSz: string | null;
}

/** `names` are those that may give it, such as J0 and J. Only one may be used. */
export function exchangeOf(entries: Entries, names: string[]): Exchange {
  const givenAs = (name: string): string[] =>
    [name, ...PAIRS.map((pair) => partOf(name, pair))].filter((key) => entries.has(key));
  const [name = names[0], rival] = names.filter((own) => givenAs(own).length > 0);
  const given = givenAs(name);
  if (rival) entries.refuse(given[0], `${givenAs(rival)[0]} sets this bond too; give only one of them`);
  if (given[0] === name && given.length > 1)
    entries.refuse(given[1], `${name} is given too; write it as ${name}x, ${name}y and ${name}z`);
  const whole = entries.real(name) ?? 0;
  const parts = Object.fromEntries(
    PAIRS.map((pair) => [pair, entries.real(partOf(name, pair)) ?? (isDiagonal(pair) ? whole : 0)]),
  );
  const keyAmong = (pairs: string[]): string | null =>
    pairs.map((pair) => partOf(name, pair)).find((key) => entries.real(key)) ?? null;
  return {
    parts,
    isotropic: PAIRS.every((pair) => parts[pair] === (isDiagonal(pair) ? parts.zz : 0)) ? parts.zz : null,
    key: whole === 0 ? keyAmong(PAIRS) : name,
    keyAgainstSz: keyAmong([
      ...(parts.xx === parts.yy ? [] : ["xx", "yy"]),
      ...(parts.xy === -parts.yx ? [] : ["xy", "yx"]),
      ...["xz", "zx", "yz", "zy"],
    ]),
  };
}

/** A site in operator text, which is then summed over the cells. */
export const siteText = (cell: number[], orbital: number): string => `[${[...cell, orbital]}]`;

/** As one of `terms`. */
export function exchangeText({ parts, isotropic }: Exchange, { from, to, cell }: Required<CellBond>): string {
  const [first, second] = [
    siteText(
      cell.map(() => 0),
      from,
    ),
    siteText(cell, to),
  ];
  if (isotropic !== null) return `${isotropic}*SS(${first},${second})`;
  return PAIRS.filter((pair) => parts[pair] !== 0)
    .map((pair) => `${parts[pair]}*S${pair[0]}(${first})*S${pair[1]}(${second})`)
    .join(" + ")
    .replaceAll("+ -", "- ");
}
