// Reads the columns of a batch on sparse storage. Only the main thread numbers strings and adds keys, between the
// orders, so the others just read its tables.
import { type KeyedEntries, type KeyedOperator, RUN, TICKET } from "../../matrices/keyed-operator.ts";
import type { Entries } from "../../matrices/operator.ts";
import type { BatchBuffers, BatchJob, BatchReader } from "../multi/batch-job.ts";
import { type KeyedColumn, KeyFinder, type SharedKeys } from "./key-finder.ts";

export interface KeyedReading<Tables> {
  tables: Tables;
  keys: SharedKeys;
  tickets: Int32Array;
}

/** A keyed operator whose columns any thread can write, from its `tables` and a ticket. */
export interface ColumnsOnThreads<Tables = unknown> {
  readonly job: Pick<BatchJob<KeyedReading<Tables>>, "url">;
  readonly tables: Tables;
  readonly writer: TicketWriter;
  /** Tickets hold until the next that `isFirst`. Gives false if no more can hold at once. */
  issueTicket(row: number, column: number, tickets: Int32Array, at: number, isFirst: boolean): boolean;
}

export interface TicketWriter {
  write(tickets: Int32Array, at: number, out: KeyedEntries): void;
}

export const isOnThreads = (operator: KeyedOperator): operator is KeyedOperator & ColumnsOnThreads =>
  "issueTicket" in operator;

export class KeyedReader implements BatchReader {
  lacking = 0;
  own = 0;
  private readonly finder: KeyFinder;
  private readonly column: KeyedColumn;

  constructor(
    private readonly source: KeyedReading<unknown>,
    thread: number,
    private readonly writer: TicketWriter,
  ) {
    this.finder = new KeyFinder(source.keys, thread);
    this.column = this.finder.columnAt(thread);
  }

  read(place: number): Entries {
    const { column } = this;
    this.writer.write(this.source.tickets, TICKET * place, column.keyed);
    this.finder.lookUp(column);
    this.lacking = column.keyed.count - column.count;
    this.own = column.keyed.own;
    return column;
  }

  listLacking(cut: number, out: BatchBuffers, from: number): number {
    const { runs, runCount, columns, values } = this.column.keyed;
    let end = from;
    for (let at = 0; at < RUN * runCount; at += RUN) {
      for (let i = 0, length = runs[at + 3]; i < length; i++) {
        const value = values[runs[at + 2] + i];
        if (!(Math.abs(value) > cut) || this.finder.find(runs[at] >> 1, columns[runs[at + 1] + i]) >= 0)
          continue;
        out.rows[end] = runs[at] >> 1;
        out.keyColumns[end] = columns[runs[at + 1] + i];
        out.values[end++] = runs[at] & 1 ? -value : value;
      }
    }
    return end;
  }
}
