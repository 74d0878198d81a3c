// What an operator may leave out, worked out from its columns.
import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError } from "../runtime/input-error.ts";
import type { Team } from "../runtime/team.ts";
import { Column, MAX_DIMENSION, type Operator, type Product } from "./operator.ts";

const ENTRIES_PER_TURN = 4e6;

/** The plain product, column by column: the twin of every faster one. */
export function columnProduct(operator: Operator): Product {
  const column = new Column(operator);
  const columnsPerTurn = Math.ceil(ENTRIES_PER_TURN / operator.maxColumnEntries);
  const addColumns = (x: Float64Array, y: Float64Array, from: number, to: number): void => {
    for (let j = from; j < to; j++) if (x[j] !== 0) column.load(j).addTo(y, x[j]);
  };
  return {
    async apply(x, y, abandon) {
      y.fill(0);
      for (let from = 0; from < operator.dimension; from += columnsPerTurn) {
        if (from > 0) await nextTurn();
        if (abandon?.()) return false;
        addColumns(x, y, from, Math.min(from + columnsPerTurn, operator.dimension));
      }
      return true;
    },
    release() {},
  };
}

export function productOf(operator: Operator, team: Team, singlePrecision = false): Product {
  return operator.createProduct?.(team, singlePrecision) ?? columnProduct(operator);
}

export function fillDiagonal(operator: Operator, out: Float64Array): Float64Array {
  for (let j = 0; j < operator.dimension; j++) out[j] = operator.diagonal(j);
  return out;
}

/** The diagonal, or the operator's faster estimate of it. */
export function fillEstimatedDiagonal(operator: Operator, out: Float64Array): Float64Array {
  if (!operator.estimateDiagonal) return fillDiagonal(operator, out);
  operator.estimateDiagonal(out);
  return out;
}

export function startOf(operator: Operator): number {
  if (operator.start !== undefined) return operator.start;
  let start = 0;
  let lowest = Number.POSITIVE_INFINITY;
  for (let j = 0; j < operator.dimension; j++) {
    const value = operator.diagonal(j);
    if (value < lowest) [start, lowest] = [j, value];
  }
  return start;
}

export function upperBoundOf(operator: Operator): number {
  if (operator.upperBound !== undefined) return operator.upperBound;
  const column = new Column(operator);
  let bound = Number.NEGATIVE_INFINITY;
  for (let j = 0; j < operator.dimension; j++) {
    const { rows, values, count } = column.load(j);
    let edge = 0;
    for (let e = 0; e < count; e++) edge += rows[e] === j ? values[e] : Math.abs(values[e]);
    bound = Math.max(bound, edge);
  }
  return bound;
}

/** Catches the usual slips in a user's operator, on a few columns and their neighbours. */
export function checkOperator(operator: Operator): void {
  const { dimension, maxColumnEntries, start = 0 } = operator;
  const isIndex = (value: number, end: number): boolean =>
    Number.isInteger(value) && value >= 0 && value < end;
  const fail = (cause: string): never => {
    throw new InputError(`operator: ${cause}.`);
  };
  if (!isIndex(dimension - 1, MAX_DIMENSION))
    fail(`dimension = ${dimension}; give a whole number from 1 to 2^31 - 1`);
  if (!isIndex(maxColumnEntries - 1, MAX_DIMENSION))
    fail(`maxColumnEntries = ${maxColumnEntries}; give 1 or more`);
  if (!isIndex(start, dimension)) fail(`start = ${start}; give a coordinate below ${dimension}`);
  if (operator.isComplex && dimension % 2 === 1)
    fail(`dimension = ${dimension}; with isComplex, give twice the number of complex amplitudes`);
  const [column, mirror] = [new Column(operator), new Column(operator)];
  for (const j of new Set([0, start, dimension >>> 1, dimension - 1])) {
    const { rows, values, count } = column.load(j);
    if (!isIndex(count, maxColumnEntries + 1))
      fail(`column ${j} returns ${count}; return a count up to maxColumnEntries`);
    let scale = 0;
    for (let e = 0; e < count; e++) {
      if (!isIndex(rows[e], dimension))
        fail(`column ${j} has the row ${rows[e]}; rows lie from 0 to ${dimension - 1}`);
      if (!Number.isFinite(values[e])) fail(`column ${j} has the value ${values[e]}; entries must be finite`);
      scale = Math.max(scale, Math.abs(values[e]));
    }
    const differ = (a: number, b: number): boolean => !(Math.abs(a - b) <= 1e-9 * scale + 1e-12);
    if (differ(column.entry(j), operator.diagonal(j))) fail(`column ${j} must include diagonal(${j})`);
    for (const i of rows.subarray(0, Math.min(count, 4))) {
      if (differ(column.entry(i), mirror.load(i).entry(j)))
        fail(`H[${i}, ${j}] and H[${j}, ${i}] differ; H must be symmetric`);
      const sign = (i ^ j) & 1 ? -1 : 1;
      if (operator.isComplex && differ(column.entry(i), sign * mirror.load(j ^ 1).entry(i ^ 1)))
        fail(`with isComplex, column ${j | 1} must be i times column ${j & ~1}`);
    }
  }
}
