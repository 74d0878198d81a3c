import type { HistoryPoint } from "../../results/result.ts";

const MAX_POINTS = 200;

const pointOf = ({
  columnAccesses,
  seconds,
  energy,
  projectedEnergy,
  leadingProjectedEnergy,
  stored,
  storedX,
}: HistoryPoint): HistoryPoint => ({
  columnAccesses,
  seconds,
  energy,
  projectedEnergy,
  leadingProjectedEnergy,
  stored,
  storedX,
});

/** The points of a run, thinned so that they cover both a linear and a logarithmic axis of column accesses. */
export class History {
  private readonly points: HistoryPoint[] = [];

  add(point: HistoryPoint): void {
    if (point.columnAccesses === this.points.at(-1)?.columnAccesses) return;
    if (this.points.push(pointOf(point)) >= MAX_POINTS) this.points.splice(this.mostCrowded(), 1);
  }

  endingAt(last: HistoryPoint): HistoryPoint[] {
    return [...this.points.filter((point) => point.columnAccesses < last.columnAccesses), pointOf(last)];
  }

  /** The inner point whose neighbours are nearest to each other, in shares of the two axes together. */
  private mostCrowded(): number {
    const { points } = this;
    const at = (i: number): number => points[i].columnAccesses + 1;
    const last = points.length - 1;
    const [span, logSpan] = [at(last) - at(0), Math.log(at(last) / at(0))];
    let [found, least] = [1, Infinity];
    for (let i = 1; i < last; i++) {
      const gap = (at(i + 1) - at(i - 1)) / span + Math.log(at(i + 1) / at(i - 1)) / logSpan;
      if (gap >= least) continue;
      found = i;
      least = gap;
    }
    return found;
  }
}
