import type { Score } from "./score.ts";

/**
 * Sizes the window of a score's bounds. A narrow one is soon left, and all bounds must be made anew;
 * a wide one wastes looks at coordinates that lose. This keeps the two costs alike.
 */
export class Window {
  /** Work wasted since the bounds were made, in coordinates looked at. */
  waste = 0;
  private width = 0;

  constructor(private readonly score: Score) {}

  /** Whether the bounds must be made anew. If so, the window has moved. */
  expired(): boolean {
    const { drift } = this.score;
    const { size } = this.score.state;
    // Savings of long ago must not hide a window that has become too wide.
    this.waste = Math.max(this.waste, -size);
    if (drift > this.width) {
      if (this.waste < size) this.width = 2 * drift;
    } else if (this.waste > 4 * size) this.width /= 4;
    else return false;
    this.recentre();
    return true;
  }

  recentre(): void {
    this.waste = 0;
    this.score.centre(this.width);
  }
}
