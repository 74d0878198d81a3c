/** The first place in rising values that is not below `value`. */
function placeOf(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The indices by rising value, and among equals by rising index. A sort that calls a comparison takes several times as long. */
export function risingOrder(values: Float64Array): Int32Array {
  const sorted = values.toSorted();
  const order = new Int32Array(values.length);
  const taken = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const first = placeOf(sorted, values[i]);
    order[first + taken[first]++] = i;
  }
  return order;
}
