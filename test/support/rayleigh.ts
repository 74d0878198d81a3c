import { Column } from "../../solvers/matrices/operator.ts";

const orbitalsOf = (bits) =>
  [...bits.toString(2)].reverse().flatMap((digit, p) => (digit === "1" ? [p] : []));

/** ⟨x|H|x⟩ / ⟨x|x⟩ from the columns of plain determinants. */
export function freshEnergy(operator, amplitudes) {
  const [x, column, known] = [new Float64Array(operator.dimension), new Column(operator), new Map()];
  const listed = (bits) => known.get(bits) ?? known.set(bits, orbitalsOf(bits)).get(bits);
  for (const { up, down, amplitude } of amplitudes)
    x[operator.indexOf({ up: listed(up), down: listed(down) })] = amplitude;
  return (
    x.reduce((sum, value, j) => (value === 0 ? sum : sum + value * column.load(j).dot(x)), 0) /
    x.reduce((sum, value) => sum + value * value, 0)
  );
}
