import { sharedArray, sharedCopy } from "../../solvers/runtime/shared.ts";
import type { Filling } from "../determinants/determinant.ts";
import type { LabelGroup } from "../determinants/label-group.ts";
import type { ContactForm } from "./contact-form.ts";
import type { SpinTerms, Terms } from "./terms.ts";

/** The tables of a band with a contact term. An up excitation by q pairs with each down excitation by -q. */
export function contactTerms(
  { band, coupling }: ContactForm,
  group: LabelGroup,
  { up, down }: Filling,
): Terms {
  const n = group.size;
  const isDiagonal = coupling === 0 || up % n === 0 || down % n === 0;
  const oneBody = sharedArray(Float64Array, n * n);
  const [largest, listAt, targets] = [
    sharedArray(Float64Array, n * n),
    sharedArray(Int32Array, n * n),
    sharedArray(Uint16Array, n * n),
  ];
  for (let p = 0; p < n; p++) {
    oneBody[p * n + p] = band[p];
    for (let q = 0; q < n; q++) {
      largest[p * n + q] = p === q ? 0 : Math.abs(coupling);
      listAt[p * n + q] = n * group.subtract(q, p);
      targets[p * n + q] = group.subtract(q, p);
    }
  }
  const spin = (electrons: number): SpinTerms => ({ electrons, oneBody, pairs: null, mixes: false });
  const ofUp = spin(up);
  const cross = {
    values: Float64Array.of(coupling),
    rowAt: sharedArray(Int32Array, n * n),
    channelOf: null,
    largestUp: largest,
    largestDown: largest,
    listAt,
    listStart: sharedCopy(
      Int32Array,
      new Int32Array(n * n + 1).map((_, i) => i),
    ),
    targets,
  };
  return {
    orbitals: n,
    labels: Int32Array.from(band.keys()),
    groupSize: n,
    sums: sharedCopy(Int16Array, group.sums),
    constant: coupling * up * down,
    up: ofUp,
    down: up === down ? ofUp : spin(down),
    density: null,
    cross: isDiagonal ? null : cross,
  };
}
