// Wannier90's seedname_hr.dat: a comment, the numbers of orbitals and of lattice vectors R, a degeneracy for each R, and
// then a line "R1 R2 R3 m n re im" for each ⟨m, 0| H |n, R⟩. H(k) is the sum of exp(ik·R) H(R) over the degeneracy.
import type { Complex } from "../../hamiltonians/operators/operator-sum.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { LineFault, type LineParser, parseIndex, parseReal, quotedLine } from "./lines.ts";
import { readText } from "./text.ts";

/** ⟨row, 0| H |column, cell⟩, divided by its degeneracy. Orbitals count from 0. */
export interface WannierElement {
  cell: number[];
  row: number;
  column: number;
  value: Complex;
  line: number;
}

interface Written extends WannierElement {
  /** A unit in the last digit of each part, divided alike. */
  rounding: number[];
}

/** More than a million elements. */
const MAX_BYTES = 2 ** 26;
/** A number with fewer digits is taken to have lost only zeros. Wannier90 writes six. */
const COARSEST_ROUNDING = 1e-4;
/** What is left of a sum over k in a file that has all digits. */
const NOISE = 1e-10;

function roundingOf(text: string): number {
  const [, decimals = "", exponent = 0] = /^[+-]?\d*(?:\.(\d*))?[edq]?([+-]?\d+)?$/i.exec(text) ?? [];
  return Math.min(COARSEST_ROUNDING, 10 ** (Number(exponent) - decimals.length));
}

const keyOf = (cell: number[], row: number, column: number): string =>
  `${cell.join(" ")} ${row + 1} ${column + 1}`;

class HrParser implements LineParser<WannierElement[]> {
  private hasOrbitals = false;
  private cells = 0;
  private readonly degeneracies: number[] = [];
  private readonly elements = new Map<string, Written>();
  private cell: number[] = [];

  constructor(private readonly orbitals: number) {}

  take(line: string, number: number): void {
    if (line === "" || number === 1) return;
    const words = line.split(/\s+/);
    if (!this.hasOrbitals) this.takeOrbitals(line);
    else if (this.cells === 0) this.cells = this.countIn(line, "the number of lattice vectors");
    else if (this.degeneracies.length < this.cells) this.takeDegeneracies(words, line);
    else this.takeElement(words, line, number);
  }

  private countIn(line: string, what: string): number {
    const count = parseIndex(line);
    if (count >= 1) return count;
    throw new LineFault(
      `${quotedLine(line)} is not ${what}; give a _hr.dat as Wannier90 writes it, with one line of comment first`,
    );
  }

  private takeOrbitals(line: string): void {
    const count = this.countIn(line, "the number of Wannier functions");
    if (count !== this.orbitals)
      throw new LineFault(
        `the file has ${count} Wannier functions, but model.unitCell.positions has ${this.orbitals}; give a position for each`,
      );
    this.hasOrbitals = true;
  }

  private takeDegeneracies(words: string[], line: string): void {
    const [counts, left] = [words.map(parseIndex), this.cells - this.degeneracies.length];
    if (counts.length > left || !counts.every((count) => count >= 1))
      throw new LineFault(
        `${quotedLine(line)}: ${left} of the ${this.cells} degeneracies are still to come, each a whole number of 1 or more`,
      );
    for (const count of counts) this.degeneracies.push(count);
  }

  private takeElement(words: string[], line: string, number: number): void {
    const { orbitals, elements } = this;
    const fail = (cause: string): never => {
      throw new LineFault(`${quotedLine(line)}: ${cause}`);
    };
    const block = Math.floor(elements.size / orbitals ** 2);
    if (block === this.cells)
      fail(`the ${elements.size} elements that the header announces have ended before this line`);
    const value = words.slice(5).map(parseReal);
    if (
      words.length !== 7 ||
      !words.slice(0, 5).every((word) => /^[+-]?\d{1,9}$/.test(word)) ||
      value.some(Number.isNaN)
    )
      fail("give five whole numbers, R1 R2 R3 m n, and then a real and an imaginary part");
    const [cell, row, column] = [
      words.slice(0, 3).map((word) => Number(word) + 0),
      Number(words[3]) - 1,
      Number(words[4]) - 1,
    ];
    if (Math.min(row, column) < 0 || Math.max(row, column) >= orbitals)
      fail(`the Wannier functions are numbered from 1 to ${orbitals}`);
    // The degeneracies go by the order of the blocks, so a block must be whole.
    if (elements.size % orbitals ** 2 === 0) this.cell = cell;
    else if (String(cell) !== String(this.cell))
      fail(
        `R = ${this.cell.join(" ")} has only ${elements.size % orbitals ** 2} of its ${orbitals ** 2} elements before this line`,
      );
    const [key, weight] = [keyOf(cell, row, column), this.degeneracies[block]];
    if (elements.has(key)) fail(`line ${elements.get(key)?.line} has this element already`);
    elements.set(key, {
      cell: this.cell,
      row,
      column,
      value: [value[0] / weight, value[1] / weight],
      line: number,
      rounding: words.slice(5).map((word) => roundingOf(word) / weight),
    });
  }

  /** The mean of an element and the conjugate of its partner, which may differ by their rounding. */
  private hermitian({ rounding, ...element }: Written): WannierElement {
    const { cell, row, column, value, line } = element;
    const key = keyOf(
      cell.map((step) => -step),
      column,
      row,
    );
    const partner = this.elements.get(key);
    const adjoint = partner ? [partner.value[0], -partner.value[1]] : [0, 0];
    const slack = NOISE * Math.max(1, Math.hypot(...value));
    const allowed = (i: number): number => slack + (partner ? Math.min(rounding[i], partner.rounding[i]) : 0);
    if (value.every((part, i) => Math.abs(part - adjoint[i]) <= allowed(i)))
      return { ...element, value: [(value[0] + adjoint[0]) / 2, (value[1] + adjoint[1]) / 2] };
    const cause = !partner
      ? `no line "${key}" has the conjugate of this element`
      : partner.line === line
        ? "this energy of an orbital is complex"
        : `over their degeneracies, this element and the conjugate of line ${partner.line} differ by ${Math.hypot(value[0] - adjoint[0], value[1] - adjoint[1]).toPrecision(2)}, which is more than their rounding`;
    throw new LineFault(`H is not Hermitian: ${cause}`, line);
  }

  finish(): WannierElement[] {
    const [found, announced] = [this.elements.size, this.cells * this.orbitals ** 2];
    if (found === 0 || found < announced)
      throw new LineFault(
        `the file ends ${found === 0 ? "before its first element" : `after ${found} of its ${announced} elements`}; copy it again`,
      );
    return Array.from(this.elements.values(), (element) => this.hermitian(element));
  }
}

/** Every element of the file, made exactly Hermitian. It must have so many `orbitals`. */
export function readWannier90(path: string, orbitals: number): WannierElement[] {
  const lines = readText(path, MAX_BYTES).replace(/[−–]/g, "-").trimEnd().split("\n");
  const parser = new HrParser(orbitals);
  let number = 0;
  try {
    for (const line of lines) parser.take(line.trim(), ++number);
    return parser.finish();
  } catch (error) {
    if (error instanceof LineFault)
      throw new InputError(`${path}: line ${error.line ?? number}: ${error.message}.`);
    throw error;
  }
}
