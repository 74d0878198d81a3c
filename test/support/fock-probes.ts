// Operators to measure on `randomModels`, as text and as monomials. Some change N or Sz, and some are not Hermitian.
import { c, cdag, n, SS, Sx, Sy, Sz, times } from "./fock-models.ts";

export const PROBES = [
  ["SS(0,1) + 0.3*n(0)", [...SS(0, 1), ...times(0.3, n(0))]],
  [
    "Sx(0) + 0.7*Sy(1) + 0.2*Sz(1) + Sx(0)*Sy(1)",
    [...Sx(0), ...times(0.7, Sy(1)), ...times(0.2, Sz(1)), ...times(1, Sx(0), Sy(1))],
  ],
  [
    "cdag(1,up)*c(0,up) + 0.6*c(0,down)*c(1,up) + 0.4*c(0,up)*c(1,up)",
    [
      ...times(1, cdag(1, "up"), c(0, "up")),
      ...times(0.6, c(0, "down"), c(1, "up")),
      ...times(0.4, c(0, "up"), c(1, "up")),
    ],
  ],
];
