// A configuration that is low on the diagonal, to serve as the reference. Finding the lowest is as hard as an Ising
// model's ground state, so this anneals, with a fixed seed. Nothing but the projected energy and the starts depends on it.
import { Random } from "../../../solvers/runtime/random.ts";
import type { Move } from "../../bases/packed/moves.ts";
import { bitOf, bitsOf, type Packing } from "../../bases/packed/packing.ts";
import type { Determinant, Filling } from "../../determinants/determinant.ts";

const STEPS_PER_SITE = 150;

/** By site: 1 for an up electron, plus 2 for a down one. The spins get theirs first. */
function anyConfiguration({ occupancies }: Packing, filling: Filling): Uint8Array {
  const states = new Uint8Array(occupancies.length);
  const left = [filling.up, filling.down];
  const rank = (site: number): number => ["spin", "single", "any"].indexOf(occupancies[site]);
  const sites = [...states.keys()].sort((a, b) => rank(a) - rank(b));
  for (const site of [...sites, ...sites.filter((own) => occupancies[own] === "any")]) {
    const spin = states[site] === 0 ? +(left[1] > left[0]) : +(states[site] === 1);
    if (left[spin] === 0) continue;
    states[site] |= 1 << spin;
    left[spin]--;
  }
  return states;
}

/** Two sites exchange their electrons of one spin, or of both. Gives the sites and what changes on each, which is 0 if they cannot. */
function drawExchange(
  { kind, occupancies }: Packing,
  states: Uint8Array,
  random: Random,
): [a: number, b: number, moved: number] {
  const [a, b] = [random.below(states.length), random.below(states.length)];
  const moved = (states[a] ^ states[b]) & (kind === "electrons" ? 1 + random.below(3) : 3);
  const holds = (site: number, state = states[site] ^ moved): boolean =>
    occupancies[site] === "any" || (state !== 3 && (state !== 0 || occupancies[site] === "single"));
  return [a, b, holds(a) && holds(b) ? moved : 0];
}

function determinantIn(states: Uint8Array): Determinant {
  const sitesWith = (spin: number): number[] => [...states.keys()].filter((site) => states[site] & spin);
  return { up: sitesWith(1), down: sitesWith(2) };
}

/** Configurations of a filling at random, the same in every run. */
export function* randomConfigurations(
  packing: Packing,
  filling: Filling,
  count: number,
): Generator<Determinant> {
  const [random, states] = [new Random(1), anyConfiguration(packing, filling)];
  for (let step = 1; step <= count * states.length; step++) {
    const [a, b, moved] = drawExchange(packing, states, random);
    for (const site of [a, b]) states[site] ^= moved;
    if (step % states.length === 0) yield determinantIn(states);
  }
}

export function lowConfiguration(packing: Packing, filling: Filling, diagonal: Move[]): Determinant {
  const { occupancies } = packing;
  const [n, random, states] = [occupancies.length, new Random(1), anyConfiguration(packing, filling)];
  const bits = Array.from({ length: bitsOf(packing) }, (_, bit) => bit);
  const terms = diagonal.map(({ mask, pattern, coefficient }) => {
    const own = bits.filter((bit) => (mask >> BigInt(bit)) & 1n);
    const isUp = (bit: number): boolean => bit === bitOf(packing, bit % n, "up");
    const wanted = own.map((bit) => ((pattern >> BigInt(bit)) & 1n ? 1 : 0));
    return { sites: own.map((bit) => bit % n), shifts: own.map((bit) => +!isUp(bit)), wanted, coefficient };
  });
  const termsAt = Array.from({ length: n }, (_, site) => terms.filter(({ sites }) => sites.includes(site)));
  const energyAt = (site: number): number => {
    let sum = 0;
    for (const { sites, shifts, wanted, coefficient } of termsAt[site]) {
      let i = 0;
      while (i < sites.length && ((states[sites[i]] >> shifts[i]) & 1) === wanted[i]) i++;
      if (i === sites.length) sum += coefficient;
    }
    return sum;
  };
  const change = (site: number, state: number): number => {
    const before = energyAt(site);
    states[site] = state;
    return energyAt(site) - before;
  };
  const hottest = 4 * terms.reduce((most, { coefficient }) => Math.max(most, Math.abs(coefficient)), 0);
  let [energy, lowest, best] = [0, 0, states.slice()];
  for (let step = STEPS_PER_SITE * n; step > 0 && hottest > 0; step--) {
    const [a, b, moved] = drawExchange(packing, states, random);
    if (moved === 0) continue;
    const [oldA, oldB] = [states[a], states[b]];
    const rise = change(a, oldA ^ moved) + change(b, oldB ^ moved);
    if (rise > -hottest * (step / (STEPS_PER_SITE * n)) ** 2 * Math.log(random.uniform()))
      [states[a], states[b]] = [oldA, oldB];
    else energy += rise;
    if (energy < lowest - 1e-9 * hottest) [lowest, best] = [energy, states.slice()];
  }
  return determinantIn(best);
}
