// The penalty on packed words, in its three forms.
import { expect, test } from "vitest";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import { heisenbergModel, tJModel } from "../../../hamiltonians/models/relatives.ts";
import { WordPenalty } from "../../../hamiltonians/spin/word-penalty.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { withTeam } from "../../../solvers/runtime/team.ts";

test.each([
  ["spins", heisenbergModel({ lattice: [8], t: 1 }), { up: 4, down: 4 }],
  ["spins", heisenbergModel({ lattice: [35], t: 1 }), { up: 2, down: 33 }],
  ["a t-J model", tJModel({ lattice: [6], t: 1 }), { up: 2, down: 2 }],
  ["a twisted t-J model", tJModel({ lattice: [5], t: 1, twist: [0.13] }), { up: 1, down: 2 }],
])("on %s the products, stored or not, agree with the columns", async (_, model, filling) => {
  const hamiltonian = (await modelInBasis(model)).at(filling);
  await withTeam(1, async (team) => {
    for (const plan of hamiltonian.sectors({}).slice(0, 6)) {
      const { basis, dimension } = hamiltonian.open(plan, hamiltonian.reference(0));
      const x = sharedArray(Float64Array, dimension);
      for (const j of x.keys()) x[j] = Math.sin(1 + j * j);
      for (const storeBytes of [0, Infinity]) {
        const [penalty, y] = [new WordPenalty(basis, 0.7, storeBytes), sharedArray(Float64Array, dimension)];
        await penalty.productOn(team).add(x, y);
        expect([...y]).toEqual(Array.from(x.keys(), (j) => expect.closeTo(penalty.load(j).dot(x), 10)));
      }
    }
  });
});
