// Run by a launcher: prints the largest distance between the product over ranks and that of one process.
import { partOf } from "../../dist/solvers/matrices/split.js";
import { Heap } from "../../dist/solvers/runtime/heap.js";
import { MpiRanks } from "../../dist/solvers/runtime/mpi/mpi-ranks.js";
import { sumOver } from "../../dist/solvers/runtime/ranks.js";
import { sharedArray } from "../../dist/solvers/runtime/shared.js";
import { Team } from "../../dist/solvers/runtime/team.js";
import { understand } from "../../dist/src/config/understand.js";
import { loadProblem } from "../../dist/src/problems/load-problem.js";

const ranks = await MpiRanks.join();
const [alone, team] = [new Team(1), new Team(1 + (ranks.rank % 2), ranks)];
const heaps = [new Heap(), new Heap()];
const PLACES = [
  (type, length) => heaps[0].allocate(type, length),
  (type, length, isImage) => heaps[+isImage].allocate(type, length),
  (type, length) => sharedArray(type, length),
];

function rowsOf(whole, part, vector) {
  const [all, own] = [whole, part].map(({ basis }) => basis.layout.rowStart);
  const out = new Float64Array(part.dimension);
  for (let a = 0; a + 1 < own.length; a++)
    if (own[a + 1] > own[a]) out.set(vector.subarray(all[a], all[a + 1]), own[a]);
  return out;
}

async function imageOf(operator, on, values, place, precision) {
  const type = precision === "rounded" ? Float32Array : Float64Array;
  const [x, y] = [false, true].map((isImage) => place(type, values.length, isImage));
  const product = operator.createProduct(on, precision !== "double");
  x.set(values);
  await product[precision === "rounded" ? "applyToSingles" : "apply"](x, y.fill(Number.NaN));
  product.release();
  return y;
}

const report = { double: 0, single: 0, rounded: 0, missing: 0, split: 0 };
for (const model of JSON.parse(process.argv[2])) {
  const { sectors } = await loadProblem(understand({ model: { ...model, basis: "site" } }));
  for (const [i, { open }] of sectors.slice(0, 6).entries()) {
    const whole = open();
    const part = partOf(whole, ranks);
    const x = new Float64Array(whole.dimension).map((_, j) => Math.sin(j * j + 1));
    const expected = rowsOf(whole, part, await imageOf(whole, alone, x, PLACES[2], "double"));
    for (const precision of ["double", "single", "rounded"]) {
      const y = await imageOf(part, team, rowsOf(whole, part, x), PLACES[i % 3], precision);
      const distance = y.reduce((most, value, j) => Math.max(most, Math.abs(value - expected[j])), 0);
      report[precision] = Math.max(report[precision], ...ranks.gather([distance]).flat());
    }
    report.missing += Math.abs(sumOver(ranks, [part.dimension])[0] - whole.dimension);
    report.split += +ranks.gather([part.dimension]).every(([length]) => length > 0);
  }
}
await Promise.all([alone.close(), team.close()]);
if (ranks.rank === 0) console.log(JSON.stringify(report));
ranks.finish();
