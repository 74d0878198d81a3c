import * as fc from "fast-check";
import { expect, test } from "vitest";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import { hubbardModel } from "../../../hamiltonians/models/hubbard-sites.ts";
import { molecularModel } from "../../../hamiltonians/models/molecule.ts";
import { OperatorSum } from "../../../hamiltonians/operators/operator-sum.ts";
import { readFcidump } from "../../../src/files/fcidump.ts";
import {
  annihilation,
  creation,
  density,
  expectation,
  groundState,
  groundStateOf,
  hopping,
  sumOf,
} from "../../../src/index.ts";
import { eigenvalues } from "../../support/dense.ts";
import { bitCount } from "../../support/fock.ts";
import {
  coefficients,
  conservingLadders,
  operatorOfTerms,
  plainApply,
  spins,
} from "../../support/operators.ts";

const N = 4;
const adjoint = ([coefficient, ...ladders]) => [
  coefficient,
  ...ladders.map(([p, spin, creates]) => [p, spin, !creates]).reverse(),
];
const flipped = ([coefficient, ...ladders]) => [
  coefficient,
  ...ladders.map(([p, spin, creates]) => [p, spin === "up" ? "down" : "up", creates]),
];

function plainSpectrum(terms, up, down) {
  const all = Array.from({ length: 4 ** N }, (_, bits) => bits);
  const basis = all.filter((bits) => bitCount(bits % 2 ** N) === up && bitCount(bits >> N) === down);
  const columns = basis.map((bits) => plainApply(terms, new Map([[bits, 1]]), N));
  return eigenvalues(columns.map((column) => basis.map((bits) => column.get(bits) ?? 0)));
}

const densityPairs = fc.tuple(fc.nat(N - 1), spins, fc.nat(N - 1), spins).map(([p, first, r, second]) => [
  [p, first, true],
  [p, first, false],
  [r, second, true],
  [r, second, false],
]);
const sums = (ladders) =>
  fc.array(fc.tuple(coefficients, ladders), { minLength: 1, maxLength: 14, size: "max" });

test("a sum that a user wrote has the spectrum of its plain matrix, on both storages", async () => {
  const reached = new Set();
  const kinds = fc.oneof(
    fc.tuple(fc.constant("general"), sums(conservingLadders(N, 2))),
    fc.tuple(fc.constant("densities"), sums(fc.oneof(conservingLadders(N, 1), densityPairs))),
  );
  await fc.assert(
    fc.property(
      kinds,
      fc.boolean(),
      fc.integer({ min: 1, max: 3 }),
      fc.nat(3),
      fc.constantFrom("dense", "sparse"),
      async ([kind, drawn], isAlike, up, down, storage) => {
        const written = drawn.map(([coefficient, ladders]) => [coefficient, ...ladders]);
        const hermitian = [...written, ...written.map(adjoint)];
        const terms = isAlike ? [...hermitian, ...hermitian.map(flipped)] : hermitian;
        const [H, exact] = [operatorOfTerms(terms), plainSpectrum(terms, up, down)];
        const { result, state } = await groundStateOf(H, {
          orbitals: N,
          up,
          down,
          solver: { states: 4, storage },
        });
        expect(result.energies).toEqual(exact.slice(0, 4).map((energy) => expect.closeTo(energy, 8)));
        expect(await expectation(H, state)).toBeCloseTo(exact[0], 8);
        reached.add(`${kind} ${result.sector.spinFlip !== null}`);
      },
    ),
    { numRuns: 80 },
  );
  expect(reached.size).toBe(4);
});

test("a large sum of general terms iterates to the energy of its own expectation value", async () => {
  const sites = [...Array(8).keys()];
  const pairHop = (i, j) =>
    creation(i, "up").times(creation(i, "down")).times(annihilation(j, "down")).times(annihilation(j, "up"));
  const H = sumOf(
    sites.slice(1).flatMap((i) => [
      hopping(i - 1, i).times(-1),
      density(i)
        .times(density(i - 1))
        .times(0.7),
      pairHop(i, i - 1)
        .plus(pairHop(i - 1, i))
        .times(0.4),
      hopping(i - 1, i, "up")
        .times(density((i + 2) % 8))
        .times(0.3),
    ]),
  );
  const { result, state } = await groundStateOf(H, { orbitals: 8, up: 3, down: 3 });
  expect(result.converged).toBe(true);
  expect(await expectation(H, state)).toBeCloseTo(result.energy, 9);
});

test("the terms of the models give the energies of their tuned products", async () => {
  const lattice = { lattice: [3, 2], up: 2, down: 2, U: 5, tPrime: 0.3 };
  const path = "test/fixtures/psi4/hydroxyl.fcidump";
  for (const [model, { terms }] of [
    [{ ...lattice, basis: "site" }, hubbardModel(lattice)],
    [{ fcidump: path }, molecularModel(await readFcidump(path, { memory: 2 ** 30 })).model],
  ]) {
    const { result, state } = await groundState({ model });
    expect(await expectation(new OperatorSum(terms), state)).toBeCloseTo(result.energy, 9);
  }
});

test("the product is chosen from the terms, and the fingerprint follows every coupling", async () => {
  const [parameters, filling] = [
    { lattice: [4], U: 4 },
    { up: 1, down: 1 },
  ];
  const inBasis = (basis, change) => modelInBasis(hubbardModel({ ...parameters, ...change }), basis);
  const changes = [{}, {}, { U: 5 }, { t: 2 }, { tPrime: 0.1 }, { boundary: "antiperiodic" }];
  for (const [basis, name] of Object.entries({ momentum: "MomentumHamiltonian", site: "SiteHamiltonian" })) {
    const sources = await Promise.all(changes.map((change) => inBasis(basis, change)));
    expect(sources[0].at(filling).constructor.name).toBe(name);
    expect(new Set(sources.map(({ fingerprint }) => fingerprint)).size).toBe(5);
  }
});

test.each([
  [
    creation(0, "up").times(annihilation(1, "up")),
    {},
    /1 c†\(0, up\) c\(1, up\) makes the sum not Hermitian; add its adjoint, 1 c†\(1, up\) c\(0, up\)/,
  ],
  [hopping(0, 4), {}, /c†\(0, up\) c\(4, up\) names the missing orbital 4/],
  [creation(0, "up").times(annihilation(0, "down")), {}, /c\(0, down\) does not conserve the spin Sz/],
  [creation(0, "up").times(creation(0, "down")), {}, /does not conserve the number of electrons/],
  [density(0).times(1e15), {}, /beyond 1e14/],
  [density(0), { orbitals: 0 }, /orbitals = 0/],
  [density(0), { up: 5 }, /up = 5/],
  [density(0), { down: undefined }, /down is missing/],
  [density(0), { tol: 1 }, /tol: unknown key/],
  [density(0, "up"), { sector: { spinFlip: 1 } }, /spinFlip/],
])("a Hamiltonian that cannot be solved is refused by its term (%#)", async (H, changes, message) => {
  await expect(groundStateOf(H, { orbitals: N, up: 1, down: 1, ...changes })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("terms that cancel may break what the basis fixes", async () => {
  const flip = (i) => creation(i, "up").times(annihilation(i, "down"));
  const sx = (i) => flip(i).plus(flip(i).adjoint()).times(0.5);
  const isy = (i) => flip(i).plus(flip(i).adjoint().times(-1)).times(0.5);
  const sz = (i) => density(i, "up").plus(density(i, "down").times(-1)).times(0.5);
  const heisenberg = sumOf([sx(0).times(sx(1)), isy(0).times(isy(1)).times(-1), sz(0).times(sz(1))]);
  expect((await groundStateOf(heisenberg, { orbitals: 2, up: 1, down: 1 })).result.energy).toBeCloseTo(
    -0.75,
    12,
  );
});
