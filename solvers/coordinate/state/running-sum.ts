/** Neumaier's compensated sum: millions of tiny updates would drift otherwise. */
export class RunningSum {
  private sum = 0;
  private lost = 0;

  get value(): number {
    return this.sum + this.lost;
  }

  add(term: number): void {
    const next = this.sum + term;
    this.lost += Math.abs(this.sum) >= Math.abs(term) ? this.sum - next + term : term - next + this.sum;
    this.sum = next;
  }

  setToDot(left: Float64Array, right: Float64Array, length = left.length): void {
    this.sum = 0;
    this.lost = 0;
    for (let first = 0; first < length; first += 16) {
      let part = 0;
      for (let j = first, end = Math.min(first + 16, length); j < end; j++) part += left[j] * right[j];
      this.add(part);
    }
  }
}
