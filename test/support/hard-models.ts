// Seeded hard inputs of every kind.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { drawsFrom } from "./draws.ts";
import { HARD_FERMIONS } from "./hard-fermions.ts";
import { HARD_MATRICES } from "./hard-matrices.ts";

const BUILDERS = { ...HARD_FERMIONS, ...HARD_MATRICES };

/** Those on which selected CI is at home come more often, so that enough runs extrapolate. */
export const KINDS = [...Object.keys(BUILDERS), "lattice, weak U", "weak molecule", "lattice, weak U"];

/** Which hard model to build. `sizes` are the least and the most rows of its whole matrix. */
export const hardRecipes = (sizes) =>
  fc.noShrink(fc.noBias(fc.record({ kind: fc.constantFrom(...KINDS), seed: fc.nat(1e9), sizes })));

/** Its `model`, with any file saved in `folder`, its `states`, the `unit` of its energies and its `exact` spectrum. */
export function hardModel({ kind, seed, sizes }, folder) {
  const draw = drawsFrom(seed);
  const { model, file, unit = 1, spectrum } = BUILDERS[kind](draw, sizes);
  const path = file && join(folder, `${seed}.${file.key === "matrix" ? "mtx" : "fcidump"}`);
  if (file) writeFileSync(path, file.text);
  const states = draw.chance(0.25) ? draw.integer(2, 6) : 1;
  return { kind, seed, model: model ?? { [file.key]: path }, states, unit, exact: spectrum() };
}
