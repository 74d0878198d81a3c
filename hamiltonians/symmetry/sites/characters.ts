// Splits the states of N electrons into sectors, each a one-dimensional character of as large a subgroup as can be found.
// This is Clifford's theory: extend a character to a normal subgroup, and go on within what keeps the extension.

import { cosine, isWhole, reduced, sine } from "../turns.ts";
import type { SiteGroup } from "./site-group.ts";

/** The states with Û(h) ψ = exp(2πi turns[h]) ψ for each h of a subgroup. */
export interface Character {
  elements: number[];
  generators: number[];
  /** By element of the whole group; NaN outside the subgroup. */
  turns: Float64Array;
}

export interface Orbit {
  /** The first of the characters that a group takes to each other, and the elements that keep it. */
  character: Character;
  stabiliser: number[];
  /** For each of those characters, by its place in the list, an element that leads to it. */
  leaders: Map<number, number>;
}

export interface Piece {
  character: Character;
  /** One for each of the equivalent sectors, the identity first. */
  leaders: number[];
}

export const isRealCharacter = ({ elements, turns }: Character): boolean =>
  elements.every((h) => isWhole(2 * turns[h]));

export class Characters {
  constructor(
    readonly group: SiteGroup,
    readonly electrons: number,
  ) {}

  /** Of the first elements of the group. */
  of(turns: number[], generators: number[]): Character {
    const all = new Float64Array(this.group.elements.length).fill(Number.NaN);
    all.set(turns.map(reduced));
    return { elements: [...turns.keys()], generators, turns: all };
  }

  /** Û(a) Û(b) = exp(2πi ω) Û(ab). */
  omega(a: number, b: number): number {
    return this.electrons * this.group.omega(a, b);
  }

  /** The eigenvalue of Û(h) on Û(s) ψ; NaN if s⁻¹ h s is not in the subgroup. */
  imageAt({ turns }: Character, s: number, h: number): number {
    const source = this.group.conjugate(this.group.inverse(s), h);
    return turns[source] + this.omega(h, s) - this.omega(s, source);
  }

  /** Whether Û(s) takes the states of `from`, or with `sign` -1 their complex conjugates, to those of `to`. */
  leads(s: number, from: Character, to: Character, sign = 1): boolean {
    return to.generators.every((h) => isWhole(sign * this.imageAt(from, s, h) - to.turns[h]));
  }

  /** `characters` are all those of one normal subgroup that `elements` can reach from any of them. */
  orbits(characters: Character[], elements: number[]): Orbit[] {
    const [{ generators, turns: first, elements: subgroup }] = characters;
    const order = subgroup.length;
    const keyOf = (valueAt: (h: number) => number): string =>
      generators.map((h) => Math.round(reduced(valueAt(h) - first[h]) * order) % order).join();
    const places = new Map(characters.map(({ turns }, i) => [keyOf((h) => turns[h]), i]));
    const cosets = this.cosetsOf(subgroup, elements);
    const seen = new Set<number>();
    return characters.flatMap((character, i) => {
      if (seen.has(i)) return [];
      const [stabiliser, leaders] = [[] as number[], new Map<number, number>()];
      for (const coset of cosets) {
        const place = places.get(keyOf((h) => this.imageAt(character, coset[0], h))) as number;
        if (place === i) stabiliser.push(...coset);
        leaders.getOrInsert(place, coset[0]);
        seen.add(place);
      }
      return { character, stabiliser: stabiliser.sort((a, b) => a - b), leaders };
    });
  }

  /** With their equivalents, the pieces make up the states of `character`, which all of `elements` must keep. */
  split(character: Character, elements: number[]): Piece[] {
    if (elements.length === character.elements.length) return [{ character, leaders: [0] }];
    const classes = this.classesOver(character, elements);
    const extensions = this.normalExtensions(character, classes);
    if (!extensions) return this.split(character, this.largestNormaliser(character, classes, elements));
    return this.orbits(extensions, elements).flatMap(({ character: extended, stabiliser, leaders }) =>
      this.split(extended, stabiliser).map((piece) => ({
        character: piece.character,
        leaders: [...leaders.values()].flatMap((s) => piece.leaders.map((g) => this.group.product(s, g))),
      })),
    );
  }

  /** The traces of the representation of `elements` that a character induces: re and im, by element. */
  induced(character: Character, elements: number[]): Float64Array {
    const traces = new Float64Array(2 * this.group.elements.length);
    for (const [s] of this.cosetsOf(character.elements, elements)) {
      for (const source of character.elements) {
        const h = this.group.conjugate(s, source);
        const turns = character.turns[source] + this.omega(h, s) - this.omega(s, source);
        traces[2 * h] += cosine(turns);
        traces[2 * h + 1] += sine(turns);
      }
    }
    return traces;
  }

  /**
   * For a real H: the eigenvalues, by element, of a coset of Û K that keeps the states and squares to +1 on them, so that
   * they form a real space. Null if there is none.
   */
  conjugating(character: Character): Map<number, number> | null {
    const { group } = this;
    const { elements, turns } = character;
    const s = group.elements.find(
      (g) =>
        isWhole(turns[group.product(g, g)] + this.omega(g, g)) && this.leads(g, character, character, -1),
    );
    if (s === undefined) return null;
    return new Map(elements.map((h) => [group.product(h, s), reduced(turns[h] - this.omega(h, s))]));
  }

  /** The sets s · subgroup, each with s first. */
  private cosetsOf(subgroup: number[], elements: number[]): number[][] {
    const isSeen = new Uint8Array(this.group.elements.length);
    const cosets: number[][] = [];
    for (const s of elements) {
      if (isSeen[s]) continue;
      const coset = subgroup.map((h) => this.group.product(s, h));
      for (const g of coset) isSeen[g] = 1;
      cosets.push(coset);
    }
    return cosets;
  }

  /** The conjugacy classes of elements / subgroup but the identity's, with an element for each coset. */
  private classesOver(character: Character, elements: number[]): number[][] {
    const cosets = this.cosetsOf(character.elements, elements);
    const leaderOf = new Int32Array(this.group.elements.length);
    for (const coset of cosets) for (const g of coset) leaderOf[g] = coset[0];
    const seen = new Set([0]);
    return cosets.flatMap(([g]) => {
      if (seen.has(g)) return [];
      const members = [...new Set(cosets.map(([s]) => leaderOf[this.group.conjugate(s, g)]))];
      for (const member of members) seen.add(member);
      return [members];
    });
  }

  /** To the subgroup that a class adds, if its members commute on the states. Real characters are preferred. */
  private normalExtensions(character: Character, classes: number[][]): Character[] | null {
    const { group } = this;
    const commute = (a: number, b: number): boolean => {
      const ba = group.product(b, a);
      const h = group.product(group.product(a, b), group.inverse(ba));
      return isWhole(character.turns[h] + this.omega(a, b) - this.omega(h, ba) - this.omega(b, a));
    };
    const extensionsBy = (members: number[]): Character[] =>
      members.reduce((known, g) => known.flatMap((one) => this.extended(one, g)), [character]);
    // A real character can extend to real ones alone only by elements whose squares it already has.
    const isInvolution = (g: number): boolean => !Number.isNaN(character.turns[group.product(g, g)]);
    const isAbelian = (members: number[]): boolean => members.every((g) => commute(members[0], g));
    for (const members of isRealCharacter(character) ? classes : []) {
      if (!isInvolution(members[0]) || !isAbelian(members)) continue;
      const all = extensionsBy(members);
      if (all.every(isRealCharacter)) return all;
    }
    const first = classes.find(isAbelian);
    return first ? extensionsBy(first) : null;
  }

  /** In all ways, by an element that keeps the character. */
  private extended(character: Character, g: number): Character[] {
    const { group } = this;
    let [order, power, phase] = [1, g, 0];
    for (; Number.isNaN(character.turns[power]); order++) {
      phase += this.omega(g, power);
      power = group.product(g, power);
    }
    if (order === 1) return [character];
    return Array.from({ length: order }, (_, root) => {
      const value = (reduced(phase + character.turns[power]) + root) / order;
      const [elements, turns] = [[...character.elements], character.turns.slice()];
      for (let i = 0; i < (order - 1) * character.elements.length; i++) {
        const next = group.product(g, elements[i]);
        turns[next] = reduced(value + turns[elements[i]] - this.omega(g, elements[i]));
        elements.push(next);
      }
      return { elements, generators: [...character.generators, g], turns };
    });
  }

  /** Where no extension is normal, part of the symmetry is given up to make one so. */
  private largestNormaliser(character: Character, classes: number[][], elements: number[]): number[] {
    return classes
      .map(([g]) => {
        const [{ turns }] = this.extended(character, g);
        return elements.filter((s) => !Number.isNaN(turns[this.group.conjugate(s, g)]));
      })
      .reduce((best, other) => (other.length > best.length ? other : best));
  }
}
