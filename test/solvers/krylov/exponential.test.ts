import { expect, test } from "vitest";
import { KrylovExponential } from "../../../solvers/krylov/exponential.ts";
import { ThreadedSpace } from "../../../solvers/krylov/vectors/threaded-space.ts";
import { withTeam } from "../../../solvers/runtime/team.ts";
import { uniformNumbers } from "../../support/dense.ts";

const [size, count, rate] = [300, 30, 1e-7];
const levels = Array.from({ length: size }, uniformNumbers(1)).map((value) => 50 + 4 * value);

test.each([
  ["a real start", 1, true],
  ["two real vectors", 1, false],
  ["a complex vector", 2, false],
])("from %s the error keeps within its bound, which is not far above it", (_, components, isReal) =>
  withTeam(1, async (team) => {
    const space = new ThreadedSpace(team, 1 + count, 2 * size);
    space.resize(size, components);
    const placeOf = (slot, j, part) =>
      components === 1 ? [space.local(slot + part), j] : [space.local(slot), 2 * j + part];
    const start = levels.map((_, j) =>
      (isReal ? [1, 0] : [Math.cos(j), Math.sin(j)]).map((part) => part / Math.sqrt(size)),
    );
    for (const [j, parts] of start.entries())
      for (const [part, value] of parts.entries()) {
        const [vector, at] = placeOf(1, j, part);
        vector[at] = value;
      }
    const multiply = async (from, to) => {
      space.local(to).set(space.local(from).map((value, at) => value * levels[Math.floor(at / components)]));
      return true;
    };
    const exponential = await KrylovExponential.of(
      space,
      { multiply },
      { first: 1, count, isReal, wished: 100, rate },
    );
    const errorAt = async (time) => {
      const slot = await exponential.vectorAt(time);
      const errors = start.flatMap(([re, im], j) => {
        const [cos, sin] = [Math.cos(levels[j] * time), Math.sin(levels[j] * time)];
        return [cos * re + sin * im, cos * im - sin * re].map((known, part) => {
          const [vector, at] = placeOf(slot, j, part);
          return vector[at] - known;
        });
      });
      return Math.hypot(...errors);
    };
    const { reach } = exponential;
    for (const time of [reach / 3, reach]) expect(await errorAt(time)).toBeLessThan(rate * time);
    expect(await errorAt(1.3 * reach)).toBeGreaterThan(rate * reach);
    space.release();
  }),
);
