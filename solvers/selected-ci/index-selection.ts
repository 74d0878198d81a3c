// Sparse storage for any operator, by the indices of its coordinates. It is the plain twin of a model's own.
import { lowestCoordinates } from "../krylov/start.ts";
import { visitLargest } from "../matrices/named-state.ts";
import { Column, componentsIn, type Operator } from "../matrices/operator.ts";
import { fillEstimatedDiagonal, startOf } from "../matrices/operator-forms.ts";
import { structureOf } from "../matrices/structure.ts";
import { type Restricted, restricted } from "../matrices/transforms.ts";
import { scramble } from "../runtime/random.ts";
import { sharedArray } from "../runtime/shared.ts";
import { pt2Contribution } from "../search/error-bounds.ts";
import { type CandidateStore, CandidateWriter, countOf } from "./candidates.ts";
import { gershgorinFloors, lowestDisc } from "./gershgorin-floors.ts";
import {
  type FirstSelection,
  type FloorRequest,
  type Pt2Correction,
  type Resources,
  type SelectedVectors,
  type Selection,
  type SelectionPassRequest,
  withTieBreak,
} from "./selection.ts";

/**
 * Along a chain a selection has few neighbours, and it has none in another block, so it would grow slowly or not
 * at all. It is filled up with the neighbours' neighbours, and then with the rows whose discs reach lowest.
 */
function filledUp(whole: Operator, chosen: Int32Array, size: number): Int32Array {
  if (chosen.length >= size || !whole.isStored) return chosen;
  const [filled, isTaken, column] = [
    new Int32Array(size),
    new Uint8Array(whole.dimension),
    new Column(whole),
  ];
  let count = 0;
  const take = (j: number): void => {
    if (count === size || isTaken[j]) return;
    isTaken[j] = 1;
    filled[count++] = j;
  };
  for (const j of chosen) take(j);
  for (let next = 0; next < count && count < size; next++) {
    const { rows, values, count: entries } = column.load(filled[next]);
    for (let e = 0; e < entries; e++) if (values[e] !== 0) take(rows[e]);
  }
  if (count < size) for (const j of lowestCoordinates(structureOf(whole).discFloors, size)) take(j);
  return filled.subarray(0, count);
}

export class IndexSelection implements Selection {
  readonly operator: Restricted;
  readonly bytes: number;
  readonly openBytes: number;
  readonly candidateWords = 1;
  readonly lowerBound?: number;

  static first(whole: Operator, { low, saved, most }: FirstSelection): IndexSelection {
    const diagonal = (): Float64Array => fillEstimatedDiagonal(whole, new Float64Array(whole.dimension));
    const chosen = low > 0 ? lowestCoordinates(diagonal(), componentsIn(whole) * low) : [];
    // The discs that reach lowest mark the wells and blocks that the diagonal does not show.
    if (low > 0 && whole.isStored) chosen.push(...lowestCoordinates(structureOf(whole).discFloors, low));
    if (saved) visitLargest(saved, most, (row) => chosen.push(row));
    return new IndexSelection(whole, [startOf(whole), ...chosen]);
  }

  private constructor(
    private readonly whole: Operator,
    chosen: Iterable<number>,
  ) {
    this.operator = restricted(whole, chosen);
    this.bytes = 4 * (whole.dimension + this.operator.dimension);
    this.openBytes = this.bytes + 12 * whole.dimension;
    if (whole.isStored) this.lowerBound = lowestDisc(whole);
  }

  provenFloors(request: FloorRequest, resources: Resources): Promise<number[]> {
    return gershgorinFloors(this.whole, this.operator, request, resources);
  }

  async open(): Promise<boolean> {
    return true;
  }

  close(): void {}

  async selectionPass(
    { vector, energy, candidates }: SelectionPassRequest,
    { monitor }: Resources,
  ): Promise<Pt2Correction | null> {
    const {
      whole,
      operator: { indices, places },
    } = this;
    const [image, column, writer] = [
      new Float64Array(whole.dimension),
      new Column(whole),
      new CandidateWriter(candidates),
    ];
    for (const [place, j] of indices.entries())
      if (vector[place] !== 0) column.load(j).addTo(image, vector[place]);
    const correction = { secondOrder: 0, squaredResidual: 0 };
    const components = componentsIn(whole);
    for (let j = 0; j < image.length; j += components) {
      const residual = components === 1 ? image[j] : Math.sqrt(image[j] ** 2 + image[j + 1] ** 2);
      if (places[j] >= 0 || residual === 0) continue;
      const contribution = pt2Contribution(residual, whole.diagonal(j) - energy);
      correction.secondOrder -= contribution;
      correction.squaredResidual += residual ** 2;
      if (1.01 * contribution > writer.floor)
        writer.records[writer.offer(withTieBreak(contribution, scramble(j)))] = j;
    }
    writer.flush();
    return monitor.limitReached() ? null : correction;
  }

  async extend(
    candidates: CandidateStore,
    vectors: Float64Array[],
    _?: Resources,
    room = 0,
  ): Promise<SelectedVectors> {
    const { indices } = this.operator;
    const chosen = new Int32Array(indices.length + countOf(candidates)).map(
      (_, i) => indices[i] ?? candidates.records[2 * (i - indices.length) + 1],
    );
    const selection = new IndexSelection(
      this.whole,
      filledUp(this.whole, chosen, indices.length + componentsIn(this.whole) * room),
    );
    const carried = vectors.map((vector) => {
      const wider = sharedArray(Float64Array, selection.operator.dimension);
      for (const [place, j] of indices.entries()) wider[selection.operator.places[j]] = vector[place];
      return wider;
    });
    return { selection, vectors: carried };
  }
}
