// Which keys of [model] mean something for each `kind`, and what a kind fills in.
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Evaluated, ModelConfig } from "./config.ts";
import { quoted } from "./spellings.ts";

type Kind = NonNullable<ModelConfig["kind"]>;
type ModelKey = keyof ModelConfig;

/** For each kind: why it has no use for some keys, and those. The keys of a unit cell come last. */
const UNUSED: Record<
  Kind,
  { cause: string; keys: ModelKey[]; ofCell: ("U" | "energies" | "interactions")[] }
> = {
  hubbard: {
    cause:
      'a Hubbard model has no such exchange; give kind = "t-J" or "heisenberg", write it in terms, or leave it out',
    keys: ["J", "JPrime"],
    ofCell: [],
  },
  "t-J": {
    cause: "no site of a t-J model holds two electrons; leave it out",
    keys: ["U", "siteU"],
    ofCell: ["U"],
  },
  heisenberg: {
    cause:
      "a Heisenberg model has one electron fixed on each site; leave it out, and give J, JPrime, field or terms",
    keys: [
      "U",
      "siteU",
      "t",
      "tPrime",
      "V",
      "VPrime",
      "twist",
      "siteEnergies",
      "chemicalPotential",
      "localSpins",
    ],
    ofCell: ["U", "energies", "interactions"],
  },
};

export const keysUnusedBy = (kind: Kind): ModelKey[] => UNUSED[kind].keys;

/** Whether the sites hold less than any electrons. */
export const isConstrained = ({ kind = "hubbard", localSpins = [] }: ModelConfig): boolean =>
  kind !== "hubbard" || localSpins.length > 0;

function refuse(key: string, value: unknown, cause: string): never {
  throw new InputError(`model.${key} = ${quoted(value)}: ${cause}.`);
}

const isZero = (value: unknown): boolean => [value ?? 0].flat().every((own) => own === 0);

/** Refuses the keys that mean nothing for the model's kind, but drops those that are zero. */
export function withKeysOfKind(given: Evaluated): Evaluated {
  const { kind = "hubbard", JPrime, unitCell, boundary, basis } = given;
  const { cause, keys, ofCell } = UNUSED[kind];
  const model = { ...given };
  for (const key of keys) {
    if (key === "localSpins" ? given.localSpins?.length : !isZero(given[key])) refuse(key, given[key], cause);
    delete model[key];
  }
  for (const key of ofCell) if (!isZero(unitCell?.[key])) refuse(`unitCell.${key}`, unitCell?.[key], cause);
  if (JPrime && (unitCell || !given.lattice))
    refuse(
      "JPrime",
      JPrime,
      "every bond that a unit cell or a graph lists has J; write other couplings in terms",
    );
  if (kind === "heisenberg" && [boundary].flat().includes("antiperiodic"))
    refuse("boundary", boundary, "no electron of a Heisenberg model crosses a side; give periodic or open");
  if (basis === "momentum" && isConstrained(given))
    refuse(
      "basis",
      basis,
      "plane waves cannot restrict what a site holds; leave it out, since the site basis uses the momentum too",
    );
  return kind === "hubbard" ? model : { ...model, J: given.J ?? 1 };
}
