import { sharedArray, sharedCopy } from "../../solvers/runtime/shared.ts";
import type { HubbardModel } from "../products/momentum/hamiltonian.ts";
import type { SpinTerms, Terms } from "./terms.ts";

/** The model as terms. An up move by q pairs with each down move by -q. */
export function hubbardTerms({
  lattice,
  band,
  up,
  down,
  coupling,
  hartree,
  isDiagonal,
}: HubbardModel): Terms {
  const { sites: n, group } = lattice;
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
    constant: hartree,
    up: ofUp,
    down: up === down ? ofUp : spin(down),
    density: null,
    cross: isDiagonal ? null : cross,
  };
}
