// Run by a launcher: fetches rows through short buffers, and prints how they differ from those of the whole vector.

import { RowReader, RowSource } from "../../dist/hamiltonians/bases/site/source-rows.js";
import { ownRowsOf } from "../../dist/hamiltonians/states/site-part.js";
import { partOf } from "../../dist/solvers/matrices/split.js";
import { MpiRanks } from "../../dist/solvers/runtime/mpi/mpi-ranks.js";
import { mostOver, sumOver } from "../../dist/solvers/runtime/ranks.js";
import { understand } from "../../dist/src/config/understand.js";
import { loadProblem } from "../../dist/src/problems/load-problem.js";

const { models, bufferLength } = JSON.parse(process.argv[2]);
const ranks = await MpiRanks.join();
let [distance, rows, mostSent] = [0, 0, 0];
const exchange = ranks.exchange.bind(ranks);
ranks.exchange = (sent, received) => {
  mostSent = Math.max(
    mostSent,
    sent.counts.reduce((sum, count) => sum + count),
  );
  exchange(sent, received);
};
for (const model of models) {
  const { sectors } = await loadProblem(understand({ model: { ...model, basis: "site" } }));
  for (const { open } of sectors.slice(0, 4)) {
    const whole = open();
    const [{ basis }, { layout }] = [partOf(whole, ranks), whole.basis];
    const values = new Float64Array(whole.dimension).map((_, j) => Math.sin(j * j + 1));
    const source = new RowSource(
      { basis, vector: ownRowsOf(whole.basis, basis, values) },
      ranks,
      bufferLength,
    );
    const [known, found] = [new RowReader(layout), new RowReader(basis.layout)];
    // All ranks ask for the first strings, which lie on one.
    const stringsOf = (a) => [a % 7, (37 * a + 11) % layout.up.size];
    for (const batch of source.batches(basis.layout, { stringsOf })) {
      for (const up of [...batch.targets].flatMap(stringsOf)) {
        known.read(up, { values, crossAt: null });
        found.read(up, batch);
        for (const key of ["real", "imaginary"])
          distance = Math.max(distance, ...known[key].map((value, d) => Math.abs(value - found[key][d])));
        rows++;
      }
    }
  }
}
const report = {
  distance: mostOver(ranks, distance),
  mostSent: mostOver(ranks, mostSent),
  rows: sumOver(ranks, [rows])[0],
};
if (ranks.rank === 0) console.log(JSON.stringify(report));
ranks.finish();
