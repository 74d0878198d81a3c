// How many states a class of fillings has in each sector, from the traces of the operations, with no list of words.
import type { Filling } from "../../determinants/determinant.ts";
import type { Occupancy } from "../../models/local-space.ts";
import type { Complex } from "../../operators/operator-sum.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";
import type { Character } from "../../symmetry/sites/characters.ts";
import { cosine, reduced, sine } from "../../symmetry/turns.ts";
import type { Packing } from "./packing.ts";

interface Cycle {
  length: number;
  turns: number;
  occupancy: Occupancy;
}

/** A way to fill a cycle that the operation keeps: its up and down electrons, and its eigenvalue in turns. */
type Way = [up: number, down: number, turns: number];

function cyclesOf({ occupancies }: Packing, { sites, phases }: SiteOperation): Cycle[] {
  const isSeen = new Uint8Array(sites.length);
  return [...sites.keys()].flatMap((first) => {
    let [length, turns] = [0, 0];
    for (let p = first; !isSeen[p]; p = sites[p])
      [isSeen[p], length, turns] = [1, length + 1, turns + phases[p]];
    return length > 0 ? { length, turns: reduced(turns), occupancy: occupancies[first] } : [];
  });
}

/** Electrons that go round a cycle pick up its phases, and a sign if they are an even number. */
function waysOf({ length, turns, occupancy }: Cycle, flips: boolean, hasSigns: boolean): Way[] {
  const round = (electrons: number): number =>
    hasSigns ? (turns * electrons) / length + (electrons - 1) / 2 : 0;
  const ways: Way[] = occupancy === "spin" ? [] : [[0, 0, 0]];
  // With the flip, an electron changes its spin at each step, and on an odd cycle it goes round twice.
  const isTwisted = flips && length % 2 === 1;
  if (occupancy === "any") ways.push([length, length, isTwisted ? round(2 * length) : 2 * round(length)]);
  for (const up of isTwisted ? [] : flips ? [length / 2, length / 2] : [length, 0])
    ways.push([up, length - up, round(length)]);
  return ways;
}

export class Census {
  private readonly known = new Map<string, Float64Array>();
  private readonly traces = new WeakMap<SiteOperation, Float64Array[]>();
  private readonly stride: number;

  constructor(private readonly packing: Packing) {
    this.stride = packing.kind === "electrons" ? packing.occupancies.length + 1 : 1;
  }

  /** `flipTurns` is the eigenvalue of exchanging up and down, or null if that is not used. */
  dimension(
    fillings: Filling[],
    operations: SiteOperation[],
    { elements, turns }: Pick<Character, "elements" | "turns">,
    flipTurns: number | null,
  ): number {
    const flips = flipTurns === null ? [false] : [false, true];
    let sum = 0;
    for (const g of elements) {
      for (const isFlipped of flips) {
        const [re, im] = this.traceOf(fillings, operations[g], isFlipped, this.packing.kind !== "spins");
        const angle = turns[g] + (isFlipped ? (flipTurns as number) : 0);
        sum += cosine(angle) * re + sine(angle) * im;
      }
    }
    return Math.round(sum / (elements.length * flips.length));
  }

  /** By Burnside's lemma. */
  orbits(fillings: Filling[], operations: SiteOperation[], hasFlip: boolean): number {
    const kept = operations.flatMap((operation) =>
      (hasFlip ? [false, true] : [false]).map(
        (isFlipped) => this.traceOf(fillings, operation, isFlipped, false)[0],
      ),
    );
    return Math.round(kept.reduce((sum, count) => sum + count) / kept.length);
  }

  private traceOf(fillings: Filling[], operation: SiteOperation, flips: boolean, hasSigns: boolean): Complex {
    const own = this.traces.getOrInsert(operation, []);
    own[2 * +flips + +hasSigns] ??= this.byFilling(operation, flips, hasSigns);
    const [traces, sum] = [own[2 * +flips + +hasSigns], [0, 0] as Complex];
    for (const { up, down } of fillings)
      for (const part of [0, 1]) sum[part] += traces[2 * this.placeOf(up, down) + part];
    return sum;
  }

  private placeOf(up: number, down: number): number {
    return this.stride === 1 ? up : up * this.stride + down;
  }

  /** The product over the cycles of their polynomials in the numbers of up and down electrons. */
  private byFilling(operation: SiteOperation, flips: boolean, hasSigns: boolean): Float64Array {
    const { kind, occupancies } = this.packing;
    const ways = cyclesOf(this.packing, operation).map((cycle) =>
      waysOf(cycle, flips, hasSigns).filter(([, down]) => kind !== "spinless" || down === 0),
    );
    return this.known.getOrInsertComputed(
      ways
        .map((own) => own.join(";"))
        .sort()
        .join(" "),
      () => {
        let product = new Float64Array(2 * (occupancies.length + 1) * this.stride);
        product[0] = 1;
        for (const own of ways) {
          const next = new Float64Array(product.length);
          for (const [up, down, turns] of own) {
            const [shift, c, s] = [2 * this.placeOf(up, down), cosine(turns), sine(turns)];
            for (let at = 0; at + shift < next.length; at += 2) {
              next[at + shift] += c * product[at] - s * product[at + 1];
              next[at + shift + 1] += s * product[at] + c * product[at + 1];
            }
          }
          product = next;
        }
        return product;
      },
    );
  }
}
