// Sparse storage of a sector: rows of determinants, keyed by their up strings.

import type { Product } from "../../../solvers/matrices/operator.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { type CandidateStore, countOf } from "../../../solvers/selected-ci/candidates.ts";
import type {
  Correction,
  Means,
  Selection,
  SelectionPassRequest,
  Stored,
} from "../../../solvers/selected-ci/selection.ts";
import type { Basis } from "../../bases/basis.ts";
import { DeterminantList } from "../../bases/determinant-list.ts";
import type { Layout } from "../../bases/layout.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { type StringTable, tableBytesPerString } from "../../determinants/string-table.ts";
import type { Spin } from "../../operators/terms.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import { bySpin, type TermTables, termTables } from "../general/diagonal.ts";
import { LinkedHamiltonian } from "../general/linked-hamiltonian.ts";
import {
  closeCounts,
  emptyLinks,
  emptyStarts,
  type LinkStarts,
  type Links,
  job as linkJob,
  SHARED,
  STRINGS_PER_TASK,
} from "../general/links.ts";
import type { Model } from "../hamiltonian.ts";
import { Sector } from "../sector.ts";
import { rowProduct } from "./row-product.ts";
import { survey } from "./selection-pass.ts";

/** A sector of a model, and the determinant whose coordinate is its start. */
export interface Place {
  model: Model;
  plan: SectorPlan;
  reference: Determinant;
}

export const emptyList = ({ model, plan }: Place, room: number): DeterminantList =>
  new DeterminantList(model.orbitals, model, plan, room, model.terms.up === model.terms.down);

class SelectedHamiltonian extends LinkedHamiltonian {
  links: Record<Spin, Links> | null = null;

  product(layout: Layout, team: Team): Product {
    return rowProduct({ ...this.tables, links: this.links as Record<Spin, Links> }, layout, team);
  }
}

/** Counts into starts, or fills links. Gives false if a limit cut it short. */
async function link(
  { terms, strings }: TermTables,
  { upImages, downImages }: Layout,
  links: Record<Spin, LinkStarts>,
  team: Team,
  abandon?: () => boolean,
): Promise<boolean> {
  for (const spin of links.up === links.down ? (["up"] as const) : (["up", "down"] as const)) {
    const crew = team.hire(linkJob, {
      terms,
      spin,
      strings: strings[spin],
      images: spin === "up" ? upImages : downImages,
      links: links[spin],
    });
    const finished = await crew.run(null, Math.ceil(strings[spin].size / STRINGS_PER_TASK), abandon);
    crew.dismiss();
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
    const { terms } = place.model;
    const { strings, basis } = list.arrange();
    const tables = termTables(terms, { up: strings.up.data, down: strings.down.data }, SHARED);
    const starts = bySpin(terms, (spin) => emptyStarts(terms, tables.strings[spin], SHARED));
    return (await link(tables, basis.layout, starts, team, abandon))
      ? new SelectedSector(place, tables, strings, starts, basis, team.threads)
      : null;
  }

  private constructor(
    private readonly place: Place,
    tables: TermTables,
    strings: Record<Spin, StringTable>,
    private readonly starts: Record<Spin, LinkStarts>,
    basis: Basis,
    threads: number,
  ) {
    const { terms } = tables;
    const spins = starts.up === starts.down ? (["up"] as const) : (["up", "down"] as const);
    const total = (bytes: (spin: Spin) => number): number =>
      spins.reduce((sum: number, spin: Spin) => sum + bytes(spin), 0);
    const linkBytes = total((spin) => closeCounts(terms, starts[spin]));
    const perString = (spin: Spin): number =>
      tableBytesPerString(terms.orbitals, terms[spin].electrons) +
      4 * place.plan.symmetry.permutations.length +
      26;
    const entries = basis.layout.kinds.length;
    this.hamiltonian = new SelectedHamiltonian(tables, strings, starts);
    this.operator = new Sector(this.hamiltonian, basis, place.reference);
    this.bytes =
      total((spin) => strings[spin].size * perString(spin) + starts[spin].hopStart.byteLength) +
      5 * entries +
      (basis.layout.columns as Int32Array).byteLength;
    // Beyond 2^30 entries an index would overflow at the next step.
    this.openBytes =
      entries > 2 ** 30
        ? Number.POSITIVE_INFINITY
        : this.bytes + linkBytes + 8 * entries + 20 * threads * strings.down.size;
    this.candidateWords = 2 * strings.up.words;
  }

  async open({ team, monitor }: Means, mayAbandon: boolean): Promise<boolean> {
    const { tables } = this.hamiltonian;
    const links = bySpin(tables.terms, (spin) => emptyLinks(tables.terms, this.starts[spin], SHARED));
    if (
      await link(
        tables,
        this.operator.basis.layout,
        links,
        team,
        () => mayAbandon && monitor.limitReached() !== null,
      )
    )
      this.hamiltonian.links = links;
    return this.hamiltonian.links !== null;
  }

  close(): void {
    this.hamiltonian.links = null;
  }

  selectionPass(request: SelectionPassRequest, means: Means): Promise<Correction | null> {
    return survey(
      this.hamiltonian.tables,
      this.operator.basis,
      this.place.model.orbitalEnergies.down,
      request,
      means,
    );
  }

  async extend(
    candidates: CandidateStore,
    vectors: Float64Array[],
    { team, monitor }: Means,
  ): Promise<Stored | null> {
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
      for (let k = 0; k < vectors.length; k++) carried[k][place] = Math.sign(wider.share) * vectors[k][j];
    }
    return { selection, vectors: carried };
  }
}
