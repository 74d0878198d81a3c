// How a result names the fillings of a sector, by only what H conserves.
import type { Filling } from "../../hamiltonians/determinants/determinant.ts";
import { FillingSteps } from "../../hamiltonians/models/local-space.ts";
import type { SectorLabels } from "../../hamiltonians/symmetry/sectors.ts";
import type { GivenModel } from "./given-model.ts";

type FillingLabels = Pick<SectorLabels, "up" | "down" | "conserved">;

/** Each is so many up electrons, plus so many down. */
const QUANTITIES = [
  ["N", 1, 1],
  ["2Sz", 1, -1],
  ["up", 1, 0],
  ["down", 0, 1],
] as const;

const periodOf = ({ steps = [] }: GivenModel, up: number, down: number): number =>
  FillingSteps.of(steps).periodOf(up, down);

/** Null for a number that H does not conserve. */
export const conservedCounts = (
  given: GivenModel,
  { up, down }: Filling,
): Record<keyof Filling, number | null> => ({
  up: periodOf(given, 1, 0) === 0 ? up : null,
  down: periodOf(given, 0, 1) === 0 ? down : null,
});

function inWords(name: string, value: number, period: number): string {
  if (period === 0) return name === "2Sz" ? `Sz = ${value / 2}` : `${name} = ${value}`;
  const rest = ((value % period) + period) % period;
  return period === 2 ? `${name} ${rest ? "odd" : "even"}` : `${name} = ${rest} mod ${period}`;
}

/** For each of the model's fillings: the fewest conserved quantities that tell its class from the others. */
function classNames(given: GivenModel): string[] {
  const { fillings } = given;
  const byPeriod = QUANTITIES.map(([name, up, down]) => ({
    name,
    up,
    down,
    period: periodOf(given, up, down),
  }));
  let names = fillings.map((): string[] => []);
  const distinct = (lists: string[][]): number => new Set(lists.map(String)).size;
  for (const { name, up, down, period } of byPeriod.toSorted((a, b) => a.period - b.period)) {
    const longer = fillings.map((own, i) => [
      ...names[i],
      inWords(name, up * own.up + down * own.down, period),
    ]);
    if (distinct(longer) > distinct(names)) names = longer;
  }
  const areEnough = distinct(names) === fillings.length;
  return fillings.map(({ up, down }, i) => (areEnough ? names[i].join(", ") : `joined to ${up}+${down}`));
}

/** For each of the model's fillings. */
export function fillingLabelsOf(given: GivenModel): FillingLabels[] {
  if (!given.steps?.length) return given.fillings.map(({ up, down }) => ({ up, down }));
  return classNames(given).map((conserved) => ({ conserved }));
}
