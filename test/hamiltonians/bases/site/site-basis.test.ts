import { expect, test } from "vitest";
import { compacted, readerOf, spanOf } from "../../../../solvers/matrices/named-state.ts";
import { understand } from "../../../../src/config/understand.ts";
import { loadProblem } from "../../../../src/problems/load-problem.ts";

/** In short chunks. With `isSwapped`, each amplitude stands under the determinant's spin flip. */
function shortChunksOf(basis, isSwapped) {
  const x = new Float64Array(basis.dimension).map((_, j) => Math.sin(j * j + 1));
  const state = compacted(basis.name([readerOf(x)]));
  const chunks = state.chunks().flatMap(({ rows, columns, amplitudes: [values] }) =>
    Array.from({ length: Math.ceil(rows.length / 50) }, (_, k) => {
      const cut = (all) => all.subarray(50 * k, 50 * k + 50);
      const [up, down] = isSwapped ? [columns, rows] : [rows, columns];
      return { rows: cut(up), columns: cut(down), amplitudes: [cut(values)] };
    }),
  );
  return { state, chunks };
}

test.for([
  [{ up: 4, down: 4, boundary: "open" }, false],
  [{ up: 4, down: 4, boundary: "open" }, true],
  [{ up: 5, down: 2, lattice: [12], twist: [0.1] }, false],
])("a rank of %j reads only the chunks that may hold its rows (swapped: %s)", async ([model, isSwapped]) => {
  const { sectors } = await loadProblem(
    understand({ model: { lattice: [9], U: 4, basis: "site", ...model } }),
  );
  let skipped = 0;
  for (let rank = 0; rank < 3; rank++) {
    const whole = sectors[0].open();
    const { state, chunks } = shortChunksOf(whole.basis, isSwapped);
    const { basis } = new whole.constructor(
      whole.tables,
      whole.basis.space,
      whole.basis.sector,
      false,
      undefined,
      { rank, size: 3 },
    );
    const filled = (chosen) => {
      const out = new Float64Array(basis.dimension);
      basis.fill({ ...state, chunks: chosen }, 0, out);
      return out;
    };
    const few = filled((isWanted) => {
      const wanted = chunks.filter(({ rows, columns }) => isWanted(spanOf(rows, columns)));
      skipped += chunks.length - wanted.length;
      return wanted;
    });
    expect(few).toEqual(filled(() => chunks));
    expect([few.length > 0, few.includes(0)]).toEqual([true, false]);
  }
  expect(skipped).toBeGreaterThan(10);
});
