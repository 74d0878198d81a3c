// Operators to measure on `randomModels`, as text and as monomials. Some change N or Sz, and some are not Hermitian.
import { c, cdag, n, SS, Sx, Sy, Sz, times } from "./fock-models.ts";

export function probesOn(occupancies) {
  const [a, b] = [...occupancies.keys()].filter((site) => occupancies[site] !== "spin");
  const ofSpins = [
    ["SS(0,1) + 0.3*n(0)", [SS(0, 1), times(0.3, n(0))].flat()],
    [
      "Sx(0) + 0.7*Sy(1) + 0.2*Sz(1) + Sx(0)*Sy(1)",
      [Sx(0), times(0.7, Sy(1)), times(0.2, Sz(1)), times(1, Sx(0), Sy(1))].flat(),
    ],
  ];
  if (b === undefined) return ofSpins;
  const text = `cdag(${b},up)*c(${a},up) + 0.6*c(${a},down)*c(${b},up) + 0.4*c(${a},up)*c(${b},up)`;
  const terms = [
    times(1, cdag(b, "up"), c(a, "up")),
    times(0.6, c(a, "down"), c(b, "up")),
    times(0.4, c(a, "up"), c(b, "up")),
  ];
  return [...ofSpins, [text, terms.flat()]];
}
