import { Random } from "../../../solvers/runtime/random.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { StringCollector } from "../../determinants/string-table.ts";
import type { Spin } from "../../operators/terms.ts";
import { totalOf } from "../../symmetry/sectors.ts";
import { type EntriesPerColumn, summariseColumns } from "../entries-per-column.ts";
import type { Model } from "../hamiltonian.ts";
import { Moves, NO_MOVE, SIGNS } from "./moves.ts";

const MAX_SAMPLES = 200;
/** Pairs of moves that the statistics may look at. */
const EFFORT = 5e7;

function entriesOf({ terms, orbitals }: Model, determinant: Determinant): number {
  const { cross, orbitals: n, labels } = terms;
  const crossValue = (up: number, down: number): number =>
    cross?.channelOf ? cross.values[cross.rowAt[up] + cross.channelOf[down]] : 0;
  let count = 1;
  const [ups, downs] = (["up", "down"] as Spin[]).map((spin) => {
    const collector = new StringCollector(orbitals, determinant[spin].length);
    collector.addOrbitals(determinant[spin]);
    const moves = new Moves(terms, spin, collector.finish().table.data);
    moves.listSingles(0, 0);
    moves.addDoubles(0, 0);
    const singles: { pair: number; label: number }[] = [];
    for (let m = 0; m < moves.count; m++) {
      const [p, q] = [moves.first[m] >> 16, moves.first[m] & 0xffff];
      let value = moves.values[m];
      if (moves.second[m] === NO_MOVE) {
        singles.push({ pair: p * n + q, label: labels[p] ^ labels[q] });
        for (const r of labels[p] === labels[q] ? determinant[spin === "up" ? "down" : "up"] : [])
          value +=
            SIGNS[moves.parity(0, p, q)] *
            (spin === "up" ? crossValue(p * n + q, r * (n + 1)) : crossValue(r * (n + 1), p * n + q));
      }
      if (value !== 0) count++;
    }
    return singles;
  });
  for (const up of cross ? ups : [])
    for (const down of downs) if (up.label === down.label && crossValue(up.pair, down.pair) !== 0) count++;
  return count;
}

/** From random columns. */
export function sampledEntries(model: Model, total: number): EntriesPerColumn {
  const [random, n] = [new Random(1), model.orbitalNames.length];
  const samples = Math.max(1, Math.min(MAX_SAMPLES, EFFORT / (model.up * model.down * n * n + 1)));
  return summariseColumns(true, (tally) => {
    tally(entriesOf(model, model.reference(total)));
    for (let found = 1, tries = 0; found < samples && tries < 50 * samples; tries++) {
      const determinant = { up: random.subset(n, model.up), down: random.subset(n, model.down) };
      if (totalOf(model.orbitals, determinant) !== total) continue;
      tally(entriesOf(model, determinant));
      found++;
    }
  });
}
