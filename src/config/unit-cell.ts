// [model.unitCell] as people type it. Whether its entries fit together is for the model to check.

import type { CellBond, CellHopping, UnitCell } from "../../hamiltonians/lattices/unit-cell.ts";
import type { Complex } from "../../hamiltonians/operators/operator-sum.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { isRange, withRanges } from "./ranges.ts";
import { isTable } from "./schema/key-kinds.ts";
import { nearest, parseNumber, quoted } from "./spellings.ts";

/** Its file is read with the model, since a stored config must open without it. */
export interface WrittenCell extends UnitCell {
  wannier90?: string;
  cutoff?: number;
}

type Reader<T> = (value: unknown, where: string) => T;

function refuse(value: unknown, where: string, wanted: string): never {
  throw new InputError(
    `${where} ${value === undefined ? "is missing" : `= ${quoted(value)}`}: give ${wanted}.`,
  );
}

const real: Reader<number> = (value, where) =>
  Number.isFinite(value) ? (value as number) : refuse(value, where, "a finite, real number");

const whole: Reader<number> = (value, where) =>
  Number.isSafeInteger(value) ? (value as number) : refuse(value, where, "a whole number");

const path: Reader<string> = (value, where) =>
  typeof value === "string" && value.trim() !== "" && !value.includes("\0")
    ? value
    : refuse(value, where, 'the path of a file, such as "seedname_hr.dat"');

const size: Reader<number> = (value, where) =>
  real(value, where) >= 0 ? (value as number) : refuse(value, where, "a number, 0 or more");

const listOf =
  <T>(item: Reader<T>, wanted: string): Reader<T[]> =>
  (value, where) =>
    Array.isArray(value)
      ? Array.from(value, (own, i) => item(own, `${where}[${i}]`))
      : refuse(value, where, wanted);

/** Reads the keys of a table in the order of `readers`, and leaves out those that give undefined. */
function tableOf<T>(readers: { [Key in keyof T]-?: Reader<T[Key]> }): Reader<T> {
  const keys = Object.keys(readers) as (keyof T & string)[];
  return (value, where) => {
    if (!isTable(value)) return refuse(value, where, `a table with the keys ${keys.join(", ")}`);
    const stranger = Object.keys(value).find((key) => !Object.hasOwn(readers, key));
    if (stranger !== undefined)
      throw new InputError(
        `${where}.${stranger} = ${quoted(value[stranger])}: unknown key; did you mean ${nearest(stranger, keys)}? ` +
          `This table has ${keys.join(", ")}; keys of [model] stand above [model.unitCell].`,
      );
    const entries = keys.map((key) => [key, readers[key](value[key], `${where}.${key}`)]);
    return Object.fromEntries(entries.filter(([, own]) => own !== undefined));
  };
}

const optional =
  <T>(reader: Reader<T>): Reader<T | undefined> =>
  (value, where) =>
    value === undefined ? undefined : reader(value, where);

/** The multiple of `unit` that a number of three or more decimals is a rounding of, since symmetry needs it exact. */
function unrounded(value: number, unit: number, parts: number): number {
  const decimals = /\.(\d{3,12})$/.exec(String(value))?.[1].length;
  const exact = (Math.round((value * parts) / unit) * unit) / parts;
  return decimals && Math.abs(value - exact) < 10 ** -decimals && exact !== 0 ? exact : value;
}

/** 0.866 stands for √3/2. */
const component: Reader<number> = (value, where) => unrounded(real(value, where), Math.sqrt(3), 2);

/** "1/3" and 0.333 stand for a third. */
const fraction: Reader<number> = (value, where) => {
  const [above, below = 1, ...rest] = typeof value === "string" ? value.split("/").map(parseNumber) : [value];
  const number =
    typeof above === "number" && typeof below === "number" && rest.length === 0 ? above / below : Number.NaN;
  if (!Number.isFinite(number)) refuse(value, where, 'a number, or a fraction such as "1/3"');
  const exact = unrounded(number, 1, 6);
  // 0.499 is no rounding of a half, which has no more digits.
  return Number.isInteger(2 * exact) ? number : exact;
};

const BOND: { [Key in keyof CellBond]-?: Reader<CellBond[Key]> } = {
  from: whole,
  to: whole,
  cell: optional(listOf(whole, "a list with a whole number for each vector, such as [1] or [1, 0]")),
};

/** Gives the value of an expression. Without one the text stays, since a config is checked before its parameters are final. */
type Evaluate = (text: string, where: string) => Complex;

export function readUnitCell(given: unknown, evaluate?: Evaluate): WrittenCell {
  const coupling: Reader<number> = (value, where) => {
    if (typeof value !== "string") return real(value, where);
    const [re, im] = evaluate?.(value, where) ?? [value as unknown as number, 0];
    return im === 0 ? re : refuse(value, where, "a real number");
  };
  const amplitude: Reader<CellHopping["t"]> = (value, where) => {
    const parts = typeof value === "string" && evaluate ? evaluate(value, where) : [value].flat();
    const isGood = (part: unknown): boolean => typeof part === "string" || Number.isFinite(part);
    if ((Array.isArray(value) && value.length !== 2) || !parts.every(isGood))
      refuse(value, where, "a finite number, or a complex one as [re, im]");
    const [re, im] = parts.map((part, i) => coupling(part, `${where}[${i}]`));
    return Array.isArray(value) || im ? [re, im] : re;
  };
  const onSite: Reader<number> = (value, where) =>
    Array.isArray(value)
      ? refuse(value, where, "one real number, as an on-site term cannot be complex")
      : coupling(value, where);
  const orbitals = isTable(given) && Array.isArray(given.positions) ? given.positions : [];
  const byOrbital: Reader<number[]> = (value, where) =>
    typeof value === "number" || (typeof value === "string" && !isRange(value))
      ? orbitals.map(() => coupling(value, where))
      : listOf(onSite, "a number for each orbital, or one for all")(withRanges(value, `${where} =`), where);
  return tableOf<WrittenCell>({
    vectors: listOf(
      listOf(component, "a vector as a list, as in vectors = [[1]]"),
      "the primitive vectors, such as [[1, 0], [0, 1]]",
    ),
    positions: listOf(
      listOf(fraction, "a position as a list, as in positions = [[0], [0.5]]"),
      "a position for each orbital, such as [[0, 0], [0.5, 0]]",
    ),
    energies: optional(byOrbital),
    U: optional(byOrbital),
    hoppings: optional(
      listOf(tableOf({ ...BOND, t: amplitude }), "a list such as [{ from = 0, to = 0, cell = [1], t = 1 }]"),
    ),
    interactions: optional(
      listOf(
        tableOf({ ...BOND, V: optional(coupling), J: optional(coupling) }),
        "a list such as [{ from = 0, to = 1, V = 2, J = 0.5 }]",
      ),
    ),
    wannier90: optional(path),
    cutoff: optional(size),
  })(given, "model.unitCell");
}
