// The table [evolve]: the model after the quench, and the determinant to start from.

import type { Determinant, Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { FillingSteps, hasOnlySpins, occupanciesOf } from "../../../hamiltonians/models/local-space.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Ranks } from "../../../solvers/runtime/ranks.ts";
import type { Input, ModelConfig, TaskInput } from "../../config/config.ts";
import { parseSides, quoted } from "../../config/spellings.ts";
import { understand } from "../../config/understand.ts";
import type { GivenModel } from "../../problems/given-model.ts";

/** They may be repeated in `evolve.model`, with the values that they have. */
const FIXED = [
  "kind",
  "localSpins",
  "lattice",
  "geometry",
  "up",
  "down",
  "electrons",
  "sites",
  "frozenCore",
  "basis",
] as const;
const KINDS = ["bonds", "unitCell", "fcidump", "matrix"] as const;

export function refuseChange(key: string, value: unknown): never {
  const kept =
    key === "kind" || key === "localSpins" ? "what each site may hold" : "the sites and the electrons";
  throw new InputError(
    `evolve.model.${key} = ${quoted(value)}: a quench changes couplings, and keeps ${kept}; leave it out.`,
  );
}

/** An error about the model after the quench names its table. */
export function ofQuench(error: unknown): never {
  const isOfModel = error instanceof InputError && error.message.startsWith("model.");
  throw isOfModel ? new InputError(`evolve.${error.message}`) : error;
}

function checkKeepsSites({ model }: Input, changes: ModelConfig, sites: number): void {
  const { up = 0, down = 0, geometry = "cubic", frozenCore = 0 } = model;
  const fixed = {
    electrons: up + down,
    kind: "hubbard",
    localSpins: [],
    ...model,
    geometry,
    frozenCore,
    sites,
  };
  for (const key of FIXED) {
    const value = changes[key];
    const meant = key === "lattice" && typeof value === "string" ? parseSides(value) : value;
    if (value !== undefined && JSON.stringify(meant) !== JSON.stringify(fixed[key])) refuseChange(key, value);
  }
  for (const key of KINDS)
    if (changes[key] !== undefined && model[key] === undefined) refuseChange(key, changes[key]);
  for (const key of ["vectors", "positions"] as const) {
    const value = changes.unitCell?.[key];
    if (value && JSON.stringify(value) !== JSON.stringify(model.unitCell?.[key]))
      refuseChange(`unitCell.${key}`, value);
  }
}

/** The `input` has its filling written out, also that of a molecule. With `ranks` it refuses what cannot run over them. */
export function inputAfter(input: Input, changes: ModelConfig, sites: number, ranks?: Ranks): Input {
  checkKeepsSites(input, changes, sites);
  const { electrons: _, ...couplings } = changes;
  const model: ModelConfig = structuredClone(input.model);
  // Each way to give U takes the place of the others.
  if ((changes.U ?? changes.siteU ?? changes.unitCell?.U) !== undefined) {
    delete model.U;
    delete model.siteU;
    delete model.unitCell?.U;
  }
  delete model.basis;
  const merged: ModelConfig = {
    ...model,
    ...couplings,
    basis: undefined,
    ...(model.bonds && { sites }),
    ...(model.unitCell && { unitCell: { ...model.unitCell, ...changes.unitCell } }),
  };
  try {
    return { ...input, model: understand({ model: merged }, ranks).model };
  } catch (error) {
    return ofQuench(error);
  }
}

export const startsFromDeterminant = ({ evolve }: TaskInput<"evolve">): boolean =>
  (evolve.initialUp ?? evolve.initialDown) !== undefined;

/** Spins need only one list, since the other has the rest of the sites. */
function listsOf(
  { evolve }: TaskInput<"evolve">,
  { names, localSpace }: Model,
): Record<"initialUp" | "initialDown", number[] | undefined> {
  const { initialUp, initialDown } = evolve;
  const restOf = (sites: number[] = []): number[] | undefined =>
    hasOnlySpins(localSpace) ? [...names.keys()].filter((site) => !sites.includes(site)) : undefined;
  return { initialUp: initialUp ?? restOf(initialDown), initialDown: initialDown ?? restOf(initialUp) };
}

function checkHeld(
  { names, localSpace }: Model,
  { initialUp = [], initialDown = [] }: ReturnType<typeof listsOf>,
): void {
  for (const [site, occupancy] of occupanciesOf(localSpace, names.length).entries()) {
    const count = +initialUp.includes(site) + +initialDown.includes(site);
    if (occupancy === "any" || count === 1 || (count === 0 && occupancy === "single")) continue;
    const cause =
      occupancy === "spin"
        ? "holds a spin; list it in exactly"
        : "holds at most one electron; list it in only";
    throw new InputError(
      `evolve.initialUp = ${quoted(initialUp)}: site ${site} ${cause} one of initialUp and initialDown.`,
    );
  }
}

/** Those that a model leaves open, with all that its H joins to them. */
export function openFillingsOf({ model, fillings, steps }: GivenModel): Filling[] {
  if (!steps) return fillings;
  const [joins, occupancies] = [FillingSteps.of(steps), occupanciesOf(model.localSpace, model.names.length)];
  return fillings.flatMap((filling) => joins.classOf(filling, occupancies));
}

/** The determinant fixes a filling that the model leaves open. */
export function determinantOf(input: TaskInput<"evolve">, given: GivenModel): Determinant {
  const [{ model }, fillings, evolve] = [given, openFillingsOf(given), listsOf(input, given.model)];
  checkHeld(model, evolve);
  const [count, ups, downs] = [
    model.names.length,
    evolve.initialUp?.length ?? 0,
    evolve.initialDown?.length ?? 0,
  ];
  const filling =
    fillings.find(({ up, down }) => up === ups && down === downs) ??
    fillings.find(({ up }) => up === ups) ??
    fillings[0];
  const sitesOf = (key: "initialUp" | "initialDown", spin: "up" | "down"): number[] => {
    const [sites = [], electrons] = [evolve[key], filling[spin]];
    const fault =
      sites.length !== electrons
        ? `the model has ${electrons} electrons of spin ${spin}`
        : sites.some((site) => site >= count)
          ? `site ${sites.find((site) => site >= count)} does not exist`
          : new Set(sites).size < electrons && "a site holds one electron of a spin";
    if (!fault) return sites.toSorted((a, b) => a - b);
    const given = evolve[key] ? `= ${quoted(sites)}` : "is missing";
    throw new InputError(
      `evolve.${key} ${given}: ${fault}; give ${electrons} different sites from 0 to ${count - 1}.`,
    );
  };
  return { up: sitesOf("initialUp", "up"), down: sitesOf("initialDown", "down") };
}
