// Reads the columns of a batch on dense storage, where every coordinate is stored under its index.
import { Column, type Entries, type Operator } from "../../matrices/operator.ts";
import type { BatchBuffers, BatchJob, BatchReader } from "./batch-job.ts";

/** How other threads get an operator of their own: the job makes an `IndexReader` from the source. */
export interface OperatorOnThreads<Source = unknown> {
  job: Pick<BatchJob<Source>, "url">;
  source: Source;
}

export class IndexReader implements BatchReader {
  readonly lacking = 0;
  readonly own = 0;
  private readonly column: Column;

  constructor(
    operator: Operator,
    private readonly buffers: BatchBuffers,
  ) {
    this.column = new Column(operator);
  }

  read(place: number): Entries {
    const j = this.buffers.picked[place];
    const column = this.column.load(j);
    const { rows, values } = column;
    for (let e = column.count - 1; e >= 0; e--) {
      if (rows[e] !== j) continue;
      rows[e] = rows[--column.count];
      values[e] = values[column.count];
    }
    return column;
  }

  listLacking(_: number, __: BatchBuffers, at: number): number {
    return at;
  }
}
