// The sectors in which states evolve under another Hamiltonian: those of the symmetry that they share with it.
//
// A level is a few states ψ and their images under a group, so its projector is a weighted sum of |Û ψ⟩⟨Û ψ|. Each image
// is an eigenstate of some operations, and stays one of those that keep the new H. Images that such an operation takes
// to each other evolve alike, so one stands for all. Time reversal does not commute with the evolution, and joins none.
import type { Determinant, Filling } from "../../determinants/determinant.ts";
import { permute } from "../../determinants/strings.ts";
import type { SectorPlan } from "../sectors.ts";
import { componentsOf, type SiteOperation, type SiteSymmetry } from "../site-symmetry.ts";
import { noSymmetry } from "../symmetry.ts";
import { isWhole, reduced } from "../turns.ts";
import { type Character, Characters } from "./characters.ts";
import { Invariance } from "./invariance.ts";
import { SiteGroup } from "./site-group.ts";
import type { SiteSpace, StateCounter } from "./site-space.ts";

/** Û ψ, or Û ψ*, as a sector sees it. */
export interface StateImage {
  /** The place of ψ in the level. */
  state: number;
  operation: SiteOperation;
  isConjugated: boolean;
  /** Its weight in the projector on the level. */
  weight: number;
  /** That of all the images that it stands for as it evolves here; 0 if it does not. */
  share: number;
  /** One of the sector's operations for each coset of those under which the image has the sector's character. */
  cosets: SiteOperation[];
  /** Whether one vector of the sector holds it, and whether that is the very vector of ψ. */
  isOneVector: boolean;
  isUnchanged: boolean;
}

export interface SharedSector {
  plan: SectorPlan;
  /** All that have a part in it. */
  images: StateImage[];
}

/** A state's eigenvalues, in turns, by element: under Û, or under Û K for those that conjugate. NaN where it has none. */
interface Eigenvalues {
  turns: Float64Array;
  conjugates: boolean[];
  spinFlip: number;
}

interface Image extends Eigenvalues, Pick<StateImage, "state" | "isConjugated" | "weight" | "share"> {
  element: number;
}

/** The sectors of a Hamiltonian under subgroups of a space's group. */
export class SharedSectors {
  private readonly group: SiteGroup;
  private readonly counter: StateCounter;
  private readonly places: Map<SiteOperation, number>;
  /** The elements that keep the Hamiltonian. */
  private readonly kept: number[];
  /** One array for equal lists of elements, so that their sectors share tables. */
  private readonly lists = new Map<string, SiteOperation[]>();

  /** The `target` has the Hamiltonian's terms, and its sectors are at this `filling`. */
  constructor(
    private readonly space: SiteSpace,
    private readonly target: SiteSpace,
    private readonly filling: Filling,
  ) {
    const [{ operations }, invariance] = [space, new Invariance(target.terms)];
    this.group = new SiteGroup(operations);
    this.counter = target.counterOf(this.group, filling);
    this.places = new Map(operations.map((operation, g) => [operation, g]));
    const kept = this.group.elements.filter((g) => invariance.holds(operations[g]));
    // A product differs from its element by a phase, which pairing feels. Those that keep it need then be no group.
    const isGroup = this.group.isReal || this.group.generatedBy(kept).length === kept.length;
    this.kept = isGroup ? kept : [0];
  }

  /** The sector of the determinant's stabiliser, in which it is one coordinate. */
  ofDeterminant({ up, down }: Determinant): SectorPlan {
    const turns = Float64Array.from(this.group.operations, ({ sites, phases }) => {
      const ofString = (occupied: number[]): number => {
        const moved = new Int32Array(occupied.length);
        const swaps = permute(Int32Array.from(occupied), sites, moved);
        const isKept = moved.every((p, i) => p === occupied[i]);
        if (!isKept) return Number.NaN;
        return this.counter.electrons === 0 ? 0 : occupied.reduce((sum, p) => sum + phases[p], swaps / 2);
      };
      return ofString(up) + ofString(down);
    });
    const spinFlip = +(this.target.flipsSpin(this.filling) && String(up) === String(down));
    return this.planOf({ turns, conjugates: [], spinFlip }, this.kept);
  }

  /**
   * For states of a level, one in each of the `plans`, which are sectors of the space at the `fillings`. The target must
   * join those. The `level` has the plans of all its fillings, and the `symmetry` keeps both it and the Hamiltonian.
   */
  ofLevel(
    plans: SectorPlan[],
    fillings: Filling[],
    level = plans,
  ): { sectors: SharedSector[]; symmetry: SiteOperation[] } {
    const { group } = this;
    // A level that was sought at one momentum, or in one irrep, has less symmetry than its Hamiltonian.
    const shared = [...new Set(level.map(({ siteEquivalences }) => siteEquivalences))].reduce(
      (left, list) => {
        const elements = this.elementsOf(list as SiteOperation[]);
        const members = new Set(elements);
        if (members.size === group.elements.length) return left;
        return left.filter((k) => elements.every((g) => members.has(group.product(k, g))));
      },
      this.kept,
    );
    // A state of another filling has no spin flip, or tells it in another way, and yet overlaps those that evolve.
    const flipsSpin =
      this.target.flipsSpin(this.filling) &&
      fillings.every(({ up, down }) => up === this.filling.up && down === this.filling.down);
    const images = plans.flatMap((plan, state) =>
      this.imagesOf(plan, state, fillings[state], shared, flipsSpin),
    );
    const found = new Map<string, { plan: SectorPlan; evolving: Set<Image> }>();
    for (const image of images.filter(({ share }) => share > 0)) {
      const plan = this.planOf(image, shared);
      const { operations, characters, conjugates, spinFlip } = plan.siteSymmetry as SiteSymmetry;
      const rounded = characters.map((turns) => Math.round(1e9 * turns) % 1e9);
      const key = JSON.stringify([this.elementsOf(operations), rounded, conjugates, spinFlip]);
      found.getOrInsert(key, { plan, evolving: new Set() }).evolving.add(image);
    }
    const sectors = [...found.values()].map(({ plan, evolving }) => ({
      plan,
      images: images.flatMap((image) => this.seenFrom(plan, image, plans[image.state], evolving.has(image))),
    }));
    return { sectors, symmetry: shared.map((g) => group.operations[g]) };
  }

  private elementsOf(operations: SiteOperation[]): number[] {
    return operations.map((operation) => this.places.get(operation) as number);
  }

  /** They need not be orthogonal: the projector is the mean over the equivalences, times the multiplicity. */
  private imagesOf(
    plan: SectorPlan,
    state: number,
    filling: Filling,
    shared: number[],
    flipsSpin: boolean,
  ): Image[] {
    const { group } = this;
    const characters = new Characters(group, this.space.movedElectrons(filling));
    const symmetry = plan.siteSymmetry as SiteSymmetry;
    const [own, equivalences] = [symmetry.operations, plan.siteEquivalences as SiteOperation[]].map((list) =>
      this.elementsOf(list),
    );
    const unitary = own.filter((_, i) => !symmetry.conjugates[i]);
    const conjugating = new Set(own.filter((_, i) => symmetry.conjugates[i]));
    const reversals = plan.isTimeReversed ? [false, true] : [false];
    const weight = (plan.multiplicity * unitary.length) / equivalences.length / reversals.length;
    return reversals.flatMap((isConjugated) => {
      const character: Character = characters.of([], []);
      for (const [i, g] of own.entries())
        character.turns[g] = (isConjugated ? -1 : 1) * symmetry.characters[i];
      const [byElement, images] = [new Map<number, Image>(), [] as Image[]];
      for (const element of equivalences) {
        if (byElement.has(element)) continue;
        const image: Image = {
          state,
          element,
          isConjugated,
          weight,
          share: 0,
          turns: Float64Array.from(group.elements, (h) => characters.imageAt(character, element, h)),
          conjugates: group.elements.map((h) => conjugating.has(group.conjugate(group.inverse(element), h))),
          spinFlip: flipsSpin ? symmetry.spinFlip : 0,
        };
        for (const h of unitary) byElement.set(group.product(element, h), image);
        images.push(image);
      }
      const waiting = new Set(images);
      for (const image of waiting)
        for (const k of shared)
          if (waiting.delete(byElement.get(group.product(k, image.element)) as Image)) image.share += weight;
      return images;
    });
  }

  private planOf({ turns, conjugates, spinFlip }: Eigenvalues, shared: number[]): SectorPlan {
    const isReal = !this.target.terms.isComplex;
    const mayConjugate = isReal && this.counter.conjugates;
    const elements = shared.filter((g) => !Number.isNaN(turns[g]) && (mayConjugate || !conjugates[g]));
    const operations = this.lists.get(elements.join()) ?? elements.map((g) => this.group.operations[g]);
    this.lists.set(elements.join(), operations);
    const unitary = elements.filter((g) => !conjugates[g]);
    const hasRealSpace =
      isReal &&
      operations.every(({ phases }) => phases.every((phase) => isWhole(2 * phase))) &&
      (unitary.length < elements.length || unitary.every((g) => isWhole(2 * turns[g])));
    const dimension = this.counter.dimension({ elements: unitary, generators: unitary, turns }, spinFlip);
    const symmetry = { ...noSymmetry(this.space), spinFlip };
    return {
      labels: { momentum: null, irrep: null, spinFlip: spinFlip || null, dimension },
      total: 0,
      symmetry,
      multiplicity: 1,
      equivalences: symmetry.permutations,
      siteSymmetry: {
        operations,
        characters: elements.map((g) => reduced(turns[g])),
        conjugates: elements.map((g) => conjugates[g] ?? false),
        spinFlip,
        isComplex: !hasRealSpace,
      },
    };
  }

  /** None if an operation has different eigenvalues on the image and in the sector. */
  private seenFrom(plan: SectorPlan, image: Image, origin: SectorPlan, evolves: boolean): StateImage[] {
    const { group } = this;
    const [target, source] = [plan.siteSymmetry as SiteSymmetry, origin.siteSymmetry as SiteSymmetry];
    if (image.spinFlip !== target.spinFlip) return [];
    const [elements, common] = [this.elementsOf(target.operations), [] as number[]];
    for (const [i, g] of elements.entries()) {
      if (target.conjugates[i] || image.conjugates[g] || Number.isNaN(image.turns[g])) continue;
      if (!isWhole(image.turns[g] - target.characters[i])) return [];
      common.push(g);
    }
    const [seen, cosets] = [new Set<number>(), [] as SiteOperation[]];
    for (const g of elements) {
      if (seen.has(g)) continue;
      cosets.push(group.operations[g]);
      for (const h of common) seen.add(group.product(h, g));
    }
    const { state, element, isConjugated, weight } = image;
    const areReal = componentsOf(source) === 1 && componentsOf(target) === 1;
    const isAlike =
      elements.length === source.operations.length &&
      target.spinFlip === source.spinFlip &&
      target.isComplex === source.isComplex;
    return [
      {
        state,
        operation: group.operations[element],
        isConjugated,
        weight,
        share: evolves ? image.share : 0,
        cosets,
        isOneVector: target.isComplex || areReal || (evolves && target.conjugates.includes(true)),
        isUnchanged: evolves && element === 0 && !isConjugated && isAlike,
      },
    ];
  }
}
