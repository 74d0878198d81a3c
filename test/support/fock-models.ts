// Small random models of each kind: a config's [model], beside its H written out anew. It shares no code with the product.
import * as fc from "fast-check";
import { range } from "./draws.ts";
import { FockSpace } from "./fock.ts";

// An operator is a list of monomials, and a factor is a number or [re, im].
const one = (orbital, spin, creates) => [
  { coefficient: 1, imaginary: 0, ladders: [{ orbital, spin, creates }] },
];
export const c = (site, spin) => one(site, spin, false);
export const cdag = (site, spin) => one(site, spin, true);
export const times = (factor, ...operators) =>
  operators.reduce(
    (left, right) =>
      left.flatMap((a) =>
        right.map((b) => ({
          coefficient: a.coefficient * b.coefficient - a.imaginary * b.imaginary,
          imaginary: a.coefficient * b.imaginary + a.imaginary * b.coefficient,
          ladders: [...a.ladders, ...b.ladders],
        })),
      ),
    [{ coefficient: factor[0] ?? factor, imaginary: factor[1] ?? 0, ladders: [] }],
  );
export const plusAdjoint = (terms) =>
  terms.flatMap((term) => [
    term,
    {
      coefficient: term.coefficient,
      imaginary: -term.imaginary,
      ladders: term.ladders.map((own) => ({ ...own, creates: !own.creates })).reverse(),
    },
  ]);
const SPINS = ["up", "down"];
export const n = (i, spin = undefined) =>
  (spin ? [spin] : SPINS).flatMap((own) => times(1, cdag(i, own), c(i, own)));
export const Sx = (i) => plusAdjoint(times(0.5, cdag(i, "up"), c(i, "down")));
export const Sy = (i) => plusAdjoint(times([0, -0.5], cdag(i, "up"), c(i, "down")));
export const Sz = (i) => [...times(0.5, n(i, "up")), ...times(-0.5, n(i, "down"))];
export const SS = (i, j) => [Sx, Sy, Sz].flatMap((S) => times(1, S(i), S(j)));
export const hop = (factor, from, to) =>
  plusAdjoint(SPINS.flatMap((spin) => times(factor, cdag(to, spin), c(from, spin))));

/** Terms between two sites, as text and as monomials, with what they break: "Sz", "N" or both. */
const EXTRAS = {
  ising: ["Sz(A)*Sz(B)", (a, b) => times(1, Sz(a), Sz(b))],
  dm: ["Sx(A)*Sy(B) - Sy(A)*Sx(B)", (a, b) => [...times(1, Sx(a), Sy(b)), ...times(-1, Sy(a), Sx(b))]],
  kitaev: ["Sx(A)*Sx(B)", (a, b) => times(1, Sx(a), Sx(b)), "Sz"],
  gamma: ["Sy(A)*Sz(B)", (a, b) => times(1, Sy(a), Sz(b)), "Sz"],
  rashba: [
    "X + hc(X)".replaceAll("X", "cdag(B,up)*c(A,down) - cdag(B,down)*c(A,up)"),
    (a, b) =>
      plusAdjoint([...times(1, cdag(b, "up"), c(a, "down")), ...times(-1, cdag(b, "down"), c(a, "up"))]),
    "Sz",
  ],
  singlet: [
    "X + hc(X)".replaceAll("X", "c(A,down)*c(B,up) - c(A,up)*c(B,down)"),
    (a, b) => plusAdjoint([...times(1, c(a, "down"), c(b, "up")), ...times(-1, c(a, "up"), c(b, "down"))]),
    "N",
  ],
  triplet: [
    "X + hc(X)".replaceAll("X", "c(A,up)*c(B,up)"),
    (a, b) => plusAdjoint(times(1, c(a, "up"), c(b, "up"))),
    "N Sz",
  ],
};

/** Zero and one are likely, since they bring degeneracy. */
const coupling = fc.oneof(
  { weight: 1, arbitrary: fc.constantFrom(1, 0) },
  { weight: 3, arbitrary: fc.noBias(fc.integer({ min: -20, max: 20 })).map((value) => (value + 0.5) / 10) },
);
const nonzero = coupling.map((value) => value || 0.7);
const sometimes = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary);

/** For each family: its least and most cells, the extras that it may have, and those of which it has one. */
const FAMILIES = {
  heisenberg: [2, 7, ["ising", "dm", "kitaev", "gamma"]],
  "t-J": [2, 5, ["ising", "dm", "rashba", "singlet"]],
  kondo: [2, 3, ["ising", "kitaev"]],
  "spin-orbit": [2, 4, ["ising", "kitaev", "gamma"], ["rashba"]],
  pairing: [2, 4, ["ising", "dm"], ["singlet", "triplet"]],
  spinless: [3, 8, []],
};
export const FAMILY_NAMES = Object.keys(FAMILIES);

/** Each c† on the site takes the phase, and each c its opposite. */
function twisted(term, site, phase) {
  const angle = term.ladders.reduce(
    (sum, own) => sum + (own.orbital !== site ? 0 : own.creates ? phase : -phase),
    0,
  );
  return times([Math.cos(angle), Math.sin(angle)], [term]);
}

function written(family, cells, { isOpen, t, J, U, V, mu, twist, field, extras, openness, place }) {
  const width = family === "kondo" ? 2 : 1;
  const sites = range(width * cells);
  const occupancy = { heisenberg: "spin", "t-J": "single" }[family] ?? "any";
  const occupancies = sites.map((i) => (i % width === 1 ? "spin" : occupancy));
  const bonds = range(isOpen ? cells - 1 : cells).map((x) => [width * x, width * ((x + 1) % cells)]);
  const onBonds = (termsOf) => bonds.flatMap(([a, b]) => termsOf(a, b));
  const model = { lattice: [cells], ...(isOpen && { boundary: "open" }) };
  const [terms, texts] = [[], []];
  const add = (keys, ...operators) => {
    Object.assign(model, keys);
    terms.push(...operators.flat());
  };
  const turns = !isOpen && family !== "heisenberg" ? (twist ?? 0) : 0;
  const phase = (b) => (b === 0 ? TWIST_SIGN * 2 * Math.PI * turns : 0);
  const hops = onBonds((a, b) => hop([-t * Math.cos(phase(b)), -t * Math.sin(phase(b))], a, b));
  const doubles = sites.flatMap((i) => times(U, n(i, "up"), n(i, "down")));
  if (turns) add({ twist: [turns] });
  if (family === "heisenberg")
    add(
      { kind: family, J },
      onBonds((a, b) => times(J, SS(a, b))),
    );
  else if (family === "t-J")
    add(
      { kind: family, t, J },
      hops,
      onBonds((a, b) => [...times(J, SS(a, b)), ...times(-J / 4, n(a), n(b))]),
    );
  else if (family === "kondo") {
    const unitCell = { vectors: [[1]], positions: [[0], [0]], hoppings: [{ from: 0, to: 0, cell: [1], t }] };
    add(
      { unitCell, localSpins: [1], U },
      hops,
      doubles,
      ...range(cells).map((x) => times(J, SS(2 * x, 2 * x + 1))),
    );
    texts.push(`${J}*SS([0,0],[0,1])`);
  } else
    add(
      { t, U, V },
      hops,
      doubles,
      onBonds((a, b) => times(V, n(a), n(b))),
    );
  let broken = field?.[0] || field?.[1] ? "Sz" : "";
  if (field)
    add({ field }, ...[Sx, Sy, Sz].map((S, axis) => sites.flatMap((i) => times(-field[axis], S(i)))));
  for (const [name, size] of extras) {
    const [text, termsOf, breaks = ""] = EXTRAS[name];
    // Round a ring of two, the odd terms of the two bonds cancel. H then conserves more than is taken here.
    texts.push(`${size}*(${text.replaceAll("A", "[0]").replaceAll("B", "[1]")})`);
    add(
      {},
      times(
        size,
        onBonds((a, b) => termsOf(a, b).flatMap((term) => twisted(term, b, phase(b)))),
      ),
    );
    broken += ` ${breaks}`;
  }
  if (texts.length > 0) add({ terms: texts });
  const counts = range(sites.length + 1);
  const spinCount = occupancies.filter((own) => own === "spin").length;
  const most = sites.length + occupancies.filter((own) => own === "any").length;
  const possible = counts
    .flatMap((up) => (family === "spinless" ? [0] : counts).map((down) => ({ up, down })))
    .filter(({ up, down }) => up + down >= spinCount && up + down <= most);
  const { up, down } = possible[place % possible.length];
  let fillings = possible;
  if (family === "spinless" || (openness === 0 && broken.trim() === "")) {
    add({ up, down });
    fillings = [{ up, down }];
  } else if (family !== "heisenberg" && !broken.includes("N") && (openness < 2 || family === "kondo")) {
    add({ electrons: up + down, terms: texts });
    fillings = possible.filter((own) => own.up + own.down === up + down);
  } else if (family !== "heisenberg") add({ chemicalPotential: mu }, ...sites.map((i) => times(-mu, n(i))));
  return { model, occupancies, fillings, terms };
}

/** A hop that crosses the boundary forwards has this sign in its phase. */
const TWIST_SIGN = -1;

/**
 * `{ model, occupancies, fillings, terms }` on a ring or an open chain, where `fillings` are all that the model leaves open.
 * The families are "heisenberg", "t-J", "kondo", "spin-orbit", "pairing" and "spinless".
 */
export function randomModels(family, maxCells = FAMILIES[family][1]) {
  const [minCells, , optional, needed] = FAMILIES[family];
  const sized = (names) => fc.tuple(fc.constantFrom(...names), nonzero);
  const extras = fc
    .tuple(...(needed ? [sized(needed)] : []), ...(optional.length > 0 ? [sometimes(sized(optional))] : []))
    .map((drawn) => drawn.filter(Boolean));
  const alongZ = coupling.map((z) => [0, 0, z]);
  const drawn = fc.record({
    isOpen: fc.constantFrom(false, false, true),
    ...Object.fromEntries(["t", "J", "U", "V", "mu"].map((key) => [key, coupling])),
    twist: sometimes(fc.constantFrom(0.5, 0.25, 0.13)),
    field:
      family === "spinless"
        ? fc.constant(undefined)
        : sometimes(fc.oneof(alongZ, fc.tuple(coupling, coupling, coupling))),
    extras,
    openness: fc.nat(2),
    place: fc.noBias(fc.nat(1000)),
  });
  return fc
    .tuple(fc.noBias(fc.integer({ min: minCells, max: maxCells })), drawn)
    .map(([cells, own]) => written(family, cells, own));
}

/** For one of `randomModels`: its space, and all its levels. */
export function denseAnswer({ occupancies, fillings, terms }) {
  const space = new FockSpace(occupancies, fillings);
  return { space, levels: space.levels(terms) };
}
