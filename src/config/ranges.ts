// A list of numbers that is written as "first:last:step".
import { InputError } from "../../solvers/runtime/input-error.ts";
import { parseNumber, quoted } from "./spellings.ts";

const MAX_LENGTH = 1e6;

function decimalsOf(value: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return Math.max(0, (digits.split(".")[1]?.length ?? 0) - Number(exponent));
}

function rangeOf(text: string, where: string): number[] {
  const refuse = (cause: string): never => {
    throw new InputError(`${where} ${quoted(text)}: ${cause}.`);
  };
  const parts = text.split(":").map((part) => parseNumber(part) ?? Number.NaN);
  const [first, last, step = 1] = parts;
  if (parts.length > 3 || !parts.every(Number.isFinite))
    refuse('write a range as first:last:step, such as "0:5:0.1"');
  const steps = Math.round((last - first) / step);
  if (step === 0 || (last - first) / step < 0)
    refuse(`a step of ${step} does not lead from ${first} to ${last}`);
  if (steps >= MAX_LENGTH) refuse(`that is more than ${MAX_LENGTH} numbers; take a larger step`);
  // Rounding to the decimals that were typed gives 0.3, and not 0.30000000000000004.
  const decimals = Math.max(decimalsOf(first), decimalsOf(step));
  const at = (i: number): number =>
    decimals > 100 ? first + i * step : Number((first + i * step).toFixed(decimals)) + 0;
  if (Math.abs(at(steps) - last) > 1e-14 * Math.max(Math.abs(first), Math.abs(last)))
    refuse(
      `the step does not reach ${last} exactly, but ${at(Math.floor((last - first) / step))}; change the end or the step`,
    );
  return Array.from({ length: steps + 1 }, (_, i) => (i === steps ? last : at(i)));
}

export const isRange = (value: unknown): value is string =>
  typeof value === "string" && /^[\s\d.e+−-]*:/i.test(value);

/** A range, or a list that has ranges among its items, written out. Any other value is left as it is. */
export function withRanges(value: unknown, where: string): unknown {
  const items = isRange(value) ? [value] : value;
  if (!Array.isArray(items) || !items.some(isRange)) return value;
  let length = 0;
  return items.flatMap((item) => {
    const own = isRange(item) ? rangeOf(item, where) : [item];
    length += own.length;
    if (length > MAX_LENGTH)
      throw new InputError(`${where} ${quoted(value)}: that is more than ${MAX_LENGTH} numbers.`);
    return own;
  });
}
