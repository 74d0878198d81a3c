// The momenta of a cluster, as characters of the translations that keep its terms.
import type { Crystal } from "../../lattices/crystal.ts";
import { Lattice, perCellVector } from "../../lattices/lattice.ts";
import type { Character, Characters } from "./characters.ts";
import { dot } from "./geometry.ts";
import type { SpaceGroup } from "./space-group.ts";

export class Momenta {
  /** The integers n with K·aᵢ = 2π nᵢ. Of those that the translations cannot tell apart, the first stands for all. */
  readonly names: number[][] = [];
  private readonly places = new Map<string, number>();
  private readonly parts: number[][];

  constructor(
    private readonly crystal: Crystal,
    private readonly spaceGroup: SpaceGroup,
  ) {
    this.parts = spaceGroup.steps.map((step) => spaceGroup.folding.partsOf(step));
    for (const momentum of new Lattice(crystal.cell).momenta) {
      const name = momentum.map((n, i) => (crystal.isOpen[i] ? 0 : n));
      this.places.getOrInsertComputed(this.keyOf(name), () => this.names.push(name) - 1);
    }
  }

  /** Gives -1 unless there is an integer for each cell vector, and 0 for an open side. */
  placeOf(given: number[]): number {
    const { cell, isOpen } = this.crystal;
    const full = perCellVector(cell, given, 0);
    if (!full?.every((n, i) => Number.isInteger(n) && (n === 0 || !isOpen[i]))) return -1;
    return this.places.get(this.keyOf(full)) as number;
  }

  /** A step d multiplies c†(k) by exp(-i k·d). Each electron's k holds the twist, which the names do not count. */
  charactersOn(characters: Characters): Character[] {
    const { folding, generators } = this.spaceGroup;
    const { volume } = folding;
    const twists = this.parts.map((parts) => characters.electrons * dot(parts, this.crystal.twist));
    return this.names.map((name) =>
      characters.of(
        this.parts.map((parts, d) => -((dot(name, parts) % volume) + twists[d]) / volume),
        generators,
      ),
    );
  }

  private keyOf(name: number[]): string {
    const { volume } = this.spaceGroup.folding;
    const wrapped = name.map((n) => (n % volume) + volume);
    return this.spaceGroup.generators.map((g) => dot(wrapped, this.parts[g]) % volume).join();
  }
}
