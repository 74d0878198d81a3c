// Run by a launcher: solves each case over the ranks, and prints its result and what the ranks did for it.
import { subscribe } from "node:diagnostics_channel";
import { partOf } from "../../dist/solvers/matrices/split.js";
import { MpiRanks } from "../../dist/solvers/runtime/mpi/mpi-ranks.js";
import { gatherData } from "../../dist/solvers/runtime/ranks.js";
import { TEAM_CHANNEL } from "../../dist/solvers/runtime/team.js";
import { understand } from "../../dist/src/config/understand.js";
import { readLattice } from "../../dist/src/problems/read-lattice.js";
import { execute } from "../../dist/src/tasks/solve/execute.js";

const mpi = await MpiRanks.join();
let [sentBytes, threads] = [0, 0];
subscribe(TEAM_CHANNEL, (times) => {
  threads = times.threads;
});
const ranks = {
  rank: mpi.rank,
  size: mpi.size,
  gather: (values) => mpi.gather(values),
  exchange(sent, received) {
    for (const count of sent.counts) sentBytes += 8 * count;
    mpi.exchange(sent, received);
  },
};

const reports = [];
for (const { config, crossovers, memories, expectations } of JSON.parse(process.argv[2])) {
  sentBytes = 0;
  const solver = { ...config.solver, ...(memories && { memory: memories[mpi.rank] }) };
  const given = expectations && { ...readLattice(understand(config)), expectations };
  const { result, state, methodsUsed } = await execute({ ...config, solver }, { ranks, crossovers, given });
  const isOwnPart = state.vector.length === partOf(state.sector.open(), ranks).dimension;
  const own = { energy: result.energy, held: state.vector.length, isOwnPart, sentBytes, threads };
  reports.push({
    result: { ...result, history: [] },
    methods: [...methodsUsed],
    byRank: gatherData(mpi, own),
  });
}
if (mpi.rank === 0) console.log(JSON.stringify(reports));
mpi.finish();
