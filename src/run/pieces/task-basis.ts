// The basis in which a task works on a lattice or a graph, and in which its checkpoint holds the ground level.
import type { Input, TaskInput, TaskName } from "../../config/config.ts";
import type { Checkpoint } from "../../files/checkpoint-schema.ts";
import { usesSites } from "../../problems/read-lattice.ts";
import { basisOfStart } from "./stored-level.ts";

/** Sites have the faster product. Free electrons stay in plane waves, where any degeneracy can be counted. */
export function basisOfSpectrum(input: Input, resumed?: Checkpoint): "momentum" | "site" {
  const { model } = input;
  if (model.lattice === undefined) return "site";
  return model.basis ?? basisOfStart(input, resumed) ?? (model.U || usesSites(model) ? "site" : "momentum");
}

/** It is known before any work. Only a quench may still leave the momenta of its start. */
export function plannedBasis(name: TaskName, input: Input, resumed?: Checkpoint): "momentum" | "site" {
  if (name === "spectrum") return basisOfSpectrum(input, resumed);
  const { initialUp, initialDown } = (input as Partial<TaskInput<"evolve">>).evolve ?? {};
  const hasLevel = name === "evolve" && !initialUp && !initialDown;
  return (hasLevel && input.model.lattice && basisOfStart(input, resumed)) || "site";
}
