// When spinless fermions, which are `down = 0`, are packed into words in place of the strings of the site basis.
import { WORD_BITS } from "../../hamiltonians/bases/packed/packing.ts";
import { LINE_BYTES } from "../../hamiltonians/products/panels.ts";
import type { Crossovers } from "../../solvers/runtime/crossovers.ts";
import { HEAP_BYTES } from "../../solvers/runtime/heap.ts";
import type { Input } from "../config/config.ts";
import { type GivenModel, statesLike } from "./given-model.ts";

/** The site basis needs two lines for each string in one WebAssembly memory, so it cannot hold more. */
export const MOST_STRINGS = HEAP_BYTES / (2 * LINE_BYTES);

/** For `solve` on one rank. A run that names its basis or a method, or gives or takes a state, keeps the strings while they fit. */
export function packedFromFor({ model, solver, output }: Input, { packSpinlessFrom }: Crossovers): number {
  const keepsStrings = [model.basis, solver.start, output.checkpoint, output.state].some(Boolean);
  return keepsStrings || solver.method !== "auto" ? MOST_STRINGS : Math.min(packSpinlessFrom, MOST_STRINGS);
}

/** From so many determinants on. Selected CI and the paper's methods still find plain determinants behind the words. */
export function withSpinlessPacked({ sector }: Input, given: GivenModel, from: number): GivenModel {
  const { model, basis, fillings, steps } = given;
  const isPacked =
    basis === "site" &&
    model.localSpace === "electrons" &&
    model.names.length <= WORD_BITS &&
    !steps &&
    sector.totalSpin === undefined &&
    fillings.every(({ down }) => down === 0) &&
    fillings.some((filling) => statesLike(given, filling) >= from);
  return isPacked ? { ...given, model: { ...model, isSpinless: true } } : given;
}
