// x and z = Ax on only the coordinates that the descent has reached, after Wang, Li and Lu, J. Chem. Theory Comput.
// 15, 3558 (2019). A coordinate's number is its place in the order of creation.
//
// A step updates every entry of z that exists, and z_j is computed anew when j enters x. So z is exact wherever x
// is not zero, and with it the Rayleigh quotient and the projected energy.
import { indexOfKey, type KeyedOperator, RUN } from "../../matrices/keyed-operator.ts";
import {
  CHUNK_LENGTH,
  type NamedState,
  type StateChunk,
  type VectorReader,
} from "../../matrices/named-state.ts";
import { MAX_DIMENSION, type Operator, touch } from "../../matrices/operator.ts";
import { sharedArray } from "../../runtime/shared.ts";
import { pt2Contribution } from "../../search/error-bounds.ts";
import { type ColumnBatch, formOf } from "../state/batch.ts";
import { columnNormsOf } from "../state/dense-state.ts";
import { type ColumnNorms, DescentState } from "../state/state.ts";
import type { KeyedColumn } from "./key-finder.ts";
import { KeyTable } from "./key-table.ts";

export interface StoreLimits {
  /** For the store and the operator's tables together. */
  bytes: number;
  /** What the method takes for each entry of z, beside the state. */
  methodBytes: number;
  batch: number;
  /** Given where so many threads read the store, and add to z. */
  threads?: number;
  /** The least PT2 contribution with which a coordinate enters x, and the most that do. */
  threshold?: number;
  maxStored?: number;
}

/** x, z, the diagonal and the key; and the least that a key takes in its table. */
const [ENTRY_BYTES, LEAST_TABLE_BYTES] = [32, 10];
/** The operator's tables may go on growing into this share of the bytes after the store has stopped. */
const TABLE_RESERVE = 0.03;

const capacityOf = ({ dimension }: KeyedOperator, { bytes, methodBytes }: StoreLimits): number =>
  Math.floor(Math.min(dimension, MAX_DIMENSION, bytes / (ENTRY_BYTES + LEAST_TABLE_BYTES + methodBytes)));

export class SparseState extends DescentState implements ColumnBatch {
  readonly batch = this;
  /** The least |H_ji δ| that creates an entry of z. */
  compression = 0;
  /** An entry that should have been created found no room. */
  isFull = false;
  readonly columns: KeyedColumn[];
  /** By coordinate: its key. */
  readonly keyRows: Int32Array;
  readonly keyColumns: Int32Array;
  readonly table: KeyTable;
  /** By place in the batch: the coordinate, or -1 if it was refused; and the store's size when it was looked up. */
  private readonly loaded: Int32Array;
  private readonly sizeAtLoad: Int32Array;
  private readonly followed: { whole: Float64Array; own: Float64Array }[] = [];
  private scattered: Float64Array | null = null;
  private sizeLimit = 0;

  /** The keys of an operator that is `indexed` are its indices. Only then can a solution be followed. */
  constructor(
    readonly operator: KeyedOperator,
    shift: number,
    private readonly limits: StoreLimits,
    private readonly indexed?: Operator,
  ) {
    // The system gives a page only when it is first written to.
    const capacity = capacityOf(operator, limits);
    const [x, rest] = [0, 1].map(() =>
      limits.threads ? sharedArray(Float64Array, capacity) : new Float64Array(capacity),
    );
    super(operator, shift, x, rest);
    this.keyRows = new Int32Array(capacity);
    this.keyColumns = new Int32Array(capacity);
    const tableBytes = Math.min(limits.bytes, 128 * (capacity + 1));
    this.table = new KeyTable(
      operator.maxRows,
      tableBytes,
      limits.batch,
      operator.maxColumnEntries,
      limits.threads,
    );
    this.columns = this.table.columns;
    this.loaded = new Int32Array(limits.batch);
    this.sizeAtLoad = new Int32Array(limits.batch);
  }

  /** The share of its bytes that it takes. */
  get fill(): number {
    const { bytes, methodBytes } = this.limits;
    return (this.size * (ENTRY_BYTES + methodBytes) + this.table.bytes + this.operator.bytes) / bytes;
  }

  /** The coordinate of a key, which is created if need be; -1 if there is no room for it. */
  entryOf(row: number, column: number): number {
    const known = this.table.find(row, column);
    if (known >= 0) return known;
    const j = this.size;
    if (j === this.sizeLimit && this.fill < 1 - TABLE_RESERVE)
      this.sizeLimit = Math.min(j + 256, this.x.length);
    if (j === this.sizeLimit || !this.table.add(row, column, j)) {
      this.isFull = true;
      return -1;
    }
    this.keyRows[j] = row;
    this.keyColumns[j] = column;
    this.setDiagonal(j, this.operator.diagonal(row, column));
    for (let k = 0; k < this.followed.length; k++)
      this.followed[k].own[j] = this.followed[k].whole[indexOfKey(row, column)];
    return this.size++;
  }

  /** The off-diagonal entries of any column, stored or not. */
  read(place: number, row: number, column: number): KeyedColumn {
    const entries = this.columns[place];
    this.operator.offDiagonal(row, column, entries.keyed);
    this.table.lookUp(entries);
    this.sizeAtLoad[place] = this.size;
    return entries;
  }

  /** The same for a coordinate that is stored. */
  readStored(place: number, j: number): KeyedColumn {
    const entries = this.read(place, this.keyRows[j], this.keyColumns[j]);
    this.loaded[place] = j;
    this.completeDiagonal(j, entries.keyed.own);
    return entries;
  }

  load(place: number, j: number): void {
    const { x } = this;
    const isNew = x[j] === 0;
    if (isNew && this.isSelective && this.refuses(j, this.enteringBefore(place))) {
      this.loaded[place] = -1;
      this.columns[place].count = 0;
      return;
    }
    const entries = this.readStored(place, j);
    if (!isNew || this.droppedNorm === 0) return;
    entries.touched = touch(x, entries.rows, entries.count);
    this.rest[j] = -entries.dot(x);
  }

  override move(place: number, j: number, step: number): void {
    if (this.loaded[place] >= 0) super.move(place, j, step);
  }

  /** Lists all the entries that a step of this size reaches, and creates those that it calls for. */
  reach(place: number, step: number): void {
    const entries = this.columns[place];
    if (this.sizeAtLoad[place] !== this.size) this.table.lookUp(entries);
    if (entries.count < entries.keyed.count) this.create(entries, step);
  }

  addTo(place: number, y: Float64Array, scale: number): void {
    const entries = this.columns[place];
    this.reach(place, Math.abs(scale));
    entries.append(this.loaded[place], this.shift - this.diagonal[this.loaded[place]]);
    entries.addTo(y, scale);
  }

  form(picked: Int32Array, weights: Float64Array, count: number): number {
    this.scattered ??= new Float64Array(this.x.length);
    let sum = formOf(this.columns, this.scattered, picked, weights, count);
    for (let place = 0; place < count; place++)
      sum += weights[place] ** 2 * (this.shift - this.diagonal[picked[place]]);
    return sum;
  }

  /** The diagonal entry of a symmetrised determinant is exact only once its column has been read. */
  completeDiagonal(j: number, own: number): void {
    if (own !== 0) this.setDiagonal(j, this.operator.diagonal(this.keyRows[j], this.keyColumns[j]) + own);
  }

  /** Adds x_j times column j to z, at the entries that exist or that the compression allows. */
  spread(j: number): void {
    this.readStored(0, j);
    this.addTo(0, this.rest, -this.x[j]);
    this.rest[j] += this.x[j] * (this.shift - this.anchor);
  }

  precedes(i: number, j: number): boolean {
    const { keyRows, keyColumns } = this;
    return this.operator.precedes(keyRows[i], keyColumns[i], keyRows[j], keyColumns[j]);
  }

  normOf(j: number): number {
    return Math.abs(this.operator.normOf?.(this.keyRows[j], this.keyColumns[j]) ?? 1);
  }

  wholeVector(): Float64Array {
    const whole = new Float64Array(this.dimension);
    for (let j = 0; j < this.size; j++) whole[indexOfKey(this.keyRows[j], this.keyColumns[j])] = this.x[j];
    return whole;
  }

  /** Where the columns cannot all be read, those of the reference: the lowest diagonal of H is the highest of A. */
  columnNorms(): ColumnNorms {
    if (this.indexed) return columnNormsOf(this.indexed, this.shift);
    const { keyed } = this.read(0, ...this.operator.start);
    const [one, squares] = ([1, 2] as const).map(
      (power) => Math.abs(this.diagonal[0]) ** power + keyed.sumOfPowers(power),
    );
    return { one, two: Math.sqrt(squares), frobenius: this.dimension * squares };
  }

  /** x as a unit vector, or `vectors` that vanish where x does. It reads the state, and so holds only until the next step. */
  named(vectors?: VectorReader[]): NamedState {
    const { x, keyRows, keyColumns, size, operator } = this;
    const scale = 1 / Math.sqrt(this.nu);
    const readers = vectors ?? [(j, out) => out.fill(scale * x[j])];
    function* chunks(): Generator<StateChunk> {
      const [rows, columns] = [new Int32Array(CHUNK_LENGTH), new Int32Array(CHUNK_LENGTH)];
      const [amplitudes, one] = [readers.map(() => new Float64Array(CHUNK_LENGTH)), new Float64Array(1)];
      for (let j = 0; j < size;) {
        let count = 0;
        for (; j < size && count < CHUNK_LENGTH; j++) {
          if (x[j] === 0) continue;
          rows[count] = keyRows[j];
          columns[count] = keyColumns[j];
          for (let level = 0; level < readers.length; level++) {
            readers[level](j, one);
            amplitudes[level][count] = one[0];
          }
          count++;
        }
        const chunk = {
          rows: rows.subarray(0, count),
          columns: columns.subarray(0, count),
          amplitudes: amplitudes.map((level) => level.subarray(0, count)),
        };
        operator.toNames(chunk);
        if (count > 0) yield chunk;
      }
    }
    let count = 0;
    for (let j = 0; j < size; j++) count += +(x[j] !== 0);
    return { count, levels: readers.length, ...operator.names(), chunks };
  }

  protected inOwnOrder(whole: Float64Array): Float64Array {
    const own = this.newVector();
    for (let j = 0; j < this.size; j++) own[j] = whole[indexOfKey(this.keyRows[j], this.keyColumns[j])];
    this.followed.push({ whole, own });
    return own;
  }

  /** Creates the entries that a step of this size calls for, and counts the others as dropped. */
  private create(entries: KeyedColumn, step: number): void {
    const { keyed } = entries;
    const { runs, columns, values } = keyed;
    const { largestEntry } = this.operator;
    const known = this.size;
    const cut = this.cutFor(step);
    for (let at = 0; cut < largestEntry && at < RUN * keyed.runCount; at += RUN) {
      for (let i = 0, length = runs[at + 3], firstValue = runs[at + 2]; i < length; i++) {
        const value = values[firstValue + i];
        if (!(Math.abs(value) > cut)) continue;
        const j = this.entryOf(runs[at] >> 1, columns[runs[at + 1] + i]);
        if (j >= known) entries.append(j, runs[at] & 1 ? -value : value);
      }
    }
    this.countAsDropped(keyed.count - entries.count, step, cut);
  }

  /** A step of this size creates the entries of z whose H_ji is larger. */
  cutFor(step: number): number {
    const { largestEntry } = this.operator;
    return this.isFull ? largestEntry : Math.min(largestEntry, this.compression / step);
  }

  countAsDropped(entries: number, step: number, cut: number): void {
    if (entries > 0 && step > 0)
      this.droppedNorm += step * entries * (this.isFull ? this.operator.largestEntry : cut);
  }

  private get isSelective(): boolean {
    return this.limits.threshold !== undefined || this.limits.maxStored !== undefined;
  }

  private enteringBefore(place: number): number {
    let entering = 0;
    for (let other = 0; other < place; other++)
      entering += +(this.loaded[other] >= 0 && this.x[this.loaded[other]] === 0);
    return entering;
  }

  /**
   * Whether a coordinate may not enter x, where so many others of its batch are `entering`. It then loses its entry of
   * z, or it would be picked again and again.
   */
  refuses(
    j: number,
    entering: number,
    level: Pick<DescentState, "nu" | "energy" | "storedX"> = this,
  ): boolean {
    const { threshold, maxStored } = this.limits;
    if (!this.isSelective) return false;
    const energy = this.operator.diagonal(this.keyRows[j], this.keyColumns[j]);
    const gain = pt2Contribution(this.rest[j] / Math.sqrt(level.nu), energy - level.energy);
    this.setDiagonal(j, energy);
    if (level.storedX + entering < (maxStored ?? Infinity) && !(gain < (threshold ?? 0))) return false;
    this.droppedNorm += Math.abs(this.rest[j]) + Number.MIN_VALUE;
    this.rest[j] = 0;
    // Below the energy, f would fall along it even with no slope.
    if (this.diagonal[j] >= level.nu) this.diagonal[j] = 0;
    this.refusals++;
    return true;
  }
}
