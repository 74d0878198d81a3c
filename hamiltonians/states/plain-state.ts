// A state of a space group's sector, written out on determinants that are sorted by spin flip alone. From there it
// can be projected on a sector that a user names.

import { type State, zeroState } from "../bases/basis.ts";
import { LabelledBasis } from "../bases/labelled/labelled-basis.ts";
import { wholeInMemory } from "../bases/labelled/target-basis.ts";
import type { Wavefunction } from "../bases/string-basis.ts";
import { indicesIn } from "../determinants/strings.ts";
import { LabelledSpace } from "../symmetry/labelled-space.ts";

export function plainStateOf(wavefunction: Wavefunction): State<LabelledBasis> {
  const { basis: own, isComplex } = wavefunction;
  const space = new LabelledSpace(own.space.names);
  const sector = space.plainSector(own.filling, 0, own.sector.symmetry.spinFlip);
  const { strings, layout } = wholeInMemory(space, own.filling, sector, isComplex ? 2 : 1);
  const basis = new LabelledBasis(space, sector, strings, layout);
  const [ups, downs] = [
    indicesIn(own.upStrings, basis.upStrings.bits),
    indicesIn(own.downStrings, basis.downStrings.bits),
  ];
  const { vector, imaginary } = zeroState(basis, isComplex);
  // A row of such a sector has every down string, in order.
  const columns = new Int32Array(downs.length);
  const [realParts, imaginaryParts] = [new Float64Array(downs.length), new Float64Array(downs.length)];
  let row = -1;
  basis.forEach((j, up, down, norm) => {
    if (up !== row) wavefunction.readRow(ups[up], columns, realParts, imaginaryParts);
    row = up;
    vector[j] = realParts[downs[down]] / norm;
    if (imaginary) imaginary[j] = imaginaryParts[downs[down]] / norm;
  });
  return { basis, vector, imaginary };
}
