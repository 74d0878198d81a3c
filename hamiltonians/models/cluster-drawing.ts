// What a picture of a cluster shows.
import { type FoldedBond, positionsIn } from "../lattices/crystal.ts";
import { type CellBond, displacementOf, partsOf } from "../lattices/unit-cell.ts";
import { type ExchangeParameters, exchangeBonds } from "./relatives.ts";
import { type SiteParameters, siteBondsOf } from "./site-bonds.ts";

export interface DrawnBond {
  from: number;
  to: number;
  kind: "hopping" | "interaction";
  /** The real part of t without the twist, or V. */
  amplitude: number;
  /** The imaginary part of a hopping's t, and an interaction's J; else 0. */
  imaginary: number;
  J: number;
  /** Whether `amplitude` is the J of a Heisenberg or t-J model. Between spins it takes the place of a hopping. */
  isExchange?: boolean;
  /** From the site `from`. It ends on an image of `to` if the bond `wraps` around the boundary. */
  displacement: number[];
  wraps: boolean;
}

/** In Cartesian coordinates, with as many as the lattice has dimensions. */
export interface ClusterDrawing {
  /** By site. Orbitals may share a place. */
  positions: number[][];
  /** Each in one direction. */
  bonds: DrawnBond[];
}

/** With neighbours about 1 apart. */
const positionsOnCircle = (sites: number): number[][] =>
  Array.from({ length: sites }, (_, site) =>
    [Math.cos, Math.sin].map((wave) => (sites / (2 * Math.PI)) * wave((2 * Math.PI * site) / sites)),
  );

/** A graph has no places, so its sites are put on a circle. */
export function clusterDrawing(
  parameters: Partial<SiteParameters> & ExchangeParameters & { kind?: string },
): ClusterDrawing {
  const { crystal, names, hoppings, interactions } = siteBondsOf({ U: 0, ...parameters });
  const positions = crystal ? positionsIn(crystal) : positionsOnCircle(names.length);
  const lineOf = ({
    bond,
    from,
    to,
    wraps,
  }: FoldedBond<CellBond>): Pick<DrawnBond, "from" | "to" | "wraps" | "displacement"> => ({
    from,
    to,
    wraps,
    displacement: crystal
      ? displacementOf(crystal, bond)
      : positions[to].map((value, axis) => value - positions[from][axis]),
  });
  const areSpins = parameters.kind === "heisenberg";
  const exchanges = areSpins || parameters.kind === "t-J" ? exchangeBonds(parameters, areSpins) : [];
  const bonds = [
    ...exchanges
      .filter(({ J }) => J !== 0)
      .map((folded): DrawnBond => {
        const kind = areSpins ? "hopping" : "interaction";
        return { ...lineOf(folded), kind, amplitude: folded.J, imaginary: 0, J: 0, isExchange: true };
      }),
    ...(areSpins ? [] : hoppings).map((folded): DrawnBond => {
      const [amplitude, imaginary] = partsOf(folded.bond);
      return { ...lineOf(folded), kind: "hopping", amplitude, imaginary, J: 0 };
    }),
    ...interactions.map((folded): DrawnBond => {
      const { V = 0, J = 0 } = folded.bond;
      return { ...lineOf(folded), kind: "interaction", amplitude: V, imaginary: 0, J };
    }),
  ];
  return { positions, bonds };
}
