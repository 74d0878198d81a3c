import { Random } from "../../../solvers/runtime/random.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { SIGNS } from "../../determinants/excitation-signs.ts";
import { NO_EXCITATION } from "../../determinants/excitations.ts";
import { StringCollector } from "../../determinants/string-table.ts";
import type { Spin } from "../../operators/terms.ts";
import { totalOf } from "../../symmetry/sectors.ts";
import { type EntriesPerColumn, summariseColumns } from "../entries-per-column.ts";
import type { Hamiltonian } from "../hamiltonian.ts";
import { SlaterCondon } from "./slater-condon.ts";

const MAX_SAMPLES = 200;
/** Pairs of excitations that the statistics may look at. */
const EFFORT = 5e7;

function entriesOf({ terms, orbitals }: Hamiltonian, determinant: Determinant): number {
  const { cross, orbitals: n, labels } = terms;
  const crossValue = (up: number, down: number): number =>
    cross?.channelOf ? cross.values[cross.rowAt[up] + cross.channelOf[down]] : 0;
  let count = 1;
  const [ups, downs] = (["up", "down"] as Spin[]).map((spin) => {
    const collector = new StringCollector(orbitals, determinant[spin].length);
    collector.addOrbitals(determinant[spin]);
    const rules = new SlaterCondon(terms, spin, collector.finish().table.data);
    const { excitations } = rules;
    rules.list(0, 0);
    const singles: { pair: number; label: number }[] = [];
    for (let m = 0; m < excitations.count; m++) {
      const [p, q] = [excitations.first[m] >> 16, excitations.first[m] & 0xffff];
      let value = rules.values[m];
      if (excitations.second[m] === NO_EXCITATION) {
        singles.push({ pair: p * n + q, label: labels[p] ^ labels[q] });
        for (const r of labels[p] === labels[q] ? determinant[spin === "up" ? "down" : "up"] : [])
          value +=
            SIGNS[excitations.parity(excitations.first[m])] *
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

/** The nonzero entries in random columns of H, among the determinants of one total symmetry label. */
export function sampledEntries(hamiltonian: Hamiltonian, total: number): EntriesPerColumn {
  const [random, n] = [new Random(1), hamiltonian.orbitalNames.length];
  const samples = Math.max(
    1,
    Math.min(MAX_SAMPLES, EFFORT / (hamiltonian.up * hamiltonian.down * n * n + 1)),
  );
  return summariseColumns(true, (record) => {
    record(entriesOf(hamiltonian, hamiltonian.reference(total)));
    for (let found = 1, tries = 0; found < samples && tries < 50 * samples; tries++) {
      const determinant = { up: random.subset(n, hamiltonian.up), down: random.subset(n, hamiltonian.down) };
      if (totalOf(hamiltonian.orbitals, determinant) !== total) continue;
      record(entriesOf(hamiltonian, determinant));
      found++;
    }
  });
}
