// The couplings of a stan.in, as the keys of [model]: the plain ones where they can say it, since only those may get
// the momentum basis, and else a unit cell and terms.
import type { CellBond } from "../../../hamiltonians/lattices/unit-cell.ts";
import type { Complex } from "../../../hamiltonians/operators/operator-sum.ts";
import type { StanCluster } from "./cluster.ts";
import type { Entries } from "./entries.ts";
import { type Exchange, exchangeOf, exchangeText, siteText } from "./exchange.ts";
import { needOpenSz, type StanKind } from "./filling.ts";
import { keysOfBond, type StanLattice } from "./lattices.ts";

interface Reading extends StanKind {
  entries: Entries;
  lattice: StanLattice;
  cluster: StanCluster;
  note(text: string): void;
}

type Keys = Record<string, unknown>;
type Bond = Required<CellBond>;

/** Among spins, t is the isotropic J. */
interface Coupled {
  bond: Bond;
  t: Complex;
  V: number;
}

/** The nearest bonds, the next-nearest and the rest. */
const shellsOf = <T>(
  { nearest, next, further }: StanLattice,
  read: (suffix: string, bond: Bond) => T,
): T[][] =>
  [nearest, next, further].map((shell) =>
    shell.map(([suffix, cell, from = 0, to = 0]) => read(suffix, { from, to, cell })),
  );

const isUniform = (shell: Coupled[]): boolean =>
  shell.every(({ t, V }) => t[0] === shell[0].t[0] && t[1] === 0 && V === shell[0].V);

const hops = ({ t }: Coupled): boolean => t[0] !== 0 || t[1] !== 0;

const isPlain = ({ isNamed }: StanCluster, [nearest, next, further]: Coupled[][]): boolean =>
  isNamed && [nearest, next].every(isUniform) && further.every((bond) => !hops(bond) && bond.V === 0);

const withoutZeros = (keys: Keys): Keys =>
  Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== 0));

const geometryOf = ({ geometry }: StanLattice): Keys => (geometry === "cubic" ? {} : { geometry });

const hoppingsOf = (bonds: Coupled[]): Keys[] =>
  bonds.filter(hops).map(({ bond, t }) => ({ ...bond, t: t[1] === 0 ? t[0] : t }));

const interactionsOf = (bonds: Coupled[]): Keys[] =>
  bonds.filter(({ V }) => V !== 0).map(({ bond, V }) => ({ ...bond, V }));

function electronBonds({ entries, lattice, note }: Reading): Coupled[][] {
  const keyOf = (letter: string, suffix: string): string => {
    const [own, shorthand] = keysOfBond(lattice, letter, suffix);
    if (!shorthand || !entries.has(shorthand)) return own;
    if (entries.has(own)) entries.refuse(own, `${shorthand} sets it too; give only one of them`);
    return shorthand;
  };
  const shells = shellsOf<Coupled>(lattice, (suffix, bond) => ({
    bond,
    t: entries.complex(keyOf("t", suffix)) ?? [0, 0],
    V: entries.real(keyOf("V", suffix)) ?? 0,
  }));
  if (!shells.flat().some(hops)) note("No electron hops: in a stan.in, t is 0 unless it is given.");
  return shells;
}

function checkedExchange(reading: Reading, names: string[]): Exchange {
  const exchange = exchangeOf(reading.entries, names);
  if (exchange.keyAgainstSz) needOpenSz(reading.entries, reading, exchange.keyAgainstSz);
  return exchange;
}

function hubbardKeys(reading: Reading): Keys {
  const { entries, lattice, cluster, isGrand } = reading;
  const { vectors, positions } = lattice;
  const [shells, mu] = [electronBonds(reading), entries.real("mu") ?? 0];
  const keys = { ...cluster.keys, U: entries.real("U") ?? 0, ...(isGrand && { chemicalPotential: mu }) };
  const energies = mu !== 0 && !isGrand && { energies: positions.map(() => -mu) };
  const [[[nearest], [next]], bonds] = [shells, shells.flat()];
  if (energies || !isPlain(cluster, shells))
    return {
      ...keys,
      unitCell: {
        vectors,
        positions,
        ...energies,
        hoppings: hoppingsOf(bonds),
        interactions: interactionsOf(bonds),
      },
    };
  return {
    ...keys,
    ...geometryOf(lattice),
    t: nearest.t[0],
    ...withoutZeros({ tPrime: next.t[0], V: nearest.V, VPrime: next.V }),
  };
}

/** The local spins come first in a unit cell, and the conduction orbitals follow in the same order. */
function kondoKeys(reading: Reading): Keys {
  const { entries, lattice, cluster } = reading;
  const { vectors, positions } = lattice;
  const [spins, count, cell] = [[...positions.keys()], positions.length, vectors.map(() => 0)];
  const bonds = electronBonds(reading)
    .flat()
    .map(({ bond, ...rest }) => ({
      ...rest,
      bond: { ...bond, from: bond.from + count, to: bond.to + count },
    }));
  const [exchange, mu] = [checkedExchange(reading, ["J"]), entries.real("mu") ?? 0];
  if (entries.has("nelec"))
    reading.note("Here up, down and electrons count the local spins too, and HΦ's nelec does not.");
  return {
    ...cluster.keys,
    U: entries.real("U") ?? 0,
    localSpins: spins,
    unitCell: {
      vectors,
      positions: [...positions, ...positions],
      ...(mu !== 0 && { energies: [0, -mu].flatMap((energy) => spins.map(() => energy)) }),
      hoppings: hoppingsOf(bonds),
      interactions: interactionsOf(bonds),
    },
    ...(exchange.key && { terms: spins.map((to) => exchangeText(exchange, { from: to + count, to, cell })) }),
  };
}

function spinKeys(reading: Reading): Keys {
  const { entries, lattice, cluster, note } = reading;
  const { vectors, positions } = lattice;
  const { twist, ...shape } = cluster.keys;
  if (twist) note("As in HΦ, a phase acts on hoppings alone, and leaves spins as they are.");
  const terms: string[] = [];
  const shells = shellsOf<Coupled>(lattice, (suffix, bond) => {
    const exchange = checkedExchange(reading, keysOfBond(lattice, "J", suffix));
    if (exchange.key && cluster.closes(bond))
      entries.refuse(
        exchange.key,
        "on so short a side that joins a spin to itself; lengthen the side, or give only the other bonds their J",
      );
    if (exchange.isotropic === null) terms.push(exchangeText(exchange, bond));
    return { bond, t: [exchange.isotropic ?? 0, 0], V: 0 };
  });
  const [[[nearest], [next]], bonds] = [shells, shells.flat()];
  if (terms.length === 0 && !bonds.some(hops))
    note("No spins are coupled: in a stan.in, J is 0 unless it is given.");
  const [D, origin] = [entries.real("D"), vectors.map(() => 0)];
  if (D) terms.push(...positions.map((_, orbital) => `${D}*Sz(${siteText(origin, orbital)})**2`));
  return {
    kind: "heisenberg",
    ...shape,
    ...(isPlain(cluster, shells)
      ? { ...geometryOf(lattice), J: nearest.t[0], ...withoutZeros({ JPrime: next.t[0] }) }
      : { unitCell: { vectors, positions, hoppings: hoppingsOf(bonds) } }),
    ...(terms.length > 0 && { terms }),
  };
}

/** HΦ's -Gamma Sx - Gamma_y Sy - h Sz on every site has the sign of our field. */
function fieldOf(reading: Reading): Keys {
  const { entries } = reading;
  for (const key of ["Gamma", "Gamma_y"]) if (entries.real(key)) needOpenSz(entries, reading, key);
  const [x, y, z] = ["Gamma", "Gamma_y", "h"].map((key) => entries.real(key) ?? 0);
  return withoutZeros({ field: x || y ? [x, y, z] : z });
}

export function modelOf(reading: Reading): Keys {
  const { entries, family } = reading;
  if (family !== "Hubbard" && (entries.whole("2S") ?? 1) !== 1)
    entries.refuse("2S", "only spins 1/2 can be solved, with 2S = 1");
  return {
    ...{ Hubbard: hubbardKeys, Spin: spinKeys, Kondo: kondoKeys }[family](reading),
    ...fieldOf(reading),
  };
}
