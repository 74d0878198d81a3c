// One line of an FCIDUMP's body: a value and four indices.
import { LineFault, parseIndex, parseReal, quotedLine } from "./lines.ts";

const MAX_INTEGRAL = 1e12;
/** An imaginary part up to this size is the rounding of zero. */
const IMAGINARY_NOISE = 1e-12;

export interface FcidumpRecord {
  value: number;
  /** The value as it was written, whose last digit tells its rounding. */
  text: string;
  /** Those that are not 0. */
  indices: number[];
  hasImaginary: boolean;
  line: string;
  number: number;
}

export const recordFault = (
  { line, number }: Pick<FcidumpRecord, "line" | "number">,
  cause: string,
): LineFault => new LineFault(`${quotedLine(line)}: ${cause}`, number);

/** A second number with no decimal point may be a stray index, so it is an imaginary part only if one `isExpected`. */
export function parseRecord(line: string, number: number, isExpected: boolean): FcidumpRecord {
  const fail = (cause: string): never => {
    throw recordFault({ line, number }, cause);
  };
  const isBracketed = line.startsWith("(");
  const words = (isBracketed ? line.slice(1).replace(")", " ").trim() : line).split(/[\s,]+/);
  if (words.at(-1) === "") words.pop();
  const imaginary = words.length === 6 ? Math.abs(parseReal(words[1])) : Number.NaN;
  const hasImaginary =
    imaginary >= 0 && (isBracketed || words[1].includes(".") || (isExpected && imaginary < 1));
  if (hasImaginary && imaginary > IMAGINARY_NOISE)
    fail("complex integrals are not supported; give real ones");
  const [value, indices] = [parseReal(words[0] ?? ""), words.slice(hasImaginary ? 2 : 1).map(parseIndex)];
  if (
    indices.length !== 4 ||
    !(Math.abs(value) <= MAX_INTEGRAL) ||
    indices.some(Number.isNaN) ||
    (isBracketed && !hasImaginary)
  )
    fail(
      `the record is ${words.length < 5 ? "incomplete" : "malformed"}; give a finite value and four indices`,
    );
  const count = indices.includes(0) ? indices.indexOf(0) : 4;
  if (count === 3 || indices.slice(count).some(Boolean))
    fail("only the last two, three or four indices may be 0, as orbitals count from 1");
  return { value, text: words[0], indices: indices.slice(0, count), hasImaginary, line, number };
}
