// Random integrals, their FCIDUMPs, and their Hamiltonian in second quantisation.
import { existsSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { skipSaying } from "./command.ts";
import { uniformNumbers } from "./dense.ts";
import { bitCount, ladder } from "./fock.ts";

const range = (n) => Array.from({ length: n }, (_, i) => i);

/** h(spin, p, q), and g(spin, other, p, q, r, s) = (pq|rs), for orbitals with the given irreps, counted from 1. */
export function randomMolecule({ irreps, up, down, seed = 1, unrestricted = false }) {
  const [next, known] = [uniformNumbers(seed * 7919 + 104729), new Map()];
  const value = (key, scale, ...orbitals) => {
    if (!known.has(key))
      known.set(key, orbitals.reduce((sum, p) => sum ^ (irreps[p] - 1), 0) ? 0 : scale * next());
    return known.get(key);
  };
  const pair = (spin, p, q) => `${unrestricted ? spin : 0} ${Math.min(p, q)} ${Math.max(p, q)}`;
  const h = (spin, p, q) => value(pair(spin, p, q), p === q ? 2 : 0.3, p, q);
  const g = (spin, other, p, q, r, s) =>
    value([pair(spin, p, q), pair(other, r, s)].sort().join(), 0.15, p, q, r, s);
  return { n: irreps.length, irreps, up, down, unrestricted, h, g, constant: 1.25 };
}

export const smallMolecules = fc.integer({ min: 1, max: 5 }).chain((size) => {
  const n = 6 - size;
  const electrons = fc.oneof(fc.constant(n >> 1), fc.nat(n));
  const irreps = fc
    .constantFrom(1, 2, 4)
    .chain((max) => fc.array(fc.integer({ min: 1, max }), { minLength: n, maxLength: n }));
  return fc.record({
    irreps,
    up: electrons,
    down: electrons,
    seed: fc.nat(1000),
    unrestricted: fc.boolean(),
  });
});

/** An unrestricted molecule comes in `blocks`, or else as spin orbitals. */
export function fcidumpOf({ n, irreps, up, down, unrestricted, h, g, constant }, blocks = false) {
  const isInterleaved = unrestricted && !blocks;
  const index = (spin, p) => (isInterleaved ? 2 * p + spin + 1 : p + 1);
  const pairs = range(n).flatMap((p) => range(p + 1).map((q) => [p, q]));
  const two = (a, b) =>
    pairs.flatMap(([p, q]) =>
      pairs.map(([r, s]) => [g(a, b, p, q, r, s), index(a, p), index(a, q), index(b, r), index(b, s)]),
    );
  const one = (a) => pairs.map(([p, q]) => [h(a, p, q), index(a, p), index(a, q), 0, 0]);
  const parts = unrestricted ? [two(0, 0), two(1, 1), two(0, 1), one(0), one(1)] : [two(0, 0), one(0)];
  const records = parts.flatMap((part) => [
    ...part.filter(([value]) => value !== 0),
    ...(unrestricted && blocks ? [[0, 0, 0, 0, 0]] : []),
  ]);
  const labels = irreps.flatMap((irrep) => (isInterleaved ? [irrep, irrep] : [irrep]));
  const kind = isInterleaved ? "UHF=.TRUE.," : unrestricted ? "IUHF=1," : "";
  const header = ` &FCI NORB=${labels.length},NELEC=${up + down},MS2=${up - down},\n  ORBSYM=${labels},\n  ISYM=1,${kind}\n &END\n`;
  return (
    header +
    [...records, [constant, 0, 0, 0, 0]]
      .map(([value, ...rest]) => ` ${value.toExponential(16)} ${rest.join(" ")}\n`)
      .join("")
  );
}

/** Spin orbital p is bit p for spin up and bit n + p for spin down. The bits of `filled` are set in every determinant. */
export function fockMatrix({ n, up, down, h, g, constant }, filled = 0) {
  const determinants = range(4 ** n).filter(
    (bits) => bitCount(bits % 2 ** n) === up && bitCount(bits >> n) === down && (bits & filled) === filled,
  );
  const moves = range(2).flatMap((spin) => range(n).flatMap((p) => range(n).map((q) => [spin, p, q])));
  const matrix = determinants.map((bits) => {
    const column = determinants.map((other) => (other === bits ? constant : 0));
    const add = (value, ...steps) => {
      const [target, sign] = steps.reduce(
        (state, mode, i) => {
          const moved = state && ladder(state[0], mode, 2 * i >= steps.length);
          return moved && [moved[0], moved[1] * state[1]];
        },
        [bits, 1],
      ) ?? [-1];
      if (determinants.includes(target)) column[determinants.indexOf(target)] += sign * value;
    };
    for (const [a, p, q] of moves.filter(([spin, , from]) => (bits >> (spin * n + from)) & 1)) {
      add(h(a, p, q), a * n + q, a * n + p);
      for (const [b, r, s] of moves) add(g(a, b, p, q, r, s) / 2, a * n + q, b * n + s, b * n + r, a * n + p);
    }
    return column;
  });
  return { determinants, matrix };
}

/** The path of a public FCIDUMP. Without the folder, the test is skipped and says so. */
export function publicFile(name, skip) {
  const path = join(process.env.HUBBARD_FCI_FCIDUMPS ?? "", name);
  return existsSync(path)
    ? path
    : skipSaying(`HUBBARD_FCI_FCIDUMPS does not name a folder with ${name}`, skip);
}
