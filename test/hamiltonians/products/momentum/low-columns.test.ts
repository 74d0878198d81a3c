import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardHamiltonian } from "../../../../hamiltonians/hubbard-operator.ts";
import { LowdinBound } from "../../../../solvers/search/lowdin-bound.ts";
import { denseOf, eigenvalues } from "../../../support/dense.ts";
import { smallModels } from "../../../support/models.ts";

test("the low columns never prove a floor above a sector's lowest level, and do prove floors close below it", async () => {
  const seen = { proved: 0, unproved: 0, symmetric: 0, attractive: 0 };
  const property = fc.property(
    smallModels(1300),
    fc.nat(),
    fc.integer({ min: 1, max: 12 }),
    (model, pick, extra) => {
      const hamiltonian = hubbardHamiltonian(model);
      fc.pre(!hamiltonian.isDiagonal);
      const plans = hamiltonian.sectors({});
      const plan = plans[pick % plans.length];
      const [lowest] = eigenvalues(denseOf(hamiltonian.open(plan, hamiltonian.reference(plan.total))), 1);
      const split = hamiltonian.kineticSplit();
      const proves = (floor, more) => {
        const below = split.coordinatesBelow(plan, floor, Number.POSITIVE_INFINITY).length;
        const effort = { most: below + more, patience: Number.POSITIVE_INFINITY };
        return (
          new LowdinBound(floor, split.meanInteraction).mostLevelsBelow(
            below,
            split.columnsOf(plan),
            effort,
          ) === 0
        );
      };
      for (const more of [0, extra, plan.labels.dimension])
        for (const above of [1e-6, 0.01, 0.3, 2]) expect(proves(lowest + above, more)).toBe(false);
      seen[proves(lowest - 0.0123 * Math.abs(model.U), extra) ? "proved" : "unproved"]++;
      // V has no inverse on all coordinates, so some floors stay unproved.
      if (!proves(lowest - 1e-3, plan.labels.dimension)) return;
      if (plan.symmetry.permutations.length > 1) seen.symmetric++;
      if (model.U < 0) seen.attractive++;
    },
  );
  await fc.assert(property, { numRuns: 150 });
  for (const [name, count] of Object.entries(seen)) expect(count, name).toBeGreaterThan(3);
});

test("a proof takes the columns that dense matrices say it needs, whatever came before it, and ends with its patience", () => {
  const hamiltonian = hubbardHamiltonian({ lattice: [4, 2], up: 3, down: 3, U: 8 });
  const split = hamiltonian.kineticSplit();
  const bounds = [0.51, 0.67].map(
    (share) => new LowdinBound(split.least + share * split.meanInteraction, split.meanInteraction),
  );
  const seen = { later: 0, never: 0 };
  for (const [plan, bound] of hamiltonian
    .sectors({})
    .flatMap((plan) => bounds.map((bound) => [plan, bound]))) {
    const floor = bound.energy;
    const below = split.coordinatesBelow(plan, floor, Number.POSITIVE_INFINITY).length;
    const T = new Map();
    const columns = Array.from(
      split.columnsOf(plan).take(30),
      ({ own, count, rows, values, unperturbed }) => {
        for (let e = 0; e < count; e++) T.set(rows[e], unperturbed[e]);
        return { own, at: new Map(Array.from(rows.subarray(0, count), (j, e) => [j, values[e]])) };
      },
    );
    const M = columns.map((a) =>
      columns.map((b) =>
        a.at
          .entries()
          .reduce(
            (sum, [j, value]) => sum + (value * (b.at.get(j) ?? 0)) / (T.get(j) - floor),
            a.at.get(b.own) ?? 0,
          ),
      ),
    );
    const negatives = (n) =>
      n &&
      eigenvalues(
        M.slice(0, n).map((row) => row.slice(0, n)),
        n,
      ).filter((value) => value < 0).length;
    const needed = [0, ...columns].findIndex((_, n) => negatives(n) === below);
    const proves = (patience) =>
      bound.mostLevelsBelow(below, split.columnsOf(plan), { most: 30, patience }) === 0;
    expect(proves(30)).toBe(needed >= 0);
    if (needed >= 0) expect(bound.columns).toBe(needed);
    expect(bound.mostLevelsBelow(below, split.columnsOf(plan), { most: 5, patience: 5 })).toBe(
      below - negatives(5),
    );
    if (needed >= 0 && needed <= below) continue;
    seen[needed < 0 ? "never" : "later"]++;
    expect(proves(1)).toBe(false);
    expect(bound.columns).toBeLessThanOrEqual(below);
  }
  for (const [name, count] of Object.entries(seen)) expect(count, name).toBeGreaterThan(0);
});

test("the coordinates come by rising T, each once, with the diagonal of the sector's matrix", () => {
  const hamiltonian = hubbardHamiltonian({ lattice: [3, 3], up: 2, down: 2, U: 4 });
  const split = hamiltonian.kineticSplit();
  for (const plan of hamiltonian.sectors({})) {
    const coordinates = [...split.risingCoordinates(plan)];
    const energies = coordinates.map(({ energy }) => energy);
    expect(energies).toEqual(energies.toSorted((a, b) => a - b));
    const matrix = denseOf(hamiltonian.open(plan, hamiltonian.reference(plan.total)));
    const sorted = (values) => values.toSorted((a, b) => a - b);
    expect(sorted(coordinates.map((coordinate) => split.diagonal(plan, coordinate)))).toEqual(
      sorted(matrix.map((row, j) => row[j])).map((value) => expect.closeTo(value, 9)),
    );
  }
});
