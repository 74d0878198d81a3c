// The columns of a summary that the user names: swept parameters and expectation values. None may replace another.

import { sweptTableOf } from "../config/keys.ts";
import { freeColumn } from "./named-means.ts";
import type { Result } from "./result.ts";

/** What a summary, or a figure of it, may have of its own. The list is fixed, so that a column keeps its name as points are added. */
const OWN_COLUMNS = new Set(
  `point failure skipped task partial curve converged stopReason limitedBy searched degeneracy up down conserved momentum irrep spinFlip basis
  energy energyPerSite errorEstimate pt2Energy extrapolatedEnergy extrapolationError twistAveragedEnergy
  gap chargeGap twoParticleGap pairBinding spinGap totalSpin referenceWeight doubleOccupancy staggeredSzSz
  kineticEnergy interactionEnergy potentialEnergy`.split(/\s+/),
);

const isOwnColumn = (name: string): boolean => OWN_COLUMNS.has(name) || /^level\d+$/.test(name);

export const isParameter = (swept: string): boolean => sweptTableOf(swept) === undefined;

/** The same values, with each parameter whose name `isTaken` under parameters.NAME. */
export const withFreeNames = <Values extends object>(values: Values, isTaken = isOwnColumn): Values =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      isParameter(name) && isTaken(name) ? `parameters.${name}` : name,
      value,
    ]),
  ) as Values;

/** The real part, 0, or the imaginary part, 1, of one expectation value. */
export interface ExpectationColumn {
  column: string;
  name: string;
  part: number;
}

/** NAME, or NAME.re and NAME.im if it is complex in any result. A name that is taken becomes expectations.NAME. */
export function expectationColumns(
  entries: { values: object; result: Result | null }[],
): ExpectationColumn[] {
  const isComplex = new Map<string, boolean>();
  for (const { result } of entries)
    for (const [name, mean] of Object.entries(result?.expectations ?? {}))
      isComplex.set(name, isComplex.get(name) || Array.isArray(mean));
  const taken = new Set(Object.keys(entries[0]?.values ?? {}));
  return [...isComplex].flatMap(([name, hasTwo]) =>
    (hasTwo ? [`${name}.re`, `${name}.im`] : [name]).map((wanted, part) => {
      const column = freeColumn(wanted, (own) => isOwnColumn(own) || taken.has(own));
      taken.add(column);
      return { column, name, part };
    }),
  );
}

export const expectationCells = (
  { expectations }: Result,
  columns: ExpectationColumn[],
): Record<string, number> =>
  Object.fromEntries(
    columns
      .filter(({ name }) => expectations && Object.hasOwn(expectations, name))
      .map(({ column, name, part }) => [column, [expectations?.[name] ?? []].flat()[part] ?? 0]),
  );
