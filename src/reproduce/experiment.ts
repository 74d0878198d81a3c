import { recipeOf } from "../../solvers/coordinate/catalogue.ts";
import { parseMethod } from "../../solvers/options.ts";
import type { Figure } from "../figures/figure.ts";
import type { Cell } from "../files/csv.ts";

export interface Effort {
  /** Repeats of a stochastic method. */
  runs: number;
  seed: number;
  threads: number;
  onTrial(done: number, total: number): void;
}

export interface Findings {
  rows: Record<string, Cell>[];
  figures: Figure[];
}

export interface LabelledMethod {
  /** As the paper writes it. */
  label: string;
  method: string;
  batch: number;
  power?: number;
  estimateFactor?: number;
}

/** Reads "SCD-Grad-LS(2)" or "SI-GSL(1.5λ₁)". */
export function methodLabelled(label: string, batch = 1): LabelledMethod {
  const factor = /^SI-GSL\((.*)λ₁\)$/.exec(label)?.[1];
  if (factor !== undefined) return { label, batch, method: "si-gsl", estimateFactor: Number(factor || 1) };
  return { label, batch, ...(parseMethod(label) as { method: string }) };
}

/** The fields that open every row. A method that moves all `dimension` coordinates has that as its batch. */
export function rowHead(
  { label, method, batch, power }: LabelledMethod,
  dimension: number,
): Record<string, Cell> {
  const { pick } = recipeOf(method);
  return {
    method,
    label,
    batch: pick === "all" ? dimension : batch,
    power: pick === "sampled" ? (power ?? 1) : null,
  };
}
