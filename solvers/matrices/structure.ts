// What the entries of a stored matrix tell without any iteration.
import { Column, componentsIn, type Operator } from "./operator.ts";

export interface Structure {
  /** By coordinate, the lower end of Gershgorin's disc. An eigenvector can peak only where this is at most its eigenvalue. */
  discFloors: Float64Array;
  /** The largest column sum of absolute values, which no eigenvalue exceeds in size. */
  norm: number;
  /** By coordinate, the first coordinate of its connected part. The two parts of a complex amplitude count as joined. */
  parts: Int32Array;
}

const known = new WeakMap<Operator, Structure>();

function analyse(operator: Operator): Structure {
  const { dimension } = operator;
  const [column, discFloors] = [new Column(operator), new Float64Array(dimension)];
  const parts = new Int32Array(dimension).map((_, j) => j - (j % componentsIn(operator)));
  const rootOf = (start: number): number => {
    let j = start;
    for (; parts[j] !== j; j = parts[j]) parts[j] = parts[parts[j]];
    return j;
  };
  let norm = 0;
  for (let j = 0; j < dimension; j++) {
    const { rows, values, count } = column.load(j);
    let radius = 0;
    for (let e = 0; e < count; e++) {
      if (rows[e] === j || values[e] === 0) continue;
      radius += Math.abs(values[e]);
      if (parts[rows[e]] === parts[j]) continue;
      const [own, other] = [rootOf(j), rootOf(rows[e])];
      parts[Math.max(own, other)] = Math.min(own, other);
    }
    discFloors[j] = operator.diagonal(j) - radius;
    norm = Math.max(norm, Math.abs(operator.diagonal(j)) + radius);
  }
  for (let j = 0; j < dimension; j++) parts[j] = parts[parts[j]];
  return { discFloors, norm, parts };
}

/** It reads every column, once. */
export const structureOf = (operator: Operator): Structure => known.getOrInsertComputed(operator, analyse);

/**
 * Sets of coordinates that no entry joins, by the rising floor of their discs. With more than `most` connected
 * parts, the last set holds all the rest.
 */
export function blocksOf(operator: Operator, most: number): Int32Array[] {
  const { parts, discFloors } = structureOf(operator);
  const floors = discFloors.slice();
  for (let j = 0; j < parts.length; j++) floors[parts[j]] = Math.min(floors[parts[j]], discFloors[j]);
  const roots = parts.filter((root, j) => root === j).sort((a, b) => floors[a] - floors[b] || a - b);
  const blockOf = new Int32Array(parts.length);
  for (const [rank, root] of roots.entries()) blockOf[root] = Math.min(rank, most - 1);
  const all = parts.map((_, j) => j);
  return Array.from({ length: Math.min(most, roots.length) }, (_, block) =>
    all.filter((j) => blockOf[parts[j]] === block),
  );
}
