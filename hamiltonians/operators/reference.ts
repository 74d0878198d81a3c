// The lowest determinant of any terms, found by energy and not by the order of the orbitals.
import { lowestStrings } from "../determinants/census.ts";
import type { Determinant } from "../determinants/determinant.ts";
import { lowDeterminants, type OrderedFilling } from "../determinants/low-determinants.ts";
import { firstLowest } from "../determinants/ties.ts";
import { determinantEnergy, type Spin, type Terms } from "./terms.ts";

const SPINS = ["up", "down"] as const;
const POOL = 1000;

/** The diagonal of the Fock matrix. */
export function fockEnergies(terms: Terms, determinant: Determinant): Record<Spin, Float64Array> {
  const { orbitals: n, density } = terms;
  const [up, down] = SPINS.map((spin) =>
    new Float64Array(n).map((_, p) => {
      const { oneBody, pairs } = terms[spin];
      let energy = oneBody[p * n + p];
      if (pairs) for (const r of determinant[spin]) energy += pairs.energy[p * n + r];
      if (density)
        for (const r of determinant[spin === "up" ? "down" : "up"])
          energy += density[spin === "up" ? p * n + r : r * n + p];
      return energy;
    }),
  );
  return { up, down };
}

function aufbau(terms: Terms, energies: Record<Spin, Float64Array>): Determinant {
  const [up, down] = SPINS.map((spin) =>
    [...energies[spin].keys()]
      .sort((p, q) => energies[spin][p] - energies[spin][q])
      .slice(0, terms[spin].electrons)
      .sort((p, q) => p - q),
  );
  return { up, down };
}

/** Moves one electron, or the two of one orbital, for as long as that lowers the energy. */
function descend(terms: Terms, start: Determinant, keepsLabel: boolean): Determinant {
  const { orbitals: n, density, labels } = terms;
  const current = { ...start };
  for (;;) {
    const fock = fockEnergies(terms, current);
    const occupied = { up: new Set(current.up), down: new Set(current.down) };
    const change = (spin: Spin, p: number, q: number): number =>
      occupied[spin].has(p) && !occupied[spin].has(q)
        ? fock[spin][q] - fock[spin][p] - (terms[spin].pairs?.energy[p * n + q] ?? 0)
        : Infinity;
    let best = {
      change: -1e-11 * (1 + Math.abs(determinantEnergy(terms, current))),
      spins: [] as readonly Spin[],
      p: 0,
      q: 0,
    };
    for (const p of new Set([...current.up, ...current.down])) {
      for (let q = 0; q < n; q++) {
        const [up, down] = [change("up", p, q), change("down", p, q)];
        const both =
          up +
          down +
          (density ? density[q * n + q] + density[p * n + p] - density[p * n + q] - density[q * n + p] : 0);
        // Labels here are their own inverses, so a pair always keeps the total.
        if (both < best.change) best = { change: both, spins: SPINS, p, q };
        if (Math.min(up, down) < best.change && (!keepsLabel || labels[p] === labels[q]))
          best = { change: Math.min(up, down), spins: [up <= down ? "up" : "down"], p, q };
      }
    }
    if (best.spins.length === 0) return current;
    for (const spin of best.spins)
      current[spin] = current[spin].map((p) => (p === best.p ? best.q : p)).sort((p, q) => p - q);
  }
}

const lowestOf = (terms: Terms, determinants: Determinant[]): Determinant =>
  determinants[firstLowest(determinants.map((determinant) => determinantEnergy(terms, determinant)))];

/** Of any total label. */
export function lowestDeterminant(terms: Terms): Determinant {
  const tried: Determinant[] = [{ up: [], down: [] }];
  for (let round = 0; round < 8; round++) tried.push(aufbau(terms, fockEnergies(terms, tried[round])));
  return lowestOf(
    terms,
    [tried[1], lowestOf(terms, tried.slice(1))].map((start) => descend(terms, start, false)),
  );
}

/** `also` are further determinants to consider, which have the total label. */
export function lowestOfLabel(
  terms: Terms,
  filling: OrderedFilling,
  total: number,
  also: Determinant[],
): Determinant {
  const { group } = filling.orbitals;
  const [up, down] = SPINS.map((spin) =>
    lowestStrings(filling.orbitals, filling[spin], filling.orbitalEnergies[spin]),
  );
  const label = firstLowest(
    Array.from(up.energies, (energy, g) => energy + down.energies[group.subtract(total, g)]),
  );
  const certain = { up: up.stringOf(label), down: down.stringOf(group.subtract(total, label)) };
  return descend(
    terms,
    lowestOf(terms, [...also, certain, ...(group.size > 1 ? lowDeterminants(filling, total, POOL) : [])]),
    true,
  );
}
