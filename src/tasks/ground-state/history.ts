import type { Result } from "../../results/result.ts";

const MAX_POINTS = 200;

/** Keeps every so many points, and thins them as the run goes on. */
export class History {
  private points: Result["history"] = [];
  private every = 1;
  private seen = 0;

  add({ columnAccesses, energy, projectedEnergy }: Result["history"][number]): void {
    if (columnAccesses === this.points.at(-1)?.columnAccesses || this.seen++ % this.every !== 0) return;
    if (this.points.push({ columnAccesses, energy, projectedEnergy }) < MAX_POINTS) return;
    this.points = this.points.filter((_, i) => i % 2 === 0);
    this.every *= 2;
  }

  endingAt({ columnAccesses, energy, projectedEnergy }: Result["history"][number]): Result["history"] {
    return [
      ...this.points.filter((point) => point.columnAccesses < columnAccesses),
      { columnAccesses, energy, projectedEnergy },
    ];
  }
}
