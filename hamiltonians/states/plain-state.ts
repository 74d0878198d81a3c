// A state of a space group's sector, written out on determinants that are sorted by spin flip alone.
import { sharedArray } from "../../solvers/runtime/shared.ts";
import { indicesIn } from "../determinants/strings.ts";
import { LabelledSpace } from "../symmetry/labelled-space.ts";
import type { State } from "./state.ts";
import { wholeBasisInMemory } from "./target-basis.ts";
import type { Wavefunction } from "./wavefunction.ts";

export function plainStateOf(wavefunction: Wavefunction): State {
  const { basis: own, isComplex } = wavefunction;
  const space = new LabelledSpace(own.space.names);
  const sector = space.plainSector(own.filling, 0, own.sector.symmetry.spinFlip);
  const basis = wholeBasisInMemory(space, own.filling, sector, isComplex ? 2 : 1);
  const [ups, downs] = [
    indicesIn(own.upStrings, basis.upStrings.bits),
    indicesIn(own.downStrings, basis.downStrings.bits),
  ];
  const vector = sharedArray(Float64Array, basis.dimension);
  const imaginary = isComplex ? sharedArray(Float64Array, basis.dimension) : undefined;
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
