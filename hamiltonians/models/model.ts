// What every kind of input becomes. Nothing that works on a model asks which kind it was.

import type { Cluster } from "../lattices/cluster.ts";
import type { ContactForm, UniformEnergy } from "../operators/contact-form.ts";
import type { Monomial, Term } from "../operators/operator-sum.ts";
import { constant, density, type OperatorSum, SPINS, sumOf } from "../operators/operator-sum.ts";
import type { OrbitalName } from "../symmetry/orbital-space.ts";
import type { LocalSpace } from "./local-space.ts";

export const ENERGY_PARTS = ["potential", "kinetic", "interaction"] as const;
export type EnergyPart = (typeof ENERGY_PARTS)[number];

/** Sites, what each can hold, and H as a sum of terms. It knows no filling, and is plain data that a worker can receive. */
export interface Model {
  /** One name for each site. A molecule's orbitals count as its sites. */
  names: OrbitalName[];
  /** Where the sites lie, or null if they have no places, as on a graph. */
  cluster: Cluster | null;
  localSpace: LocalSpace;
  /** Whether no electron is ever down, so that a determinant is one string. */
  isSpinless?: boolean;
  terms: readonly Term[];
  /** The same terms, by the energy that a result counts them under. Integrals are in none. */
  parts: Record<EnergyPart, readonly Monomial[]>;
  /** The same H in plane waves, where it has that form. */
  planeWaves: ContactForm | null;
  /** For orbitals that are not sites: the irrep of each, and the number that names the first irrep. */
  irreps: { labels: Int32Array; first: number | null } | null;
}

/** Sites with no terms yet. */
export const bareModel = (names: OrbitalName[], cluster: Cluster | null = null): Model => ({
  names,
  cluster,
  localSpace: "electrons",
  terms: [],
  parts: { potential: [], kinetic: [], interaction: [] },
  planeWaves: null,
  irreps: null,
});

const partOf = ({ ladders: [first, second, third] }: Monomial): EnergyPart =>
  third ? "interaction" : first?.orbital === second?.orbital ? "potential" : "kinetic";

/** With further terms in H. Unless their `part` is given, it follows from their factors. */
export function withTerms(model: Model, sum: OperatorSum, part?: EnergyPart): Model {
  const added = sum.monomials();
  if (added.length === 0) return model;
  const parts = { ...model.parts };
  for (const own of ENERGY_PARTS)
    parts[own] = parts[own].concat(added.filter((term) => (part ?? partOf(term)) === own));
  return { ...model, terms: model.terms.concat(added), parts, planeWaves: null };
}

/** With an energy that is constant at each filling. The form in plane waves can hold that. */
export function withUniformEnergy(model: Model, added: UniformEnergy): Model {
  const ofSites = SPINS.flatMap((spin) =>
    added[spin] ? model.names.map((_, i) => density(i, spin).times(added[spin])) : [],
  );
  const sum = sumOf([...ofSites, ...(added.constant ? [constant(added.constant)] : [])]);
  if (sum.terms.length === 0) return model;
  const { planeWaves } = model;
  const total = (key: keyof UniformEnergy): number => added[key] + (planeWaves?.uniform?.[key] ?? 0);
  const uniform = { constant: total("constant"), up: total("up"), down: total("down") };
  return { ...withTerms(model, sum), planeWaves: planeWaves && { ...planeWaves, uniform } };
}
