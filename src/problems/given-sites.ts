// The sites that the library's own operators act on, and operators from text.

import type { Cluster } from "../../hamiltonians/lattices/cluster.ts";
import { crystalOf, siteNamesOf } from "../../hamiltonians/lattices/crystal.ts";
import { MAX_SITES } from "../../hamiltonians/lattices/lattice.ts";
import { bareModel, type Model } from "../../hamiltonians/models/model.ts";
import { withoutDetour } from "../../hamiltonians/models/projected.ts";
import { OperatorSum } from "../../hamiltonians/operators/operator-sum.ts";
import { TextReader } from "../../hamiltonians/operators/text/operator-text.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { checkConfig } from "../config/check.ts";
import type { ModelConfig } from "../config/config.ts";
import { evaluated } from "../config/couplings.ts";
import { quoted } from "../config/spellings.ts";
import { understand } from "../config/understand.ts";

/** Either a number of orbitals, which are numbered from 0, or a lattice as in a config, without its couplings. */
export interface SitesConfig
  extends Pick<ModelConfig, "lattice" | "geometry" | "unitCell" | "boundary" | "twist"> {
  orbitals?: number;
}

/** `others` are the keys that the caller has taken for itself. */
export function bareModelOf(config: SitesConfig, others: string[]): Model {
  const { orbitals, lattice, geometry, unitCell, boundary, twist, ...rest } = config;
  const ofOtherKind = lattice === undefined ? { geometry, unitCell, boundary, twist } : { orbitals };
  const [stray] = Object.entries({ ...rest, ...ofOtherKind }).filter(
    ([key, value]) => key in rest || value !== undefined,
  );
  if (stray)
    throw new InputError(
      `${stray[0]}: unknown key; give orbitals, or a lattice with its geometry, unitCell, boundary and twist; and ${others.join(", ")}.`,
    );
  if (lattice === undefined) {
    if (orbitals === undefined || !Number.isInteger(orbitals) || orbitals < 1 || orbitals > MAX_SITES)
      throw new InputError(
        `orbitals = ${orbitals}: give how many there are, from 1 to ${MAX_SITES}, or a lattice.`,
      );
    return bareModel(Array.from({ length: orbitals }, (_, p) => p));
  }
  const coupling = Object.keys(unitCell ?? {}).find((key) => key !== "vectors" && key !== "positions");
  if (coupling)
    throw new InputError(
      `unitCell.${coupling}: the operator holds all terms; give only vectors and positions.`,
    );
  const { model } = understand({
    model: { lattice, geometry, unitCell, boundary, twist, up: 0, down: 0, U: 0 },
  });
  const cluster = model as Cluster;
  return bareModel(siteNamesOf(crystalOf(cluster)), cluster);
}

/** An operator that is written as in a config's `terms`, on the orbitals or the sites that are given. */
export function parseOperator(
  text: string,
  config: SitesConfig & Pick<ModelConfig, "parameters">,
): OperatorSum {
  if (typeof text !== "string")
    throw new InputError(`operator = ${quoted(text)}: give a text, such as "Sz(0)".`);
  const { parameters: given, ...sites } = config ?? {};
  const { names, cluster } = bareModelOf(sites, ["parameters"]);
  const { parameters } = evaluated(checkConfig({ model: { parameters: given } }).model ?? {});
  const reader = new TextReader({ sites: names.length, crystal: cluster && crystalOf(cluster), parameters });
  return new OperatorSum(reader.operator({ text, key: "operator" }).monomials().map(withoutDetour));
}
