import { expect, test } from "vitest";
import { info, solve } from "../../../../src/index.ts";
import { saved } from "../../../support/command.ts";

function chain(sign) {
  const lines = Array.from({ length: 30 }, (_, j) => [
    `${j + 1} ${j + 1} ${sign * (j + 1)}`,
    ...(j > 0 ? [`${j + 1} ${j} ${sign * 2}`] : []),
  ]).flat();
  return {
    matrix: saved(
      `%%MatrixMarket matrix coordinate real symmetric\n30 30 ${lines.length}\n${lines.join("\n")}\n`,
    ),
  };
}

const ENERGIES =
  /^(energy|energies|correction|(pt2|exact|extrapolated|projected|leadingProjected|reference|working)Energy)$/;

/** Without what differs between two runs. */
const comparable = (value, sign) =>
  JSON.parse(JSON.stringify(value), (key, own) => {
    if (/^(input|memory|seconds|remainingSeconds)$/.test(key)) return undefined;
    if (!ENERGIES.test(key) || own === null) return own;
    return Array.isArray(own) ? own.map((energy) => sign * energy) : sign * own + 0;
  });

test.each([{ states: 2 }, { states: 2, maxStored: 6 }, { method: "gcd-grad-ls" }])(
  "with %j, the largest of H is the lowest of -H with every energy negated, and nothing else",
  async (solver) => {
    const output = { measures: solver.method !== undefined };
    const all = async (config) => {
      const progress = [];
      return {
        result: await solve(config, { onProgress: (own) => progress.push(own) }),
        progress: progress[0],
        info: await info(config),
      };
    };
    const largest = await all({ model: chain(1), solver: { ...solver, which: "largest" }, output });
    expect(comparable(largest, 1)).toEqual(comparable(await all({ model: chain(-1), solver, output }), -1));
    expect(largest.result.energy).toBeGreaterThan(30);
  },
);
