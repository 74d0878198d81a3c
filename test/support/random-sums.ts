// Random Hermitian sums on a ring, with a random choice of its symmetries.
import * as fc from "fast-check";
import {
  adjointOf,
  annihilator,
  conjugateOf,
  creator,
  monomial,
  spinFlipOf,
  withLadders,
} from "../../hamiltonians/operators/operator-sum.ts";

const part = fc.integer({ min: -200, max: 200 }).map((value) => value / 100);

/** A product of one to three moves of an electron, many of which are densities. It conserves N and Sz. */
export function randomTerms(sites) {
  const site = fc.nat(sites - 1);
  const move = fc
    .tuple(site, site, fc.boolean(), fc.constantFrom("up", "down"))
    .map(([to, from, stays, spin]) => [creator(to, spin), annihilator(stays ? to : from, spin)]);
  return fc
    .tuple(part, part, fc.array(move, { minLength: 1, maxLength: 3 }))
    .map(([re, im, moves]) => monomial([re, im], ...moves.flat()));
}

const movedBy = (term, place) =>
  withLadders(
    term,
    term.ladders.map((ladder) => ({ ...ladder, orbital: place(ladder.orbital) })),
  );

/** `{ sites, terms }`. The ring's own hopping is among the terms, unless `t` is drawn as 0. */
export const randomSums = (minSites, maxSites) =>
  fc.noBias(fc.integer({ min: minSites, max: maxSites })).chain((sites) =>
    fc
      .record({
        seeds: fc.array(randomTerms(sites), { minLength: 1, maxLength: 3 }),
        t: fc.constantFrom(1, 1, 1, 0),
        keeps: fc.subarray(["translation", "mirror", "flip", "conjugation"]),
      })
      .map(({ seeds, t, keeps }) => {
        const all = Array.from({ length: sites }, (_, i) => i);
        const images = {
          translation: (term) => all.map((step) => movedBy(term, (p) => (p + step) % sites)),
          mirror: (term) => [term, movedBy(term, (p) => (sites - p) % sites)],
          flip: (term) => [term, spinFlipOf(term)],
          conjugation: (term) => [term, conjugateOf(term)],
        };
        const hops = all.flatMap((p) =>
          ["up", "down"].map((spin) => monomial(-t, creator((p + 1) % sites, spin), annihilator(p, spin))),
        );
        const terms = [...hops, ...keeps.reduce((known, name) => known.flatMap(images[name]), seeds)];
        return { sites, terms: terms.flatMap((term) => [term, adjointOf(term)]) };
      }),
  );
