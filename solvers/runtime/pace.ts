/** A mark is set whenever the work has grown by this factor. */
const MARK_GROWTH = 1.05;

/** How long a unit of work takes. It goes by the later half of the work, since the first steps pay for all the set-up. */
export class Pace {
  private readonly marks: { work: number; seconds: number }[] = [];
  private first = 0;
  /** The work since the first note. */
  work = 0;
  /** Null until some work has been timed. */
  secondsPerUnit: number | null = null;

  note(total: number, seconds: number): void {
    const { marks } = this;
    if (marks.length === 0) this.first = total;
    const work = total - this.first;
    if (marks.length > 0 && work <= this.work) return;
    this.work = work;
    while (marks.length > 1 && marks[1].work <= work / 2) marks.shift();
    if (marks.length > 0) this.secondsPerUnit = (seconds - marks[0].seconds) / (work - marks[0].work);
    if (work >= MARK_GROWTH * (marks.at(-1)?.work ?? 0)) marks.push({ work, seconds });
  }

  secondsFor(work: number | null): number | null {
    return work === null || this.secondsPerUnit === null ? null : work * this.secondsPerUnit;
  }
}
