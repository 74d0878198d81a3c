// From the member of a multiplet with |Sz| = S to one with a smaller |Sz|. (S⁻)ᵏ turns k open shells over in every way,
// so no filling between the two is needed.

import { sharedArray } from "../../solvers/runtime/shared.ts";
import type { DeterminantList } from "../bases/labelled/determinant-list.ts";
import type { StringBasis, Wavefunction } from "../bases/string-basis.ts";
import { binomial } from "../determinants/ranking.ts";
import { emptyList, type Place } from "../products/selected/selected-sector.ts";
import { minorityOf, OpenShells } from "./open-shells.ts";

/** The unit vector of the lowered state in `target`, which has the same spatial symmetry. */
export function loweredVector(source: Wavefunction, target: StringBasis): Float64Array {
  const { filling, space, upStrings, downStrings } = source.basis;
  const [minority, turns] = [minorityOf(filling), Math.abs(filling.up - target.filling.up)];
  const shells = new OpenShells(space.names.length, target.upStrings, target.downStrings);
  const [ups, downs] = [new Int32Array(filling.up), new Int32Array(filling.down)];
  const [vector, sum] = [sharedArray(Float64Array, target.dimension), new Float64Array(2)];
  const add = (sign: number): void => {
    const amplitude = source.amplitude(
      shells.indexIn(upStrings, "up", ups),
      shells.indexIn(downStrings, "down", downs),
    );
    sum[0] += sign * amplitude[0];
    sum[1] += sign * amplitude[1];
  };
  target.write((up, down) => {
    sum.fill(0);
    shells.load(up, down);
    shells.forEachTurn(minority, turns, add);
    return sum;
  }, vector);
  const length = Math.sqrt(vector.reduce((total, value) => total + value * value, 0));
  for (let j = 0; length > 0 && j < vector.length; j++) vector[j] /= length;
  return vector;
}

/**
 * For sparse storage: the determinants of `place` that lowering reaches. If they would be more than `most`, the lightest
 * orbits of the source lead to none, and `lostWeight` is theirs.
 */
export function loweredList(
  source: Wavefunction,
  place: Place,
  most: number,
): { list: DeterminantList; lostWeight: number } {
  const [{ filling, space, upStrings, downStrings }, { hamiltonian }] = [source.basis, place];
  const majority = minorityOf(filling) === "up" ? "down" : "up";
  const turns = filling[majority] - hamiltonian[majority];
  const shells = new OpenShells(space.names.length, upStrings, downStrings);
  const ways = Array.from({ length: filling[majority] + 1 }, (_, open) => binomial(open, turns));
  const countAbove = (cut: number): number => {
    let count = 0;
    source.forEachOrbit((up, down, _, weight) => {
      if (weight <= cut) return;
      shells.load(up, down);
      count += ways[shells.count[majority]];
    });
    return count;
  };
  let [cut, count] = [0, countAbove(0)];
  while (count > most) {
    const next = Math.max(1e-16, 4 * cut);
    const left = countAbove(next);
    if (left === 0) break;
    [cut, count] = [next, left];
  }
  const list = emptyList(place, count);
  const [ups, downs] = [new Int32Array(hamiltonian.up), new Int32Array(hamiltonian.down)];
  const add = (): void =>
    list.add(
      list.collectors.up.addOrbitals(shells.list("up", ups)),
      list.collectors.down.addOrbitals(shells.list("down", downs)),
    );
  let lostWeight = 0;
  source.forEachOrbit((up, down, _, weight) => {
    if (weight <= cut) lostWeight += weight;
    else {
      shells.load(up, down);
      shells.forEachTurn(majority, turns, add);
    }
  });
  return { list, lostWeight };
}
