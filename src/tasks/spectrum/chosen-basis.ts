// The basis in which a spectrum is computed on a lattice or a graph, and in which its checkpoint holds the ground level.
import type { Input } from "../../config/config.ts";
import type { Checkpoint } from "../../files/checkpoint-schema.ts";
import { readLattice, usesSites } from "../../problems/read-lattice.ts";
import { basisOfStart } from "../../run/pieces/stored-level.ts";

const areFreeWaves = (input: Input): boolean =>
  !usesSites(input.model) && readLattice(input).model.planeWaves?.coupling === 0;

/** Sites have the faster product. Free electrons stay in plane waves, where any degeneracy can be counted. */
export function basisOfSpectrum(input: Input, resumed?: Checkpoint): "momentum" | "site" {
  const { model } = input;
  if (model.lattice === undefined) return "site";
  return model.basis ?? basisOfStart(input, resumed) ?? (areFreeWaves(input) ? "momentum" : "site");
}
