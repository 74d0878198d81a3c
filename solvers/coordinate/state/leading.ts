/** The list holds the coordinates above this share of the largest amplitude, unless they are more than so many. */
const [LISTED_SHARE, MOST_LISTED] = [0.5, 1024];

interface Amplitudes {
  readonly x: Float64Array;
  readonly size: number;
  /** The amplitude of each determinant of a unit coordinate. It is at most 1. */
  normOf(j: number): number;
}

/** Finds the coordinate whose determinants weigh most. Reports are too frequent for each to read all of x. */
export class LeadingCoordinate {
  /** No amplitude outside the list exceeds it. It is infinite while there is no list. */
  private cut = Number.POSITIVE_INFINITY;
  private readonly listed = new Set<number>();

  constructor(private readonly state: Amplitudes) {}

  /** After x_j has changed. */
  note(j: number, value: number): void {
    if (Math.abs(value) > this.cut && this.listed.add(j).size > MOST_LISTED) this.forget();
  }

  /** After all of x has changed. */
  forget(): void {
    this.cut = Number.POSITIVE_INFINITY;
    this.listed.clear();
  }

  find(): number {
    let [leader, largest] = [0, 0];
    for (const j of this.listed) {
      const amplitude = this.amplitudeAt(j);
      if (amplitude > largest) [leader, largest] = [j, amplitude];
    }
    return largest > this.cut ? leader : this.scan();
  }

  private amplitudeAt(j: number): number {
    return Math.abs(this.state.x[j]) * this.state.normOf(j);
  }

  private scan(): number {
    const { x, size } = this.state;
    let [leader, largest] = [0, 0];
    for (let j = 0; j < size; j++) {
      if (Math.abs(x[j]) <= largest) continue;
      const amplitude = this.amplitudeAt(j);
      if (amplitude > largest) [leader, largest] = [j, amplitude];
    }
    this.listed.clear();
    this.cut = LISTED_SHARE * largest;
    for (let j = 0, { cut } = this; j < size; j++) if (Math.abs(x[j]) > cut) this.note(j, x[j]);
    return leader;
  }
}
