// The variational space of selected CI in one symmetry sector: determinants, grouped by their up strings.

import type { Product } from "../../../solvers/matrices/operator.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { type CandidateStore, countOf } from "../../../solvers/selected-ci/candidates.ts";
import type {
  Pt2Correction,
  Resources,
  SelectedVectors,
  Selection,
  SelectionPassRequest,
} from "../../../solvers/selected-ci/selection.ts";
import { DeterminantList } from "../../bases/labelled/determinant-list.ts";
import { LabelledBasis } from "../../bases/labelled/labelled-basis.ts";
import type { Layout } from "../../bases/labelled/layout.ts";
import { SHARED } from "../../determinants/allocator.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { type StringTable, tableBytesPerString } from "../../determinants/string-table.ts";
import type { Spin } from "../../operators/terms.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import { bySpin, type TermTables, termTables } from "../general/diagonal.ts";
import {
  closeCounts,
  emptyMatrices,
  emptyStarts,
  job as matrixJob,
  STRINGS_PER_TASK,
  type StringMatrices,
} from "../general/string-matrices.ts";
import { TabulatedHamiltonian } from "../general/tabulated-hamiltonian.ts";
import type { Hamiltonian } from "../hamiltonian.ts";
import { Sector } from "../sector.ts";
import { rowProduct } from "./row-product.ts";
import { selectionPass } from "./selection-pass.ts";

/** A sector of a model, and the determinant whose coordinate is its start. */
export interface Place {
  hamiltonian: Hamiltonian;
  plan: SectorPlan;
  reference: Determinant;
}

export const emptyList = ({ hamiltonian, plan }: Place, room: number): DeterminantList =>
  new DeterminantList(
    hamiltonian.orbitals,
    hamiltonian,
    plan,
    room,
    hamiltonian.terms.up === hamiltonian.terms.down,
  );

class SelectedHamiltonian extends TabulatedHamiltonian {
  matrices: Record<Spin, StringMatrices> | null = null;

  product(layout: Layout, team: Team): Product {
    return rowProduct(
      { ...this.tables, matrices: this.matrices as Record<Spin, StringMatrices> },
      layout,
      team,
    );
  }
}

/** Counts into starts, or fills the matrices. Gives false if a limit cut it short. */
async function writeMatrices(
  { terms, strings }: TermTables,
  { upImages, downImages }: Layout,
  matrices: Record<Spin, StringMatrices>,
  isCounting: boolean,
  team: Team,
  abandon?: () => boolean,
): Promise<boolean> {
  for (const spin of matrices.up === matrices.down ? (["up"] as const) : (["up", "down"] as const)) {
    const loadedJob = team.load(matrixJob, {
      terms,
      spin,
      strings: strings[spin],
      images: spin === "up" ? upImages : downImages,
      matrices: matrices[spin],
      isCounting,
    });
    const finished = await loadedJob.run(null, Math.ceil(strings[spin].size / STRINGS_PER_TASK), abandon);
    loadedJob.release();
    if (!finished) return false;
  }
  return true;
}

export class SelectedSector implements Selection {
  readonly operator: Sector;
  readonly bytes: number;
  readonly openBytes: number;
  readonly candidateWords: number;
  private readonly hamiltonian: SelectedHamiltonian;

  /** Null if `abandon` cut it short. The list then holds indices of the selection's strings. */
  static async of(
    place: Place,
    list: DeterminantList,
    team: Team,
    abandon?: () => boolean,
  ): Promise<SelectedSector | null> {
    const { terms } = place.hamiltonian;
    const { strings, layout } = list.arrange();
    const pair = { upStrings: strings.up, downStrings: strings.down };
    const basis = new LabelledBasis(place.hamiltonian.orbitals, place.plan, pair, layout);
    const tables = termTables(terms, { up: strings.up.data, down: strings.down.data }, SHARED);
    const starts = bySpin(terms, (spin) => emptyStarts(terms, tables.strings[spin], SHARED));
    return (await writeMatrices(tables, basis.layout, starts, true, team, abandon))
      ? new SelectedSector(place, tables, strings, starts, basis, team.threads)
      : null;
  }

  private constructor(
    private readonly place: Place,
    tables: TermTables,
    strings: Record<Spin, StringTable>,
    private readonly starts: Record<Spin, StringMatrices>,
    basis: LabelledBasis,
    threads: number,
  ) {
    const { terms } = tables;
    const spins = starts.up === starts.down ? (["up"] as const) : (["up", "down"] as const);
    const total = (bytes: (spin: Spin) => number): number =>
      spins.reduce((sum: number, spin: Spin) => sum + bytes(spin), 0);
    const matrixBytes = total((spin) => closeCounts(terms, starts[spin]));
    const perString = (spin: Spin): number =>
      tableBytesPerString(terms.orbitals, terms[spin].electrons) +
      4 * place.plan.symmetry.permutations.length +
      26;
    const entries = basis.layout.kinds.length;
    this.hamiltonian = new SelectedHamiltonian(tables, strings, starts);
    this.operator = new Sector(this.hamiltonian, basis, place.reference);
    this.bytes =
      total((spin) => strings[spin].size * perString(spin) + starts[spin].singles.start.byteLength) +
      5 * entries +
      (basis.layout.columns as Int32Array).byteLength;
    // Beyond 2^30 entries an index would overflow at the next step.
    this.openBytes =
      entries > 2 ** 30
        ? Number.POSITIVE_INFINITY
        : this.bytes + matrixBytes + 8 * entries + 20 * threads * strings.down.size;
    this.candidateWords = 2 * strings.up.words;
  }

  async open({ team, monitor }: Resources, mayAbandon: boolean): Promise<boolean> {
    const { tables } = this.hamiltonian;
    const matrices = bySpin(tables.terms, (spin) => emptyMatrices(tables.terms, this.starts[spin], SHARED));
    if (
      await writeMatrices(
        tables,
        this.operator.basis.layout,
        matrices,
        false,
        team,
        () => mayAbandon && monitor.limitReached() !== null,
      )
    )
      this.hamiltonian.matrices = matrices;
    return this.hamiltonian.matrices !== null;
  }

  close(): void {
    this.hamiltonian.matrices = null;
  }

  selectionPass(request: SelectionPassRequest, resources: Resources): Promise<Pt2Correction | null> {
    return selectionPass(
      this.hamiltonian.tables,
      this.operator.basis,
      this.place.hamiltonian.orbitalEnergies.down,
      request,
      resources,
    );
  }

  async extend(
    candidates: CandidateStore,
    vectors: Float64Array[],
    { team, monitor }: Resources,
  ): Promise<SelectedVectors | null> {
    const { basis, dimension } = this.operator;
    const { strings, terms } = this.hamiltonian.tables;
    const list = emptyList(this.place, dimension + countOf(candidates));
    // The old strings come first, and so keep their indices for now.
    bySpin(terms, (spin) => {
      for (let s = 0; s < strings[spin].size; s++)
        list.collectors[spin].add(strings[spin].bits, s * strings[spin].words);
    });
    basis.forEach((_, up, down) => {
      list.add(up, down);
    });
    const { records, width } = candidates;
    for (let i = 0, count = countOf(candidates); i < count; i++) {
      list.add(
        list.collectors.up.add(records, i * width + 1),
        list.collectors.down.add(records, i * width + 1 + strings.up.words),
      );
      if (i % 2 ** 16 !== 0) continue;
      await monitor.yield();
      if (monitor.limitReached()) return null;
    }
    const selection = await SelectedSector.of(this.place, list, team, () => monitor.limitReached() !== null);
    if (!selection) return null;
    const wider = selection.operator.basis;
    const carried = vectors.map(() => sharedArray(Float64Array, wider.dimension));
    for (let j = 0; j < dimension; j++) {
      const place = wider.locate(list.ups[j], list.downs[j]);
      for (let k = 0; k < vectors.length; k++) carried[k][place] = Math.sign(wider.norm) * vectors[k][j];
    }
    return { selection, vectors: carried };
  }
}
