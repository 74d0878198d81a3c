// Sites, with the symmetry that their terms have. A sector is a momentum, an irrep of its little group, and spin flip.
import { InputError, NoSuchState } from "../../../solvers/runtime/input-error.ts";
import type { Filling } from "../../determinants/determinant.ts";
import type { LabelGroup } from "../../determinants/label-group.ts";
import type { Crystal } from "../../lattices/crystal.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import { withoutThreefoldAxes } from "../irreps.ts";
import { LabelledSpace } from "../labelled-space.ts";
import type { OrbitalName, OrbitalSpace } from "../orbital-space.ts";
import { chosenSectors, type SectorChoice, type SectorPlan, spinFlipsOf } from "../sectors.ts";
import type { SiteOperation, SiteSymmetry } from "../site-symmetry.ts";
import { noSymmetry, type Symmetry } from "../symmetry.ts";
import { automorphismsOf } from "./automorphisms.ts";
import { type Character, Characters, isRealCharacter } from "./characters.ts";
import { isRectangular } from "./geometry.ts";
import { type LittleGroup, type NamedPiece, piecesOf } from "./little-group.ts";
import { Momenta } from "./momenta.ts";
import { SiteGroup } from "./site-group.ts";
import { type PointElement, spaceGroupOf } from "./space-group.ts";
import { Traces } from "./traces.ts";

interface FoundSymmetry {
  group: SiteGroup;
  points: PointElement[];
  /** Null without translations. */
  momenta: Momenta | null;
  /** Whether complex conjugation is a symmetry. */
  isReal: boolean;
}

/** A momentum, with those equivalent to it that it stands for. */
interface Star {
  place: number;
  momentum: Character;
  stabiliser: number[];
  size: number;
  /** Whether it also stands for the opposite momenta, to which only complex conjugation leads. */
  isPaired: boolean;
}

/** A sector of a star, but for its dimension and its spin flip. */
interface Part extends NamedPiece {
  siteEquivalences: SiteOperation[];
  shared: Omit<SiteSymmetry, "spinFlip">;
  real: Omit<SiteSymmetry, "spinFlip"> | false;
}

function symmetryOf(terms: SiteTerms, crystal: Crystal | null): FoundSymmetry {
  const spaceGroup = crystal && spaceGroupOf(terms, crystal);
  const group = spaceGroup?.group ?? new SiteGroup(automorphismsOf(terms));
  const isOnePeriodicCell = crystal?.cells.length === 1 && !crystal.isOpen.includes(true);
  const hasMomenta = crystal && spaceGroup && (spaceGroup.steps.length > 1 || isOnePeriodicCell);
  return {
    group,
    points: spaceGroup?.points ?? [],
    momenta: hasMomenta ? new Momenta(crystal, spaceGroup) : null,
    isReal: !terms.isComplex && group.isReal,
  };
}

/** Counts the states of one filling under a group. */
export interface StateCounter {
  /** So many pick up the phase by which a product of two operations differs from a third. */
  electrons: number;
  /** Whether the basis can use a mirror together with complex conjugation, which makes a complex sector a real space. */
  conjugates: boolean;
  dimension(character: Character, spinFlip: number): number;
}

export class SiteSpace implements OrbitalSpace {
  readonly group: LabelGroup;
  readonly labels: Int32Array;
  private readonly plain: LabelledSpace;
  private readonly identity: Symmetry;
  private readonly lists = new Map<string, SiteOperation[]>();
  /** They are the same for every Sz. */
  private readonly parts = new Map<string, Part[]>();
  private known?: FoundSymmetry;

  /** Without a crystal, the sites are a graph. */
  constructor(
    readonly names: OrbitalName[],
    readonly terms: SiteTerms,
    readonly crystal: Crystal | null,
  ) {
    this.plain = new LabelledSpace(names);
    this.group = this.plain.group;
    this.labels = this.plain.labels;
    this.identity = noSymmetry(this);
  }

  /** The whole group that was found, with the identity first. */
  get operations(): SiteOperation[] {
    return this.found.group.operations;
  }

  orbitalNamed(name: OrbitalName): number {
    return this.plain.orbitalNamed(name);
  }

  plainSector(filling: Filling, total: number): SectorPlan {
    return this.plain.plainSector(filling, total);
  }

  momentumSector(filling: Filling, named: number[], spinFlip: number): SectorPlan {
    const { group, momenta } = this.found;
    const traces = this.counterOf(group, filling);
    const characters = new Characters(group, traces.electrons);
    const [{ place, momentum }] = this.starsOf(characters, traces, { momentum: named });
    const siteEquivalences = this.operationsAt(momentum.elements);
    return {
      labels: {
        momentum: momenta?.names[place] ?? null,
        irrep: null,
        spinFlip: spinFlip || null,
        dimension: traces.dimension(momentum, spinFlip),
      },
      total: 0,
      symmetry: { ...this.identity, spinFlip },
      multiplicity: 1,
      equivalences: siteEquivalences.map(({ sites }) => sites),
      siteSymmetry: { ...this.siteSymmetryOf(characters, momentum, traces.conjugates), spinFlip },
      siteEquivalences,
    };
  }

  /** Those that pick up the phases of an operation. */
  movedElectrons({ up, down }: Filling): number {
    return up + down;
  }

  /** Whether the sectors of a filling may use spin flip. */
  flipsSpin({ up, down }: Filling): boolean {
    return this.terms.areSpinsAlike && up === down;
  }

  counterOf(group: SiteGroup, filling: Filling): StateCounter {
    const traces = new Traces(group, filling);
    return {
      electrons: this.movedElectrons(filling),
      conjugates: true,
      dimension: traces.dimension.bind(traces),
    };
  }

  sectors(filling: Filling, flipsSpin: boolean, choice: SectorChoice): SectorPlan[] {
    const { group, momenta } = this.found;
    const traces = this.counterOf(group, filling);
    const characters = new Characters(group, traces.electrons);
    const isNamed = momenta !== null || group.elements.length > 1;
    const plans = this.starsOf(characters, traces, choice).flatMap((star) => {
      const key = `${traces.electrons} ${star.place} ${choice.momentum === undefined} ${choice.irrep === undefined}`;
      const parts = this.parts.getOrInsertComputed(key, () => this.partsOf(star, characters, traces, choice));
      return parts.flatMap(({ character, leaders, name, isPaired, siteEquivalences, shared, real }) => {
        return spinFlipsOf(flipsSpin).map(
          (spinFlip): SectorPlan => ({
            labels: {
              momentum: momenta?.names[star.place] ?? null,
              irrep: isNamed ? name : null,
              spinFlip: spinFlip || null,
              dimension: traces.dimension(character, spinFlip),
            },
            total: 0,
            symmetry: { ...this.identity, spinFlip },
            multiplicity: star.size * leaders.length * (star.isPaired || isPaired ? 2 : 1),
            equivalences: siteEquivalences.map(({ sites }) => sites),
            siteSymmetry: { ...shared, spinFlip },
            ...(real && !real.isComplex && { realForm: { ...real, spinFlip } }),
            siteEquivalences,
            isTimeReversed: star.isPaired || isPaired,
          }),
        );
      });
    });
    return chosenSectors(
      plans.filter(({ labels }) => labels.dimension > 0),
      choice,
    );
  }

  private get found(): FoundSymmetry {
    this.known ??= symmetryOf(this.terms, this.crystal);
    return this.known;
  }

  private partsOf(
    star: Star,
    characters: Characters,
    { conjugates }: StateCounter,
    choice: SectorChoice,
  ): Part[] {
    const [{ group, isReal }, { momentum }] = [this.found, star];
    const isFree = choice.momentum === undefined && choice.irrep === undefined;
    // A chosen momentum must not be mixed with its opposite.
    const reversals = (isReal ? (isFree ? group.elements : [0]) : []).filter((s) =>
      characters.leads(s, momentum, momentum, -1),
    );
    return piecesOf(characters, this.littleGroupOf(star), reversals).map((piece) => {
      const { character, leaders } = piece;
      const searched =
        choice.irrep !== undefined
          ? leaders.flatMap((s) => character.elements.map((h) => group.product(s, h)))
          : isFree
            ? group.elements
            : star.stabiliser;
      const siteEquivalences = this.operationsAt(searched.toSorted((a, b) => a - b));
      const shared = this.siteSymmetryOf(characters, character, conjugates);
      const real = shared.isComplex && !conjugates && this.siteSymmetryOf(characters, character, true);
      return { ...piece, siteEquivalences, shared, real };
    });
  }

  private starsOf(characters: Characters, traces: StateCounter, choice: SectorChoice): Star[] {
    const { group, momenta, isReal } = this.found;
    const all = momenta?.charactersOn(characters) ?? [characters.of([0], [])];
    const isFilled = (place: number): boolean => traces.dimension(all[place], 0) > 0;
    // Equivalent momenta may call one irrep by different names.
    if (choice.momentum || choice.irrep !== undefined) {
      const places = choice.momentum ? [this.placeNamed(choice.momentum, isFilled)] : [...all.keys()];
      return places.map((place) => {
        const momentum = all[place];
        const stabiliser = group.elements.filter((s) => characters.leads(s, momentum, momentum));
        return { place, momentum, stabiliser, size: 1, isPaired: false };
      });
    }
    return characters.orbits(all, group.elements).flatMap(({ character: momentum, stabiliser, leaders }) => {
      const place = all.indexOf(momentum);
      const opposite = isReal ? all.findIndex((other) => characters.leads(0, momentum, other, -1)) : place;
      const opposites = [...leaders.values()].map((s) =>
        isReal && !leaders.has(opposite)
          ? all.findIndex((other) => characters.leads(s, momentum, other, -1))
          : place,
      );
      if (Math.min(...opposites) < place || !isFilled(place)) return [];
      return { place, momentum, stabiliser, size: leaders.size, isPaired: !leaders.has(opposite) };
    });
  }

  /** Of a momentum that a user gave, which must hold a state. */
  private placeNamed(given: number[], isFilled: (place: number) => boolean): number {
    const fail = (remedy: string, Fault = InputError): never => {
      throw new Fault(`sector.momentum = ${JSON.stringify(given)}: ${remedy}.`);
    };
    const { momenta } = this.found;
    if (!momenta || !this.crystal)
      return fail("no translation keeps this model, so it has no momentum; leave it out");
    const { cell, isOpen } = this.crystal;
    const place = momenta.placeOf(given);
    if (place < 0)
      fail(
        `give ${cell.length} integers, one for each cell vector${isOpen.includes(true) ? ", and 0 for an open side" : ""}`,
      );
    if (isFilled(place)) return place;
    const existing = momenta.names.filter((_, other) => isFilled(other)).map((n) => JSON.stringify(n));
    return fail(
      `no state has this momentum; leave it out, or choose from ${existing.join(", ")}`,
      NoSuchState,
    );
  }

  /** A cubic group gives way to what keeps one axis, as in the momentum basis. */
  private littleGroupOf({ momentum, stabiliser }: Star): LittleGroup {
    const { crystal, found } = this;
    const members = new Set(stabiliser);
    const all = found.points.filter(({ element }) => members.has(element));
    const points = crystal && isRectangular(crystal) ? withoutThreefoldAxes(all) : all;
    const elements =
      points.length === all.length
        ? stabiliser
        : found.group.generatedBy([...momentum.generators, ...points.map(({ element }) => element)]);
    return { momentum, elements, points, axes: crystal?.axes.length ?? 0 };
  }

  private siteSymmetryOf(
    characters: Characters,
    character: Character,
    mayConjugate: boolean,
  ): Omit<SiteSymmetry, "spinFlip"> {
    const { isReal } = this.found;
    const isComplex = !isReal || !isRealCharacter(character);
    const conjugating = isReal && isComplex && mayConjugate ? characters.conjugating(character) : null;
    const elements = [...character.elements, ...(conjugating?.keys() ?? [])].sort((a, b) => a - b);
    return {
      operations: this.operationsAt(elements),
      characters: elements.map((g) => conjugating?.get(g) ?? character.turns[g]),
      conjugates: elements.map((g) => conjugating?.has(g) ?? false),
      isComplex: isComplex && !conjugating,
    };
  }

  /** One array for equal lists of elements. */
  private operationsAt(elements: number[]): SiteOperation[] {
    return this.lists.getOrInsertComputed(elements.join(), () => elements.map((g) => this.operations[g]));
  }
}
