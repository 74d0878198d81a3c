// A sector's labels name the same levels in the site and in the momentum basis.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardHamiltonian } from "../../../hamiltonians/hubbard-operator.ts";
import { apply, transpose } from "../../../hamiltonians/lattices/integer-matrix.ts";
import { cellOf, Lattice } from "../../../hamiltonians/lattices/lattice.ts";
import { describeLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import { denseOf, eigenvalues, largestDifference } from "../../support/dense.ts";
import { smallModels } from "../../support/models.ts";
import { plainSectorLevels } from "../../support/site-sectors.ts";
import { siteSpaceOf } from "../../support/site-spaces.ts";

/** By label, where a complex pair counts as one irrep. */
function gathered(plans, valuesOf) {
  const found = new Map();
  for (const plan of plans) {
    const key = describeLabels({ ...plan.labels, irrep: plan.labels.irrep.replace(/^[12]E/, "E") });
    found.set(key, [...(found.get(key) ?? []), ...new Array(plan.multiplicity).fill(valuesOf(plan)).flat()]);
  }
  return found;
}

function expectSameLevels(parameters, choice) {
  const [model, space] = [hubbardHamiltonian(parameters), siteSpaceOf(parameters)];
  const own = gathered(space.sectors(parameters, parameters.up === parameters.down, choice), (plan) =>
    plainSectorLevels(space.terms, parameters, plan.siteSymmetry),
  );
  const released = gathered(model.sectors(choice), (plan) =>
    eigenvalues(denseOf(model.open(plan, model.reference(plan.total)))),
  );
  expect([...own.keys()].sort()).toEqual([...released.keys()].sort());
  const rising = (levels) => levels.sort((a, b) => a - b);
  for (const [key, levels] of released)
    expect(largestDifference(rising(own.get(key)), rising(levels)), key).toBeLessThan(1e-9);
}

/** Such a side's two bonds cancel. Its mirror then moves no site and only changes signs, which the site basis does not use. */
function hasShortAntiperiodicSide({ lattice, twist }) {
  const windings = twist.reduce(
    (all) => all.flatMap((n) => [-2, -1, 0, 1, 2].map((last) => [...n, last])),
    [[]],
  );
  return windings.some(
    (n) =>
      Math.hypot(...apply(transpose(cellOf(lattice)), n)) <= 2 &&
      Math.abs(apply([new Lattice(lattice, twist).twist], n)[0] % 1) === 0.5,
  );
}

test("on random clusters, with and without a choice", async () => {
  const property = fc.property(smallModels(150), fc.nat(), (parameters, pick) => {
    fc.pre(!hasShortAntiperiodicSide(parameters));
    const plans = hubbardHamiltonian(parameters).sectors({});
    const { momentum, irrep } = plans[pick % plans.length].labels;
    for (const choice of [{}, { momentum }, { irrep }]) expectSameLevels(parameters, choice);
  });
  await fc.assert(property, { numRuns: 25 });
});

// biome-ignore format: a line for each cluster
test.each([
  { lattice: [4, 4], up: 1, down: 1 },
  { lattice: [4, 4], up: 3, down: 0, twist: [0.5, 0.5] },
  { lattice: [[3, 1], [-1, 3]], up: 1, down: 1 },
  { lattice: [[3, 1], [-1, 3]], up: 3, down: 0, twist: [0.5, 0.5] },
  { lattice: [3, 3, 2], up: 2, down: 0 },
  { lattice: [[2, 1, 0], [-1, 2, 0], [0, 0, 3]], up: 1, down: 1, twist: [0, 0, 0.2] },
  { lattice: [[2, 2, 0], [2, 0, 2], [0, 2, 2]], up: 1, down: 1 },
])("on %j", (parameters) => expectSameLevels({ ...parameters, U: 3, tPrime: 0.2 }, {}));

test.each([[[16]], [[3, 3, 3]], [[3, 4, 5]]])(
  "the sectors of %j have the same labels and dimensions",
  (lattice) => {
    const parameters = { lattice, up: 4, down: 4, U: 8 };
    const listed = (plans) => plans.map(({ labels, multiplicity }) => ({ ...labels, multiplicity }));
    expect(listed(siteSpaceOf(parameters).sectors(parameters, true, {}))).toEqual(
      listed(hubbardHamiltonian(parameters).sectors({})),
    );
  },
);
