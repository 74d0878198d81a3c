// Reads a real symmetric matrix in the Matrix Market format.
import { createHash } from "node:crypto";
import { storedOperator } from "../../solvers/matrices/dense.ts";
import { MAX_DIMENSION, type Operator } from "../../solvers/matrices/operator.ts";
import { compareMirrors, compress, compressedOperator } from "../../solvers/matrices/sparse.ts";
import { formatBytes } from "../../solvers/runtime/machine.ts";
import {
  differs,
  LineFault,
  type LineParser,
  parseIndex,
  parseLines,
  parseReal,
  quotedLine,
} from "./lines.ts";

/** Bytes while it is read: for a row, and for an entry of a coordinate file. */
const [ROW_BYTES, ENTRY_BYTES] = [64, 72];
const MAX_ENTRY = 1e100;

export interface MatrixFile {
  operator: Operator;
  bytes: number;
  fingerprint: string;
}

interface Banner {
  isArray: boolean;
  isPattern: boolean;
  isSymmetric: boolean;
}

function bannerOf(line: string): Banner {
  const [mark, object, format, field, symmetry] = line.toLowerCase().split(/\s+/);
  if (!/^%+matrixmarket$/.test(mark))
    throw new LineFault("this is not a Matrix Market file: it must start with %%MatrixMarket");
  if (field === "complex")
    throw new LineFault("complex matrices are not supported; give a real symmetric one");
  if (symmetry === "skew-symmetric")
    throw new LineFault("a skew-symmetric matrix is not symmetric; give a real symmetric one");
  const fields = [
    "real",
    "double",
    "integer",
    "unsigned-integer",
    ...(format === "array" ? [] : ["pattern"]),
  ];
  if (
    object !== "matrix" ||
    !["coordinate", "array"].includes(format) ||
    !fields.includes(field) ||
    !["general", "symmetric", "hermitian"].includes(symmetry)
  )
    throw new LineFault(
      `${quotedLine(line)}: the header is incomplete or unknown; give matrix, coordinate or array, real, and symmetric or general`,
    );
  return { isArray: format === "array", isPattern: field === "pattern", isSymmetric: symmetry !== "general" };
}

const asymmetry = (i: number, j: number, entry: number, mirror: number, line?: number): LineFault =>
  new LineFault(
    `the matrix is not symmetric: entry (${i + 1}, ${j + 1}) is ${entry}, and (${j + 1}, ${i + 1}) is ${mirror}`,
    line,
  );

function entryOf(text: string): number {
  const value = parseReal(text);
  if (Math.abs(value) <= MAX_ENTRY) return value;
  throw new LineFault(
    `${quotedLine(text)} is not an entry; give a finite number, with a decimal point and below 1e100`,
  );
}

function fingerprintOf(arrays: NodeJS.ArrayBufferView[]): string {
  return arrays.reduce((hash, array) => hash.update(array), createHash("sha256")).digest("hex");
}

interface Body {
  expected: number;
  add(words: string[], index: number, number: number): void;
  finish(): MatrixFile;
}

function arrayBody(dimension: number, { isSymmetric }: Banner): Body {
  const columns: Float64Array[] = [];
  const operator = storedOperator(dimension, (column) => columns.push(column));
  let [i, j, scale] = [0, 0, 0];
  return {
    expected: isSymmetric ? (dimension * (dimension + 1)) / 2 : dimension ** 2,
    add([text]) {
      const value = entryOf(text);
      scale = Math.max(scale, Math.abs(value));
      if (i >= j) columns[j][i] = columns[i][j] = value;
      else if (differs(columns[j][i], value, text, scale)) throw asymmetry(i, j, value, columns[j][i]);
      if (++i === dimension) [i, j] = [isSymmetric ? j + 1 : 0, j + 1];
    },
    finish: () => ({ operator, bytes: 8 * dimension ** 2, fingerprint: fingerprintOf(columns) }),
  };
}

function coordinateBody(dimension: number, expected: number, { isSymmetric, isPattern }: Banner): Body {
  const [rows, columns, lines] = [0, 1, 2].map(() => new Int32Array(expected));
  const values = new Float64Array(expected);
  const lineOf = (i: number, j: number): number =>
    lines[rows.findLastIndex((row, e) => (row === i && columns[e] === j) || (row === j && columns[e] === i))];
  return {
    expected,
    add(words, index, number) {
      const [i, j] = words.map(parseIndex);
      if (words.length !== (isPattern ? 2 : 3))
        throw new LineFault(
          `${quotedLine(words.join(" "))}: the record is incomplete or too long; give a row, a column${isPattern ? "" : " and a value"}`,
        );
      if (!(Math.min(i, j) >= 1 && Math.max(i, j) <= dimension))
        throw new LineFault(`${quotedLine(words.join(" "))}: an index must lie from 1 to ${dimension}`);
      [rows[index], columns[index], lines[index], values[index]] = [
        i - 1,
        j - 1,
        number,
        isPattern ? 1 : entryOf(words[2]),
      ];
    },
    finish() {
      let matrix = compress({ dimension, rows, columns, values });
      compareMirrors(matrix, (entry, mirror, scale, i, j) => {
        if (isSymmetric && i !== j && entry !== 0 && mirror !== 0)
          throw new LineFault(
            `entry (${i + 1}, ${j + 1}) comes with its mirror image; give one triangle, or call the file general`,
            lineOf(i, j),
          );
        if (!isSymmetric && Math.abs(entry - mirror) > 1e-10 * scale)
          throw asymmetry(i, j, entry, mirror, lineOf(i, j));
      });
      // The two triangles of a general file may differ by rounding, so each gives half.
      matrix = compress({
        dimension,
        rows,
        columns,
        values: values.map((value, e) => (isSymmetric || rows[e] === columns[e] ? value : value / 2)),
        mirrored: true,
      });
      return {
        operator: compressedOperator(matrix),
        bytes: 12 * matrix.values.length + 16 * dimension,
        fingerprint: fingerprintOf(Object.values(matrix)),
      };
    },
  };
}

class MatrixParser implements LineParser<MatrixFile> {
  private banner: Banner | null = null;
  private body: Body | null = null;
  private count = 0;

  constructor(private readonly memory: number) {}

  take(line: string, number: number): void {
    if (line === "" || (this.banner && line.startsWith("%"))) return;
    const words = line.split(/\s+/);
    if (!this.banner) this.banner = bannerOf(line);
    else if (!this.body) this.body = this.bodyOf(this.banner, words);
    else {
      for (const record of this.banner.isArray ? words.map((word) => [word]) : [words]) {
        if (this.count === this.body.expected)
          throw new LineFault(`there are more entries than the ${this.count} that the header announces`);
        this.body.add(record, this.count++, number);
      }
    }
  }

  finish(): MatrixFile {
    if (!this.body)
      throw new LineFault(
        "the header is incomplete: it needs the %%MatrixMarket line, and a line with the size",
      );
    if (this.count < this.body.expected)
      throw new LineFault(
        `the file is incomplete: it ends after ${this.count} of ${this.body.expected} entries`,
      );
    return this.body.finish();
  }

  private bodyOf(banner: Banner, words: string[]): Body {
    const [rows, columns, entries = 0] = words.map(parseIndex);
    const size = quotedLine(words.join(" "));
    if (words.length !== (banner.isArray ? 2 : 3) || !(rows >= 1 && columns >= 1 && entries >= 0))
      throw new LineFault(
        `${size}: the size is incomplete or malformed; give the rows, the columns${banner.isArray ? "" : " and the entries"}`,
      );
    if (rows !== columns) throw new LineFault(`${size}: the matrix is not square, and so not symmetric`);
    const bytes = ROW_BYTES * rows + (banner.isArray ? 8 * rows * rows : ENTRY_BYTES * entries);
    if (bytes > this.memory || Math.max(rows, 2 * entries) > MAX_DIMENSION)
      throw new LineFault(
        `${size}: a matrix of this size needs ${formatBytes(bytes)}, and solver.memory is ${formatBytes(this.memory)}; correct it, or allow more`,
      );
    return banner.isArray ? arrayBody(rows, banner) : coordinateBody(rows, entries, banner);
  }
}

export const readMatrixMarket = (path: string, memory: number): Promise<MatrixFile> =>
  parseLines(path, new MatrixParser(memory));
