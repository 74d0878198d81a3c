// Lower bounds on the levels of a stored matrix, from a selection of its rows.
//
// An entry h between a row inside and one outside is at least -|h| on each of the two. So H is at least the selection,
// with those sizes taken off its diagonal, beside Gershgorin's discs of the rows outside.
import { searchOn } from "../krylov/one-operator.ts";
import { Column, type Operator } from "../matrices/operator.ts";
import { structureOf } from "../matrices/structure.ts";
import type { Restricted } from "../matrices/transforms.ts";
import type { FloorRequest, Resources } from "./selection.ts";

export const lowestDisc = (whole: Operator, places?: Int32Array): number =>
  structureOf(whole).discFloors.reduce(
    (lowest, floor, j) => (places && places[j] >= 0 ? lowest : Math.min(lowest, floor)),
    Infinity,
  );

function lowered(whole: Operator, selection: Restricted): Operator {
  const [{ indices, places, dimension }, column] = [selection, new Column(whole)];
  const cuts = Float64Array.from(indices, (j) => {
    const { rows, values, count } = column.load(j);
    let sum = 0;
    for (let e = 0; e < count; e++) if (places[rows[e]] < 0) sum += Math.abs(values[e]);
    return sum;
  });
  return {
    dimension,
    maxColumnEntries: selection.maxColumnEntries + 1,
    isStored: true,
    diagonal: (j) => selection.diagonal(j) - cuts[j],
    column(j, rows, values) {
      const count = selection.column(j, rows, values);
      rows[count] = j;
      values[count] = -cuts[j];
      return count + 1;
    },
  };
}

/** For the lowest `states` levels. A limit leaves them at the lowest disc of all. */
export async function gershgorinFloors(
  whole: Operator,
  selection: Restricted,
  { memory, ...request }: FloorRequest,
  { team, monitor }: Resources,
): Promise<number[]> {
  const [outside, overall] = [lowestDisc(whole, selection.places), lowestDisc(whole)];
  const floors = new Array<number>(request.states).fill(overall);
  if (outside === overall || selection.dimension < request.states) return floors;
  const budget = { team, monitor: monitor.aside(), memory };
  const { search, release } = searchOn(
    lowered(whole, selection),
    { ...request, countDegeneracy: false },
    budget,
  );
  try {
    if ((await search.run()) !== "tolerance") return floors;
    return search
      .lowestStates(request.states)
      .map(({ level }) => Math.max(overall, Math.min(outside, level.floor)));
  } finally {
    release();
  }
}
