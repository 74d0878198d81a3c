// Where a probe takes the states of a sector, in any basis. Among plane waves a probe is first written in them, where
// the density n(q) is Σ c†(k + q) c(k) / √N.
import { layoutBytesOf } from "../../../hamiltonians/bases/labelled/layout.ts";
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import { Sites } from "../../../hamiltonians/lattices/sites.ts";
import type { ModelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Monomial } from "../../../hamiltonians/operators/operator-sum.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { OpenedSector } from "../../../hamiltonians/products/opened-sector.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { MomentumSpace } from "../../../hamiltonians/symmetry/momentum-space.ts";
import { fillingsJoinedTo, type OrbitalSpace } from "../../../hamiltonians/symmetry/orbital-space.ts";
import { lengthOfPlan, type SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import type { SiteOperation } from "../../../hamiltonians/symmetry/site-symmetry.ts";
import { dot } from "../../../hamiltonians/symmetry/sites/geometry.ts";
import {
  type Operation,
  operationsOf,
  sectorAfter,
  withConjugates,
  withoutPhases,
} from "../../../hamiltonians/symmetry/sites/sector-after.ts";
import { SiteGroup } from "../../../hamiltonians/symmetry/sites/site-group.ts";
import { SectorCounter } from "../../../hamiltonians/symmetry/symmetry.ts";
import { cosine, isWhole, sine } from "../../../hamiltonians/symmetry/turns.ts";
import type { OpenSector } from "../../problems/problem.ts";
import {
  addTimes,
  eigenpartsOf,
  eigenphaseOf,
  electronsAdded,
  fillingAfter,
  NO_WEIGHT,
  type Probe,
  spinFlipAfter,
  termsOfProbe,
} from "./probe.ts";
import { type Room, sectorTablesOf, stringTablesOf, type Tables } from "./room.ts";

/** The operator O, and the sector of O ψ. */
export interface ProbeTarget extends Room {
  terms: Monomial[];
  /** A product that can work in batches unpacks up to `unpackLength` amplitudes at a time. */
  open(unpackLength: number): OpenedSector;
}

const keyOf = ({ up, down }: Filling): string => `${up} ${down}`;

const commute = (a: SiteOperation, b: SiteOperation): boolean =>
  a.sites.every(
    (image, p) =>
      b.sites[image] === a.sites[b.sites[p]] &&
      isWhole(a.phases[p] + b.phases[image] - b.phases[p] - a.phases[b.sites[p]]),
  );

const unitaryOperationsOf = (plan: SectorPlan): SiteOperation[] =>
  operationsOf(plan).filter(({ conjugates }) => !conjugates);

/** They generate unitary operations that commute. A lattice lists its translations first, so those are all among them. */
function commutingOperations(plan: SectorPlan): SiteOperation[] {
  const unitary = unitaryOperationsOf(plan);
  const [group, generators] = [new SiteGroup(unitary), [] as number[]];
  // What commutes with the generators commutes with their products, and those split a probe no further.
  let reached = new Set([0]);
  for (const g of group.elements) {
    if (reached.has(g) || !generators.every((h) => commute(unitary[g], unitary[h]))) continue;
    generators.push(g);
    reached = new Set(group.generatedBy(generators));
  }
  return generators.map((g) => unitary[g]);
}

/** Operations that differ by one of the state's own give the same image, so one of each coset is enough. */
function distinctEquivalences(plan: SectorPlan): Operation[] {
  if (!plan.siteEquivalences) return plan.equivalences.map(withoutPhases);
  const [unitary, seen] = [unitaryOperationsOf(plan), new Set<string>()];
  const leaders = plan.siteEquivalences.filter(({ sites }) => {
    if (seen.has(sites.join())) return false;
    for (const own of unitary) seen.add(own.sites.map((p) => sites[p]).join());
    return true;
  });
  return plan.isTimeReversed ? withConjugates(leaders) : leaders;
}

export class ProbeBasis {
  private readonly space: OrbitalSpace;
  private readonly counter: SectorCounter;
  private readonly hamiltonians: Map<string, Hamiltonian>;
  private readonly tables = new Map<string, Tables>();
  private readonly leaders = new Map<SectorPlan, Operation[]>();
  private readonly commuting = new Map<SectorPlan, SiteOperation[]>();

  /** The Hamiltonians that are `shared` lend their tables to the runs at their filling. */
  constructor(
    private readonly source: ModelInBasis,
    shared: Hamiltonian[] = [],
  ) {
    this.space = source.space;
    this.counter = new SectorCounter(source.space);
    this.hamiltonians = new Map(shared.map((own) => [keyOf(own), own]));
  }

  /** It uses c†(R) = Σ exp(-ik·R) c†(k) / √N. A wave vector is the difference of two momenta, and has no twist. */
  inOrbitals(probe: Probe): Probe {
    if (!(this.space instanceof MomentumSpace)) return probe;
    const { lattice } = this.space;
    const { positions } = new Sites(lattice.cell);
    const [amplitudes, norm] = [new Float64Array(2 * lattice.sites), Math.sqrt(lattice.sites)];
    const origin = lattice.turns(0).map((turns) => (electronsAdded(probe) === 0 ? turns : 0));
    for (let orbital = 0; orbital < lattice.sites; orbital++) {
      const k = lattice.turns(orbital).map((turns, axis) => turns - origin[axis]);
      for (const [p, position] of positions.entries()) {
        const turns = (probe.kind === "removal" ? 1 : -1) * dot(k, position);
        const f = probe.amplitudes.subarray(2 * p, 2 * p + 2);
        addTimes(amplitudes.subarray(2 * orbital), [cosine(turns) / norm, sine(turns) / norm], f);
      }
    }
    return { ...probe, amplitudes };
  }

  /** The average over these images of a state of the sector is that over all the states that it stands for. */
  equivalences(plan: SectorPlan, probe: Probe): Operation[] {
    return this.leaders
      .getOrInsertComputed(plan, distinctEquivalences)
      .map((operation) => this.actingOn(probe, operation));
  }

  /** The operations that keep the states of the sector. */
  operations(plan: SectorPlan, probe: Probe): Operation[] {
    return operationsOf(plan).map((operation) => this.actingOn(probe, operation));
  }

  /** The parts lead to different sectors, so that their spectra add up. A molecule's probe is of one orbital already. */
  parts(plan: SectorPlan, probe: Probe): Probe[] {
    if (plan.siteSymmetry)
      return this.commuting
        .getOrInsertComputed(plan, commutingOperations)
        .reduce((parts, g) => parts.flatMap((part) => eigenpartsOf(part, g)), [probe]);
    if (!(this.space instanceof MomentumSpace)) return [probe];
    return [...this.space.labels].flatMap((p) => {
      const size = Math.hypot(probe.amplitudes[2 * p], probe.amplitudes[2 * p + 1]);
      if (size ** 2 <= NO_WEIGHT) return [];
      return { ...probe, amplitudes: probe.amplitudes.map((_, at) => (at === 2 * p ? size : 0)) };
    });
  }

  /** For such a part, as a unit probe. Null if no state has that filling and symmetry. */
  target({ hamiltonian: own, plan }: Pick<Place, "hamiltonian" | "plan">, probe: Probe): ProbeTarget | null {
    const [{ group, labels }, filling] = [this.space, this.fillingAfter(probe, own)];
    if (!filling) return null;
    const label = labels[probe.amplitudes.findIndex((part) => part !== 0) >> 1];
    const gained = probe.kind === "addition" || this.isWave(probe) ? label : 0;
    const total =
      probe.kind === "removal" ? group.subtract(plan.total, label) : group.add(plan.total, gained);
    const spinFlip = spinFlipAfter(probe, plan.symmetry.spinFlip);
    const eigenphase = (operation: Operation): number | null =>
      eigenphaseOf(probe, this.actingOn(probe, operation));
    const sector = sectorAfter(this.space, plan, { filling, total, spinFlip, eigenphase }, this.counter);
    const { siteSymmetry } = sector;
    if (sector.labels.dimension === 0) return null;
    const termsOf = (): Monomial[] =>
      termsOfProbe(probe, this.isWave(probe) ? group : undefined, labels.length);
    return {
      get terms() {
        return termsOf();
      },
      filling,
      length: lengthOfPlan(sector),
      layoutBytes: layoutBytesOf(plan) + layoutBytesOf(sector),
      plan: siteSymmetry && sector,
      tables: () => this.tablesOf(filling, sector),
      open: (unpackLength) => {
        const hamiltonian = this.hamiltonianAt(filling);
        const opened = hamiltonian.open(sector, hamiltonian.reference(total), unpackLength);
        // On sites each run has a group of its own, and so tables that no other run can use.
        if (siteSymmetry) hamiltonian.releaseTables();
        return opened;
      },
    };
  }

  /** The states of a filling, and of all that H joins to it. */
  statesAt(filling: Filling): number {
    const { length } = this.space.names;
    return this.space.fillingsLike
      ? this.space.plainSector(filling, 0).labels.dimension
      : binomial(length, filling.up) * binomial(length, filling.down);
  }

  /**
   * Those among which the runs that take most room start. Where each run has tables of its own, the runs of all fillings
   * are too costly to list, and those with the most states stand for them.
   */
  widestOf(sectors: OpenSector[]): OpenSector[] {
    if (!this.space.fillingsLike) return sectors;
    const groups = [...Map.groupBy(sectors, ({ place }) => (place as Place).hamiltonian)];
    const sizes = groups.map(([filling]) => this.statesAt(filling));
    return groups.flatMap(([, own], i) => (sizes[i] === Math.max(...sizes) ? own : []));
  }

  /** About the room for any probe of this kind, were its vectors shorter by a `factor` than the list of states. */
  roughRoom(own: Filling, probe: Probe, factor: number, layoutBytes: number): Room | null {
    const filling = this.fillingAfter(probe, own);
    if (!filling) return null;
    const [length, share] = [this.statesAt(filling) / factor, Math.min(1, 1 / factor)];
    return {
      filling,
      length,
      layoutBytes: layoutBytes * length,
      tables: () => this.tablesOf(filling, null, share),
    };
  }

  /** A class of fillings is named by its first, so that its runs share a Hamiltonian. A spin flip refers to the state's own. */
  private fillingAfter(probe: Probe, { up, down }: Filling): Filling | undefined {
    if (electronsAdded(probe) === 0) return { up, down };
    return fillingsJoinedTo(this.space, fillingAfter(probe, { up, down }))[0];
  }

  /** Tables that depend on the sector are, without one, a `share` of those for all the states. */
  private tablesOf(filling: Filling, sector: SectorPlan | null, share = 1): Tables {
    const hamiltonian = this.hamiltonianAt(filling);
    if (!hamiltonian.planFor)
      return this.tables.getOrInsertComputed(keyOf(filling), () => stringTablesOf(hamiltonian));
    const plan = sector ?? this.space.plainSector(filling, 0);
    const group = plan.siteSymmetry?.operations.map(({ sites }) => sites).join(" ");
    const key = `${keyOf(filling)} ${share} ${plan.symmetry.spinFlip !== 0} ${group}`;
    return this.tables.getOrInsertComputed(key, () => sectorTablesOf(hamiltonian, plan, share));
  }

  private hamiltonianAt(filling: Filling): Hamiltonian {
    return this.hamiltonians.getOrInsertComputed(keyOf(filling), () => this.source.at(filling));
  }

  private isWave(probe: Probe): boolean {
    return this.space instanceof MomentumSpace && electronsAdded(probe) === 0;
  }

  /** An operation that shifts all momenta leaves their differences, the wave vectors, unshifted. */
  private actingOn(probe: Probe, operation: Operation): Operation {
    const [{ group }, { sites }] = [this.space, operation];
    return this.isWave(probe) ? withoutPhases(sites.map((k) => group.subtract(k, sites[0]))) : operation;
  }
}
