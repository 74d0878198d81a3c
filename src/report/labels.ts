// Short names for values, and for the points of a study.
import { shortNumber } from "../figures/style.ts";

/** The characters that fit a legend. */
const MAX_LABEL = 44;
const LEAST_DIGITS = 4;
/** With these, any two numbers that were meant to differ do. */
const MOST_DIGITS = 12;
const MAX_DENOMINATOR = 24;

function numberText(value: number, digits: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e6) return String(value);
  const rounded = Number(value.toPrecision(digits));
  if (Math.abs(rounded - value) > 1e-12 && Math.abs(value) < 10)
    for (let below = 3; below <= MAX_DENOMINATOR; below++) {
      const above = Math.round(value * below);
      if (above !== 0 && Math.abs(value * below - above) < 1e-12) return `${above}/${below}`;
    }
  return digits > 6 ? String(rounded) : shortNumber(rounded);
}

/** A user's text is left as it is. */
export function valueText(value: unknown, digits = LEAST_DIGITS): string {
  if (typeof value === "number") return numberText(value, digits);
  if (Array.isArray(value)) return `[${value.map((own) => valueText(own, digits)).join(", ")}]`;
  if (!value || typeof value !== "object") return String(value ?? "");
  return `{${Object.entries(value)
    .map(([key, own]) => `${key} = ${valueText(own, digits)}`)
    .join(", ")}}`;
}

/** With as few digits as tell the values apart. */
export function valueTexts(values: unknown[]): string[] {
  const withDigits = (digits: number): string[] => values.map((value) => valueText(value, digits));
  const distinct = new Set(withDigits(MOST_DIGITS)).size;
  for (let digits = LEAST_DIGITS; ; digits++) {
    const texts = withDigits(digits);
    if (digits === MOST_DIGITS || new Set(texts).size >= distinct) return texts;
  }
}

export const valueAt = (values: object, key: string): unknown =>
  Object.hasOwn(values, key) ? (values as Record<string, unknown>)[key] : undefined;

/** The keys whose values are not the same in all. */
export const varyingKeys = (all: object[]): string[] =>
  [...new Set(all.flatMap(Object.keys))].filter(
    (key) => new Set(all.map((values) => JSON.stringify(valueAt(values, key) ?? null))).size > 1,
  );

/** Such as "gcd-grad-ls, U = 4". A method's name needs no key. */
export function labelsOf(all: object[], keys = varyingKeys(all)): string[] {
  const texts = keys.map((key) => valueTexts(all.map((values) => valueAt(values, key))));
  return all.map((_, i) =>
    keys
      .flatMap((key, k) => (texts[k][i] ? (key === "method" ? "" : `${key} = `) + texts[k][i] : []))
      .join(", "),
  );
}

/** Labels that fit a legend and tell all apart, or else the numbered names. */
export function legendLabels(labels: string[], names: string[], most = MAX_LABEL): string[] {
  if (new Set(labels).size === labels.length && labels.every((label) => label.length <= most))
    return labels.map((label, i) => label || names[i]);
  return names.map((name, i) => `${i + 1}: ${name}`);
}

/** The values that all share, as far as they are short. */
export function sharedLabel(all: object[]): string {
  const varying = varyingKeys(all);
  const keys = Object.keys(all[0] ?? {}).filter(
    (key) => !varying.includes(key) && valueText(valueAt(all[0], key)).length <= MAX_LABEL,
  );
  return labelsOf(all.slice(0, 1), keys)[0] ?? "";
}
