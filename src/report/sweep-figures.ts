// The curves of a sweep.
import type { Figure } from "../figures/figure.ts";
import { inWords } from "../results/result.ts";
import { describeValues, type SummaryRow } from "../results/summary.ts";

const CURVES = [
  "energy",
  "extrapolatedEnergy",
  "twistAveragedEnergy",
  "gap",
  "chargeGap",
  "twoParticleGap",
  "spinGap",
  "up",
  "down",
  "doubleOccupancy",
  "staggeredSzSz",
  "kineticEnergy",
  "referenceWeight",
];

const WORDS: Record<string, string> = { up: "up electrons", down: "down electrons" };

/** Against the numeric key with the most values, or else point by point. The other keys tell the curves apart. The `named` columns are the user's. */
export function sweepFigures(keys: string[], rows: SummaryRow[], named: string[] = []): Figure[] {
  const spread = (key: string): number => new Set(rows.map((row) => row[key])).size;
  const [along] = keys
    .filter((key) => spread(key) > 1 && rows.every((row) => typeof row[key] === "number"))
    .sort((a, b) => spread(b) - spread(a));
  const ordered = along ? rows.toSorted((a, b) => (a[along] as number) - (b[along] as number)) : rows;
  const fields = [...CURVES.filter((field) => !keys.includes(field)), ...named];
  return fields.flatMap((field): Figure[] => {
    const others = keys.filter(
      (key) => key !== along && !(key === "twist" && field === "twistAveragedEnergy"),
    );
    const points = ordered.flatMap((row) => {
      const curve =
        describeValues(Object.fromEntries(others.map((key) => [key, row[key]]))) ||
        (along ? "" : (row.point ?? ""));
      return typeof row[field] === "number"
        ? { ...(along && { [along]: row[along] }), curve, [field]: row[field] }
        : [];
    });
    if (points.length === 0) return [];
    const isNamed = named.includes(field);
    const words = isNamed ? `⟨${field}⟩` : (WORDS[field] ?? inWords(field));
    const common = {
      name: isNamed ? `expectation-${field}` : field,
      title: words[0].toUpperCase() + words.slice(1),
      y: { field, label: words },
      points: [...new Map(points.map((point) => [JSON.stringify(point), point])).values()],
    };
    return [
      along
        ? { ...common, kind: "marked", x: { field: along, label: along }, by: "curve" }
        : { ...common, kind: "levels", x: { field: "curve", label: "" } },
    ];
  });
}
