// Plans H·x in the site basis; product-job.ts does the work. A kernel sees one memory, so the tables go to that of each
// vector. Where the vectors lie in none, or fill it, the tables get one of their own, and plain loops read the vectors.
import type { Product } from "../../../solvers/matrices/operator.ts";
import { type Arena, arenaBytes, arenaOf } from "../../../solvers/runtime/arena.ts";
import { type Heap, heapOf, kernelModule } from "../../../solvers/runtime/heap.ts";
import { type ArrayType, type Reals, sharedArray } from "../../../solvers/runtime/shared.ts";
import type { LoadedJob, Team } from "../../../solvers/runtime/team.ts";
import { BAND_HEIGHT, bandOf } from "../../bases/site/bands.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import { SPINS } from "../../operators/operator-sum.ts";
import type { Spin } from "../../operators/terms.ts";
import { LINE_BYTES } from "../panels.ts";
import type { HopTables } from "./hop-tables.ts";
import { stageLinesOf } from "./line-kernels.ts";
import { lanesOf } from "./panel-kernels.ts";
import { type HeapTables, job, type SiteProductOrder, type SiteProductTerms } from "./product-job.ts";
import type { Buffers } from "./segment-job.ts";
import { sumTableLength } from "./string-fields.ts";
import { Transposition } from "./transposition.ts";

/** Amplitudes for each thread between two looks at the limits. */
const BATCH_AMPLITUDES = 2 ** 24;
const MAP_TABLES = ["rowStart", "blockAt", "sources", "entries"] as const;
const HOP_TABLES = ["starts", "hops", "energies", "places", "lineOf"] as const;

const sumLinesOf = ({ opposite }: SiteProductTerms): number => sumTableLength(Math.sqrt(opposite.length));

export class SiteProduct implements Product {
  readonly applyToSingles: Product["applyToSingles"];
  private readonly copies = new Map<Heap, HeapTables[]>();
  private jobs: { source: HeapTables; target: HeapTables; job: LoadedJob<SiteProductOrder> }[] = [];
  private readonly layout: SiteLayout;
  private readonly lines: number;
  private readonly lanes: number;
  private readonly transposition: Transposition | null;
  private serial = 0;

  /** Given the layouts of two halves, it leads from either to the other. */
  constructor(
    private readonly layouts: SiteLayout[],
    private readonly buildTerms: () => Promise<SiteProductTerms>,
    private readonly team: Team,
    private readonly ownHeap: () => Heap,
    private readonly precision: ArrayType<Reals>,
    takesSingles: boolean,
  ) {
    const [layout] = layouts;
    this.layout = layout;
    this.lanes = lanesOf(precision);
    this.applyToSingles = takesSingles ? this.apply.bind(this) : undefined;
    this.lines = Math.max(layout.up.size, layout.down.size);
    this.transposition = layout.part && new Transposition(layout, team);
  }

  async apply(x: Reals, y: Reals, abandon?: () => boolean, from = 0): Promise<boolean> {
    const terms = await this.buildTerms();
    if ([...this.copies.keys()].some((heap) => !arenaOf(heap).isHeldBy(this))) this.release();
    const beside = [x, y]
      .map((vector) => this.tablesIn(heapOf(vector), terms))
      .filter((tables) => tables !== null);
    const isResident = beside.length === 2;
    const [ofX, ofY = ofX] = isResident ? beside : [this.ownTables(terms)];
    const [source, target] = [ofX[from], ofY[(from + 1) % ofY.length]];
    const loadedJob = this.jobFor(source, target, terms);
    const batch = this.team.threads * Math.max(8, Math.ceil(BATCH_AMPLITUDES / this.lanes / this.lines));
    const order = { serial: ++this.serial, x, y, isResident };
    if (this.transposition) {
      const run = (spin: Spin, bands: number[]): Promise<boolean> =>
        loadedJob.run(
          { ...order, spin, top: 0, bands },
          (bands.length * BAND_HEIGHT * this.layout.components) / this.lanes,
        );
      return this.overRanks(this.transposition, [source.slab, target.slab] as Buffers[], order, run, abandon);
    }
    // Panels wait for each other, so none may be skipped within a batch.
    for (const spin of this.layout.spinFlip ? (["up"] as const) : SPINS) {
      for (let top = this.panelsOf(spin) - 1; top >= 0; top -= batch) {
        if (abandon?.()) return false;
        await loadedJob.run({ ...order, spin, top }, Math.min(batch, top + 1));
      }
    }
    return true;
  }

  release(): void {
    for (const { job } of this.jobs) job.release();
    this.jobs = [];
    this.copies.clear();
    this.transposition?.release();
  }

  /** All ranks must get the same answers from `abandon`. */
  private async overRanks(
    transposition: Transposition,
    [slabOfX, slabOfY]: Buffers[],
    { x, y }: Pick<SiteProductOrder, "x" | "y">,
    run: (spin: Spin, bands: number[]) => Promise<boolean>,
    abandon?: () => boolean,
  ): Promise<boolean> {
    const { layout, team } = this;
    const { rank, size } = team.ranks;
    const { firstTurns, turnsPerRound } = transposition.plan;
    const bandsFrom = (turn: number, length: number): number[] =>
      Array.from({ length }, (_, i) => bandOf(rank, turn + i, size));
    // Without spin flip the up panels have only own lines.
    if (!layout.spinFlip)
      await run("up", bandsFrom(0, Math.ceil(layout.up.typeOf.length / BAND_HEIGHT / size)));
    for (const turn of firstTurns) {
      if (abandon?.()) return false;
      await transposition.fetch(turn, x, slabOfX, slabOfY);
      await run(layout.spinFlip ? "up" : "down", bandsFrom(turn, turnsPerRound));
      await transposition.addBack(y);
    }
    return true;
  }

  private get stageLines(): number {
    return Math.max(...this.layouts.map(stageLinesOf));
  }

  private panelsOf(spin: Spin): number {
    return Math.ceil((this.layout[spin].typeOf.length * this.layout.components) / this.lanes);
  }

  private jobFor(
    source: HeapTables,
    target: HeapTables,
    terms: SiteProductTerms,
  ): LoadedJob<SiteProductOrder> {
    const known = this.jobs.find((each) => each.source === source && each.target === target);
    if (known) return known.job;
    const loadedJob = this.team.load(job, {
      ...terms,
      ...source,
      target: target === source ? null : target,
      modules: {
        hops: kernelModule("hamiltonians/products/site/panel-kernels"),
        lines: kernelModule("hamiltonians/products/site/line-kernels"),
      },
      written: sharedArray(Int32Array, this.panelsOf("up")),
    });
    this.jobs.push({ source, target, job: loadedJob });
    return loadedJob;
  }

  private ownTables(terms: SiteProductTerms): HeapTables[] {
    const tables = this.tablesIn(this.ownHeap(), terms);
    if (!tables) throw new RangeError("The tables of the site basis exceed a WebAssembly memory.");
    return tables;
  }

  /** Null if the heap has no room for them. */
  private tablesIn(heap: Heap | undefined, terms: SiteProductTerms): HeapTables[] | null {
    if (!heap) return null;
    if (!this.copies.has(heap) && arenaOf(heap).claim(this, this.bytesFor(terms)))
      this.copies.set(heap, this.copyInto(arenaOf(heap), terms));
    return this.copies.get(heap) ?? null;
  }

  private bytesFor(terms: SiteProductTerms): number {
    const { layouts, lines } = this;
    const tables = [
      ...layouts.flatMap((layout) => [
        ...MAP_TABLES.map((key) => layout[key]),
        layout.weights,
        layout.shares,
      ]),
      ...[...new Set(Object.values(terms.tables))].flatMap((own) => [
        own.values,
        ...HOP_TABLES.map((key) => own[key]),
      ]),
    ];
    const scratch = [lines, lines, sumLinesOf(terms), this.stageLines, 1];
    return (
      arenaBytes(tables.map(({ byteLength }) => byteLength)) +
      this.team.threads * arenaBytes(scratch.map((count) => LINE_BYTES * count)) +
      (this.transposition?.bytes ?? 0)
    );
  }

  private copyInto(room: Arena, terms: SiteProductTerms): HeapTables[] {
    const { layouts, team, precision } = this;
    const copied = <Key extends string, T extends Record<Key, Parameters<Arena["copyOf"]>[0]>>(
      tables: T,
      keys: readonly Key[],
    ): T => ({
      ...tables,
      ...Object.fromEntries(keys.map((key) => [key, room.copyOf(tables[key])])),
    });
    const rounded = (values: Reals): Reals => {
      const copy = room.allocate(precision, values.length);
      copy.set(values);
      return copy;
    };
    const copiedHops = (hops: HopTables): HopTables => ({
      ...copied(hops, HOP_TABLES),
      values: rounded(hops.values),
    });
    const down = copiedHops(terms.tables.down);
    const shared = {
      memory: room.heap.memory,
      tables: {
        up: terms.tables.up === terms.tables.down ? down : copiedHops(terms.tables.up),
        down,
      },
      slab: this.transposition?.buffersIn(room) ?? null,
      scratch: Array.from({ length: team.threads }, () => ({
        // Lanes that a short panel leaves unused must still hold ordinary numbers, or the arithmetic slows down.
        tile: room.allocate(precision, this.lanes * this.lines).fill(0),
        panel: room.allocate(precision, this.lanes * this.lines),
        sums: room.allocate(precision, this.lanes * sumLinesOf(terms)).fill(0),
        stage: room.allocate(precision, this.lanes * this.stageLines),
        offsets: room.allocate(Int32Array, this.lanes),
      })),
    };
    return layouts.map((given) => {
      const layout = copied(given, MAP_TABLES);
      const { components, sources, entries, weights, shares } = layout;
      return {
        ...shared,
        layout,
        maps: { components, sources, entries, weights: rounded(weights), shares: rounded(shares) },
      };
    });
  }
}
