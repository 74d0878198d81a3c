// The lattice and couplings of a stan.in, as the keys of [model].
import { cellOf } from "../../../hamiltonians/lattices/lattice.ts";
import type { Complex } from "../../../hamiltonians/operators/operator-sum.ts";
import type { Entries } from "./entries.ts";
import type { StanBond, StanLattice } from "./lattices.ts";

type Keys = Record<string, unknown>;

interface Coupled {
  bond: { from: number; to: number; cell: number[] };
  t: Complex;
  V: number;
}

/** Sides, or cell vectors. */
function shapeOf(entries: Entries, { names, sides, tilts }: StanLattice): number[] | number[][] {
  const vectorKeys = sides.map((_, i) => sides.map((side) => `a${i}${side[0]}`));
  const tilted = tilts ? vectorKeys.flat().find((key) => entries.has(key)) : undefined;
  const side = sides.find((key) => entries.has(key));
  if (tilted && side) entries.refuse(tilted, `${side} is given too; give either sides or cell vectors`);
  if (tilted) return vectorKeys.map((keys, i) => keys.map((key, j) => entries.whole(key) ?? Number(i === j)));
  return sides.map(
    (key) =>
      entries.whole(key, 1) ??
      (tilts ? 1 : entries.refuse(key, `a ${names[0]} needs ${sides.join(" and ")}`)),
  );
}

/** HΦ has c†(r + a) = exp(i phase) c†(r), in degrees; our twist turns the other way. From above -1/2 to 1/2. */
function twistOf(degrees: number): number {
  const turns = -(degrees % 360) / 360;
  return turns - Math.ceil(turns - 0.5) + 0;
}

function coupled(entries: Entries, { hasShorthand }: StanLattice, bonds: StanBond[]): Coupled[] {
  const keyOf = (letter: string, suffix: string): string => {
    const [own, shorthand] = [letter + suffix, letter + suffix.replace(/\d/, "")];
    if (!hasShorthand || own === shorthand || !entries.has(shorthand)) return own;
    if (entries.has(own)) entries.refuse(own, `${shorthand} sets it too; give only one of them`);
    return shorthand;
  };
  return bonds.map(([suffix, cell, from = 0, to = 0]) => ({
    bond: { from, to, cell },
    t: entries.complex(keyOf("t", suffix)) ?? [0, 0],
    V: entries.real(keyOf("V", suffix)) ?? 0,
  }));
}

const isUniform = (shell: Coupled[]): boolean =>
  shell.every(({ t, V }) => t[0] === shell[0].t[0] && t[1] === 0 && V === shell[0].V);

const hops = ({ t }: Coupled): boolean => t[0] !== 0 || t[1] !== 0;

const withoutZeros = (keys: Keys): Keys =>
  Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== 0));

function unitCellOf({ vectors, positions }: StanLattice, bonds: Coupled[], mu: number): Keys {
  return {
    vectors,
    positions,
    ...(mu !== 0 && { energies: positions.map(() => -mu) }),
    hoppings: bonds.filter(hops).map(({ bond, t }) => ({ ...bond, t: t[1] === 0 ? t[0] : t })),
    interactions: bonds.filter(({ V }) => V !== 0).map(({ bond, V }) => ({ ...bond, V })),
  };
}

/** In the plain keys where they can say it, since only those may get the momentum basis; else as a unit cell. */
export function modelOf(entries: Entries, lattice: StanLattice, note: (text: string) => void): Keys {
  const { geometry, phases } = lattice;
  const shape = shapeOf(entries, lattice);
  const twist = phases.map((key) => (key ? twistOf(entries.real(key) ?? 0) : 0));
  const cluster = {
    lattice: shape,
    ...(phases.includes(null) && { boundary: phases.map((key) => (key ? "periodic" : "open")) }),
    ...(twist.some((turns) => turns !== 0) && { twist }),
    U: entries.real("U") ?? 0,
  };
  const [nearest, next, further] = [lattice.nearest, lattice.next, lattice.further].map((bonds) =>
    coupled(entries, lattice, bonds),
  );
  const [bonds, mu] = [[...nearest, ...next, ...further], entries.real("mu") ?? 0];
  if (!bonds.some(hops)) note("No electron hops: in a stan.in, t is 0 unless it is given.");
  // Our cubic geometry drops a side of length 1. HΦ keeps it, with bonds from a site to itself.
  const hasUnitSide = cellOf(shape).some((vector) => Math.hypot(...vector) === 1);
  const isPlain =
    mu === 0 &&
    !(geometry === "cubic" && hasUnitSide) &&
    [nearest, next].every(isUniform) &&
    further.every((bond) => !hops(bond) && bond.V === 0);
  if (!isPlain) return { ...cluster, unitCell: unitCellOf(lattice, bonds, mu) };
  return {
    ...cluster,
    ...(geometry !== "cubic" && { geometry }),
    t: nearest[0].t[0],
    ...withoutZeros({ tPrime: next[0].t[0], V: nearest[0].V, VPrime: next[0].V }),
  };
}
