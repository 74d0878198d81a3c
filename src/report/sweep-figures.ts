// The curves of a sweep.
import { KEYS } from "../config/keys.ts";
import type { Axis, Figure } from "../figures/figure.ts";
import { rangeOf } from "../figures/style.ts";
import { inWords } from "../results/result.ts";
import type { SummaryRow } from "../results/summary.ts";
import { labelsOf, legendLabels, valueAt, varyingKeys } from "./labels.ts";

/** By observable: the column of its largest value. No name of a user's has a space. */
export const PEAKS = {
  spinStructureFactor: "peak of the spin structure factor",
  chargeStructureFactor: "peak of the charge structure factor",
} as const;

const ENERGIES = ["energy", "extrapolatedEnergy"];
const CURVES = [
  ...ENERGIES,
  "twistAveragedEnergy",
  "gap",
  "chargeGap",
  "twoParticleGap",
  "pairBinding",
  "spinGap",
  "up",
  "down",
  "doubleOccupancy",
  "staggeredSzSz",
  ...Object.values(PEAKS),
  "kineticEnergy",
  "referenceWeight",
];

const WORDS = new Map([
  ["up", "up electrons"],
  ["down", "down electrons"],
  ["twoParticleGap", "two-particle gap"],
  ["twistAveragedEnergy", "twist-averaged energy"],
  ["staggeredSzSz", "staggered ⟨SᶻSᶻ⟩"],
]);
const COUPLINGS = ["U", "t", "tPrime", "J", "JPrime", "V", "VPrime", "field", "chemicalPotential"];
const ENERGY_KEYS = [...COUPLINGS, "shift", "tol"];
const COUNTS = ["electrons", "up", "down", "totalSpin", "sites", "frozenCore", "lattice"];
/** A solver's key that spans this factor gets a logarithmic axis. */
const WIDE = 50;
/** A curve that varies less shows only the tolerance of its runs. */
const LEAST_SPAN = 1e-5;
const MAX_COLUMN_NAME = 24;

export const isSolverKey = (key: string): boolean => Object.hasOwn(KEYS.solver, key);
export const isSectorKey = (key: string): boolean => Object.hasOwn(KEYS.sector, key);

/** Couplings and parameters come first, then the twist, the fillings and sizes, and the keys of the solver. */
function rankOf(key: string): number {
  if (COUNTS.includes(key)) return 2;
  if (isSolverKey(key)) return 3;
  return key === "twist" ? 1 : 0;
}

/** The numbers of a key, or of the one entry that varies in its lists. Null if it has no such numbers. */
function numbersOf(all: object[], key: string): { numbers: number[]; label: string } | null {
  const values = all.map((own) => valueAt(own, key));
  if (values.every((value) => typeof value === "number")) return { numbers: values, label: key };
  if (!values.every((value) => Array.isArray(value))) return null;
  const [place, ...others] = varyingKeys(values);
  const numbers = values.map((value): unknown => value[Number(place)]);
  if (others.length > 0 || !numbers.every((value) => typeof value === "number")) return null;
  const side = "xyz"[Number(place)];
  if (key === "twist") return { numbers, label: `twist along ${side} / 2π` };
  return key === "lattice" ? { numbers, label: `length along ${side}` } : null;
}

/** The key on the x axis. Of keys of one rank it is that with the most values. */
function alongOf(all: object[], against?: string): string | undefined {
  const keys = varyingKeys(all);
  const chosen = keys.find((key) => key === against) ?? keys.find((key) => key === `parameters.${against}`);
  const spread = (key: string): number => new Set(numbersOf(all, key)?.numbers).size;
  return (
    chosen ??
    keys
      .filter((key) => spread(key) > 1 && key !== "seed" && (key === "totalSpin" || !isSectorKey(key)))
      .sort((a, b) => rankOf(a) - rankOf(b) || spread(b) - spread(a))[0]
  );
}

/** What a reader must be told if `against` cannot be heeded. */
export const unheeded = (all: object[], against?: string): string[] =>
  against === undefined || [against, `parameters.${against}`].includes(alongOf(all, against) ?? "")
    ? []
    : [`The curves are not drawn against "${against}", since these points do not differ in it.`];

function axisOf(key: string, { numbers, label }: { numbers: number[]; label: string }): Axis {
  const [low, high] = rangeOf(numbers);
  return {
    field: key,
    label,
    log: isSolverKey(key) && low > 0 && high >= WIDE * low,
    isWhole: numbers.every(Number.isInteger) && COUNTS.includes(key),
    ...(ENERGY_KEYS.includes(key) && { measures: "energy" }),
  };
}

/** The names of the lines, or of the columns, that these keys make. */
function namesOf(all: object[], keys: string[]): string[] {
  const labels = labelsOf(all, keys);
  const distinct = [...new Set(labels)];
  const fitted = distinct.length > 1 ? legendLabels(distinct, distinct) : distinct;
  const byLabel = new Map(distinct.map((label, i) => [label, fitted[i]]));
  return labels.map((label) => byLabel.get(label) ?? label);
}

/**
 * `all` has the swept values of each row. The curves are against one key, or else point by point, and the other keys
 * tell them apart. The `named` columns are the user's.
 */
export function sweepFigures(
  all: object[],
  rows: SummaryRow[],
  { named = [], against }: { named?: string[]; against?: string } = {},
): Figure[] {
  const [keys, along] = [varyingKeys(all), alongOf(all, against)];
  const numeric = along === undefined ? null : numbersOf(all, along);
  const x = along !== undefined && numeric ? axisOf(along, numeric) : { field: "place", label: "" };
  const files = rows.map(({ point }) => String(point ?? ""));
  const places =
    numeric?.numbers ??
    (along === undefined ? legendLabels(labelsOf(all), files, MAX_COLUMN_NAME) : namesOf(all, [along]));
  // Runs of one model and sector differ only by their errors.
  const isOneState = keys.length > 0 && keys.every(isSolverKey);
  if (isOneState && along === undefined) return [];
  const fields = isOneState ? ENERGIES : [...CURVES.filter((field) => !keys.includes(field)), ...named];
  return fields.flatMap((field): Figure[] => {
    const isAveraged = field === "twistAveragedEnergy";
    if (isAveraged && along === "twist") return [];
    const others = keys.filter(
      (key) => along !== undefined && key !== along && !(isAveraged && key === "twist"),
    );
    const curves = namesOf(all, others);
    const found = rows.flatMap((row, i) =>
      typeof row[field] === "number" ? { [x.field]: places[i], curve: curves[i], [field]: row[field] } : [],
    );
    if (found.length < (numeric ? 1 : 2)) return [];
    const points = [...new Map(found.map((point) => [JSON.stringify(point), point])).values()];
    if (numeric) points.sort((a, b) => Number(a[x.field]) - Number(b[x.field]));
    const isNamed = named.includes(field);
    const words = isNamed ? `⟨${field}⟩` : (WORDS.get(field) ?? inWords(field));
    const isEnergy = !isNamed && /energy|gap|binding/i.test(field);
    return [
      {
        name: isNamed ? `expectation-${field}` : field,
        title: words[0].toUpperCase() + words.slice(1),
        kind: numeric ? "marked" : "levels",
        x,
        y: { field, label: words, leastSpan: LEAST_SPAN, ...(isEnergy && { measures: "energy" }) },
        by: "curve",
        series: [...new Set(curves)],
        ...(field === "pairBinding" && {
          notes: ["E(N) + E(N − 2) − 2 E(N − 1): negative where two holes bind."],
        }),
        points,
      },
    ];
  });
}
