// From `kind` and `localSpins` to what each site holds, and to the terms that the named couplings give.
import { checkPacking } from "../../hamiltonians/bases/packed/packing.ts";
import { unitCellOf } from "../../hamiltonians/lattices/crystal.ts";
import { isOnSite } from "../../hamiltonians/lattices/unit-cell.ts";
import { hubbardModel, type SiteParameters } from "../../hamiltonians/models/hubbard-sites.ts";
import type { Model } from "../../hamiltonians/models/model.ts";
import { sitesOfLattice } from "../../hamiltonians/models/parameters.ts";
import { heisenbergModel, tJModel, withLocalSpins } from "../../hamiltonians/models/relatives.ts";
import { siteBondsOf, sitesOfGraph } from "../../hamiltonians/models/site-bonds.ts";
import { MAX_ENERGY } from "../../hamiltonians/operators/checks.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { isConstrained } from "../config/kinds.ts";
import { quoted } from "../config/spellings.ts";

type Keys = Input["model"] & SiteParameters;

const BUILDERS = { hubbard: hubbardModel, "t-J": tJModel, heisenberg: heisenbergModel };

/** Before any term is built, so that a large lattice is refused at once. */
export function checkSitesOfKind(keys: Keys): void {
  if (!isConstrained(keys)) return;
  const { lattice, kind } = keys;
  const sites = lattice ? sitesOfLattice({ ...keys, lattice }) : sitesOfGraph(keys);
  const isAllSpins = kind === "heisenberg" || new Set(keys.localSpins).size === orbitalsOf(keys);
  checkPacking(isAllSpins ? "spins" : "electrons", sites);
}

/** Those of a unit cell. A graph is one cell. */
function orbitalsOf(keys: Keys): number {
  const { lattice } = keys;
  return lattice ? unitCellOf({ ...keys, lattice }).positions.length : sitesOfGraph(keys);
}

function spinSitesOf(keys: Keys): Set<number> {
  const { localSpins = [], lattice, unitCell } = keys;
  if (localSpins.length === 0) return new Set();
  const [orbitals, { names, hoppings }] = [orbitalsOf(keys), siteBondsOf(keys)];
  const refuse = (cause: string): never => {
    throw new InputError(`model.localSpins = ${quoted(localSpins)}: ${cause}.`);
  };
  const what = lattice ? "orbital" : "site";
  if (localSpins.some((orbital) => orbital >= orbitals))
    refuse(
      `the ${lattice ? "unit cell" : "graph"} has the ${what}s 0 to ${orbitals - 1}; name those, or give more ${lattice ? "unitCell.positions" : "sites"}`,
    );
  // A hopping that an open side cuts from every cell is a slip too.
  for (const { from, to, t } of unitCell?.hoppings ?? hoppings.map(({ bond }) => bond))
    if ([t].flat().some(Boolean) && (localSpins.includes(from) || localSpins.includes(to)))
      refuse(
        `a hopping joins the ${what}s ${from} and ${to}, and no electron can enter or leave a fixed spin; leave that hopping out, and couple the spin by SS in terms`,
      );
  return new Set(names.keys().filter((site) => localSpins.includes(site % orbitals)));
}

function checkExchange({ kind = "hubbard", J = 1, JPrime = 0, unitCell }: Keys): void {
  for (const [key, value] of Object.entries({ J, JPrime }))
    if (Math.abs(value) > MAX_ENERGY)
      throw new InputError(
        `model.${key} = ${value}: give a number between -1e12 and 1e12, or change the unit of energy.`,
      );
  const onSite = unitCell?.hoppings?.findIndex(isOnSite) ?? -1;
  if (kind !== "hubbard" && onSite >= 0)
    throw new InputError(
      `model.unitCell.hoppings[${onSite}] stays on its site, where J has no meaning; give it a cell if it is a bond.`,
    );
}

export function modelOfKind(keys: Keys): Model {
  checkExchange(keys);
  return withLocalSpins(BUILDERS[keys.kind ?? "hubbard"](keys), spinSitesOf(keys));
}
