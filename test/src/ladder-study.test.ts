// The study of a ladder in docs/studies.md.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readConfig, solve } from "../../src/index.ts";

const [HUBBARD, T_J] = ["hubbard", "t-j"].map((name) => readConfig(`configs/ladder-${name}.toml`));
const PAGE = readFileSync("docs/studies.md", "utf8").replace(/ +/g, " ").replaceAll("−", "-");

const energyOf = async (model) => (await solve({ model, solver: { threads: 1 } })).energy;

/** -(t² / U) times each hop from k to i over a site j that holds the other spin, which may be exchanged. */
function threeSiteTerms() {
  const sites = [...Array(10).keys()];
  const [x, y] = [(site) => site % 5, (site) => Math.floor(site / 5)];
  const near = (j) => sites.filter((i) => Math.abs(x(i) - x(j)) + Math.abs(y(i) - y(j)) === 1);
  const singlet = (a, b) => `(c(${a},up)*c(${b},down) - c(${a},down)*c(${b},up))`;
  return sites.flatMap((j) =>
    near(j).flatMap((i) =>
      near(j).flatMap((k) => (i === k ? [] : `-hc(${singlet(i, j)})*${singlet(k, j)}/u`)),
    ),
  );
}

test("the ladder's tables hold what its configs give", { tags: "slow" }, async () => {
  const { lattice, boundary } = HUBBARD.model;
  const spins = await energyOf({ kind: "heisenberg", lattice, boundary });
  expect(PAGE).toContain(spins.toFixed(6));
  expect(T_J.sweep).toEqual({ electrons: [10, 8], u: HUBBARD.sweep.U });
  for (const U of HUBBARD.sweep.U) {
    const hubbard = (electrons) => energyOf({ ...HUBBARD.model, U, electrons });
    const tJ = (keys) => energyOf({ ...T_J.model, parameters: { u: U }, ...keys });
    const [half, limit] = [await hubbard(10), await tJ({ electrons: 10 })];
    expect(limit).toBeCloseTo((4 / U) * (spins - 13 / 4), 8);
    const doped = [
      await hubbard(8),
      await tJ({ electrons: 8 }),
      await tJ({ electrons: 8, up: 4, terms: threeSiteTerms() }),
    ];
    const rows = [
      [half, limit, half - limit],
      [doped[0], doped[1], doped[0] - doped[1], doped[0] - doped[2]],
    ];
    for (const row of rows)
      expect(PAGE).toContain(`| ${[U, ...row.map((value) => value.toFixed(6))].join(" | ")} |`);
  }
});
