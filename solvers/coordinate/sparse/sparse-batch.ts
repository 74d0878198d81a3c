// The columns of multi-coordinate descent on a sparse state.
import { TICKET } from "../../matrices/keyed-operator.ts";
import { sharedArray } from "../../runtime/shared.ts";
import type { Team } from "../../runtime/team.ts";
import { BatchColumns, type Origin } from "../multi/batch-columns.ts";
import { isOnThreads, KeyedReader, type TicketWriter } from "./keyed-reader.ts";
import type { SparseState } from "./sparse-state.ts";

/** An operator that only the main thread has gets plain keys for tickets. */
export function sparseBatch(state: SparseState, batch: number, team: Team): BatchColumns {
  const { operator, keyRows, keyColumns } = state;
  const tickets = sharedArray(Int32Array, TICKET * batch);
  const shared = isOnThreads(operator) ? operator : null;
  const source = { tables: shared?.tables, keys: state.table.shared, tickets };
  const writer: TicketWriter = shared?.writer ?? {
    write: (own, at, out) => operator.offDiagonal(own[at], own[at + 1], out),
  };
  const origin: Origin = {
    store: state,
    others: shared ? { job: shared.job, source } : undefined,
    readerFor: () => new KeyedReader(source, 0, writer),
    prepare(j, place, first) {
      if (shared)
        return shared.issueTicket(keyRows[j], keyColumns[j], tickets, TICKET * place, place === first);
      tickets.set([keyRows[j], keyColumns[j]], TICKET * place);
      return true;
    },
  };
  return new BatchColumns(state, origin, batch, team);
}
