import type { Basis } from "../bases/basis.ts";

/** A basis and a vector on it, of any length. Neither changes. */
export interface State {
  readonly basis: Basis;
  readonly vector: Float64Array;
}

/** Every determinant that has an amplitude, as indices of the basis's strings. */
export function* everyAmplitude({
  basis,
  vector,
}: State): Generator<[up: number, down: number, amplitude: number]> {
  const [downs, amplitudes] = [
    new Int32Array(basis.downStrings.size),
    new Float64Array(basis.downStrings.size),
  ];
  for (let up = 0; up < basis.upStrings.size; up++)
    for (let e = 0, count = basis.readRow(up, vector, downs, amplitudes); e < count; e++)
      if (amplitudes[e] !== 0) yield [up, downs[e], amplitudes[e]];
}
