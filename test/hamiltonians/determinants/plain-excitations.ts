import { LabelGroup } from "../../../hamiltonians/determinants/label-group.ts";
import { bitstringOf, excite, occupiedOrbitals } from "../../../hamiltonians/index.ts";

export const range = (length) => Array.from({ length }, (_, i) => i);

/** Orbitals whose labels add modulo `size`. */
export const cyclicOrbitals = (labels, size) => ({
  group: new LabelGroup(
    size,
    Int16Array.from(range(size * size), (at) => (Math.floor(at / size) + at) % size),
  ),
  labels,
});

/** Applies p→q, and then r→s if given, with `excite`. */
export function excited(occupied, n, [p, q, r, s]) {
  const bits = bitstringOf(occupied, n);
  const sign = excite(bits, p, q) * (r === undefined ? 1 : excite(bits, r, s));
  return { sign, orbitals: occupiedOrbitals(bits) };
}
