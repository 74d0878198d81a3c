import { expect, test } from "vitest";
import { rowOf } from "../../../hamiltonians/bases/blocks.ts";
import { rankOfOrbit } from "../../../hamiltonians/bases/site/bands.ts";
import { SiteBasis, siteStringsOf } from "../../../hamiltonians/bases/site/site-basis.ts";
import { everyAmplitude } from "../../../hamiltonians/bases/string-basis.ts";
import { orbitalsOf } from "../../../hamiltonians/determinants/strings.ts";
import { averagedOver, siteDiagonalsOf } from "../../../hamiltonians/states/site-diagonals.ts";
import { wavefunctionOf } from "../../../hamiltonians/states/wavefunction.ts";
import { largestDifference, uniformNumbers } from "../../support/dense.ts";
import { hamiltonianOnSites } from "../../support/models.ts";

const partsOf = (operator, x, size) =>
  Array.from({ length: size }, (_, rank) => {
    const { space, sector } = operator.basis;
    const part = new SiteBasis(space, sector, siteStringsOf(sector.siteSymmetry, operator.basis.filling), {
      rank,
      size,
    });
    return [part, x.filter((_, j) => rankOfOrbit(rowOf(operator.basis.layout.rowStart, j), size) === rank)];
  });

test.each([
  [{ lattice: [6], siteEnergies: [1, 0, 0, 1, 0, 0], up: 3, down: 3 }, true],
  [{ lattice: [6], siteEnergies: [1, 0, 2, 1, 0, 2], twist: [0.1], up: 3, down: 2 }, true],
  [{ lattice: [34], boundary: "open", up: 1, down: 1 }, true],
  [{ lattice: [5], up: 2, down: 2 }, false],
])("the parts of ranks add up to the sum over all determinants of %o", async (model, usesSpaceGroup) => {
  const hamiltonian = await hamiltonianOnSites({ ...model, U: 1 }, usesSpaceGroup);
  const [sites] = model.lattice;
  for (const plan of hamiltonian.sectors({})) {
    const operator = hamiltonian.open(plan, hamiltonian.reference(0));
    const { basis } = operator;
    const x = Float64Array.from({ length: operator.dimension }, uniformNumbers(3));
    const known = new Array(2 * sites + 1).fill(0);
    for (const [up, down, re, im] of everyAmplitude(wavefunctionOf(operator, x))) {
      const [ups, downs] = [orbitalsOf(basis.upStrings, up), orbitalsOf(basis.downStrings, down)];
      const places = [
        ...ups,
        ...downs.map((p) => sites + p),
        ...ups.filter((p) => downs.includes(p)).map(() => 2 * sites),
      ];
      for (const place of places) known[place] += re ** 2 + im ** 2;
    }
    const group = plan.siteSymmetry?.operations.map((own) => own.sites) ?? plan.symmetry.permutations;
    const found = known.map(() => 0);
    for (const [own, vector] of usesSpaceGroup ? partsOf(operator, x, 3) : [[basis, x]]) {
      const { up, down, doubles } = averagedOver(group, siteDiagonalsOf(own, { vector }));
      for (const [k, value] of [...up, ...down, doubles].entries()) found[k] += value;
    }
    expect(largestDifference(found, known)).toBeLessThan(1e-10);
  }
});
