import { uniformNumbers } from "./dense.ts";

export const range = (n) => Array.from({ length: n }, (_, i) => i);

const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);

/** Seeded random choices. Reals have four digits, so that a config is short enough to type. */
export function drawsFrom(seed) {
  const next = uniformNumbers((seed * 7919 + 104729) % 2147483646);
  const unit = () => (next() + 1) / 2;
  const short = (value) => Number(value.toPrecision(4));
  const integer = (min, max) => min + Math.floor(unit() * (max - min + 1));
  const pick = (...choices) => choices[integer(0, choices.length - 1)];
  return {
    integer,
    pick,
    chance: (probability) => unit() < probability,
    real: (min, max) => short(min + unit() * (max - min)),
    logarithmic: (min, max) => short(min * (max / min) ** unit()),
    /** Electrons whose space has between `least` and `most` determinants, or else the nearest below. */
    filling(orbitals, [least, most], isWanted = (_) => true) {
      const fitting = range(orbitals)
        .flatMap((up) => range(up + 1).map((down) => ({ up, down })))
        .map((own) => ({ ...own, size: choose(orbitals, own.up) * choose(orbitals, own.down) }))
        .filter(({ size }) => size <= most);
      const largest = Math.max(...fitting.map(({ size }) => size));
      const large = fitting.filter(({ size }) => size >= Math.min(least, largest));
      const wanted = large.filter((own) => own.down > 0 && isWanted(own));
      const { up, down } = pick(...(wanted.length > 0 ? wanted : large));
      return { up, down };
    },
  };
}
