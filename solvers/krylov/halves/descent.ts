// The lowest level of H = D + T, where T joins only two halves. With M = D - E, the second half of an eigenvector is
// u = -T x / M, and its first half x is a null vector of the Schur complement S = M - T M⁻¹ T. Conjugate gradients
// minimise x·S x / x·M x, while E follows the energy of (x, u). A step costs one product of H, and does what two steps on H do.
import type { Half, Halves } from "../../matrices/halves.ts";
import { scramble } from "../../runtime/random.ts";
import type { Team } from "../../runtime/team.ts";
import type { PassRunner } from "../four-vectors/pass-runner.ts";
import type { Quotient, Work } from "../four-vectors/room.ts";
import { HalfPasses } from "./passes.ts";

/** While E is held at its ceiling, x is as good as it gets once the gradient is this small a part of the residual. */
const LEAST_GRADIENT = 0.03;

function carved({ buffer, byteOffset }: Float64Array, lengths: number[]): Float32Array[] {
  let end = byteOffset;
  return lengths.map((length) => {
    end += 4 * length;
    return new Float32Array(buffer, end - 4 * length, length);
  });
}

/** Every state gets a part of the start, and the low ones more. */
function writeNoise(x: Float32Array, diagonal: Float32Array, level: number, salt: number): void {
  for (let j = 0; j < x.length; j++) x[j] = scramble((j + salt) | 0) / 2 ** 31 / (diagonal[j] - level);
}

/** All in single precision, within two slots of doubles. */
export class HalfDescent {
  /** Of the whole vector (x, u), before the last step. */
  quotient: Quotient = { energy: Infinity, residualNorm: Infinity, squaredNorm: 1 };
  /** The shorter half is the one that is iterated. */
  private readonly own: Half;
  private readonly other: Half;
  private readonly passes: HalfPasses;
  /** On the own half: D, x, the direction p, r = S x and the gradient g. */
  private readonly first: Float32Array[];
  /** On the other: D, t = T x, and u, which holds T p between two steps. */
  private readonly second: Float32Array[];
  private shift: number;
  /** The next step begins with x = a x + b p. `slope` is p·g, and `size` is g·g / M. */
  private last = { a: 1, b: 0, slope: 0, size: Infinity };

  /** E stays below the `ceiling`, which lies below the whole diagonal. `join` reads only the second of the `slots`. */
  constructor(
    private readonly halves: Halves,
    slots: Float64Array[],
    team: Team,
    readonly ceiling: number,
  ) {
    [this.own, this.other] = halves.lengths[0] <= halves.lengths[1] ? [0, 1] : [1, 0];
    const [m, n] = [halves.lengths[this.own], halves.lengths[this.other]];
    const [[d, r, g, otherD], [x, p, t, u]] = [
      carved(slots[0], [m, m, m, n]),
      carved(slots[1], [m, m, n, n]),
    ];
    this.first = [d, x, p, r, g];
    this.second = [otherD, t, u];
    this.passes = new HalfPasses(team, slots[1]);
    this.shift = ceiling;
  }

  async begin(salt: number): Promise<void> {
    const { halves, own, first, second, ceiling } = this;
    const [[d, x, p, , g], [otherD, t, u]] = [first, second];
    await halves.fillDiagonal(own, 0, d);
    await halves.fillDiagonal(this.other, 0, otherD);
    writeNoise(x, d, ceiling, salt);
    for (const vector of [p, g, u]) vector.fill(0);
    await halves.cross(own, x, t);
  }

  /** It is "dependent" if no step can help. */
  async step(): Promise<"stepped" | "dependent"> {
    const { halves, passes, first, second, shift, last } = this;
    const [[, , p, r], [otherD, , u]] = [first, second];
    const [uu] = await passes.run("eliminate", second, shift, last.a, last.b);
    await halves.cross(this.other, u, r);
    const [xx, xmx, xr, rr, zr, zg] = await passes.run("residual", first, shift, last.a, last.b);
    const [squaredNorm, level] = [xx + uu, xr / xmx];
    const rise = xr / squaredNorm;
    const residualNorm = Math.sqrt(Math.max(0, rr / squaredNorm - rise ** 2));
    this.quotient = { energy: shift + rise, residualNorm, squaredNorm };
    this.last = { ...last, a: 1, b: 0 };
    // Polak and Ribière's rule forgets the old direction by itself where a change of E has spoilt it.
    const ofP = Math.max(0, (zr - level * xr - zg + level * last.b * last.slope) / last.size);
    const [pmp, pmx, slope, size] = await passes.run("aim", first, shift, level, ofP);
    const across = pmp - pmx ** 2 / xmx;
    const isHeld = shift === this.ceiling && level > 0 && size < LEAST_GRADIENT ** 2 * zr;
    if (isHeld || !(across > 1e-6 * pmp)) return "dependent";
    await halves.cross(this.own, p, u);
    const [tail] = await passes.run("weigh", [otherD, u], shift);
    // In the plane of x and of p - along x, which M makes orthogonal, S - level M is [[0, coupling], [coupling, height]].
    const along = pmx / xmx;
    const coupling = slope / Math.sqrt(xmx * across);
    const height = ((1 - level) * pmp - tail - 2 * along * slope) / across;
    const angle = Math.atan2(-2 * coupling, height) / 2;
    const b = Math.sin(angle) / Math.sqrt(across);
    this.last = { a: Math.cos(angle) / Math.sqrt(xmx) - b * along, b, slope, size };
    this.shift = Math.min(this.ceiling, energyNear(shift, level + coupling * Math.tan(angle), xmx, xx, uu));
    return "stepped";
  }

  /**
   * For the gap test: the matrix D - T (D - edge)⁻¹ T on the own half, which has as many levels below `edge` as H has.
   * The test's passes are graded by this half's diagonal from now on.
   */
  async complementAt(edge: number, runner: PassRunner, lowest: number, isComplex: boolean): Promise<Work> {
    const { halves, passes } = this;
    const [[d, x, p, r, q], [otherD, , u]] = [this.first, this.second];
    await this.settle();
    await runner.keepDiagonal(d, lowest);
    runner.precondition(edge);
    const multiply = async (): Promise<boolean> => {
      await halves.cross(this.own, p, u);
      await passes.run("divide", [otherD, u], edge);
      await halves.cross(this.other, u, q);
      await passes.run("addDiagonal", [d, p, q]);
      return true;
    };
    const vectors = { x, r, p, q };
    return {
      ...vectors,
      isComplex,
      multiply,
      run: (name, ...factors) => runner.run(name, vectors, ...factors),
    };
  }

  /** Takes the step that is still owed, and gives both halves of the vector. The first slot is then free. */
  async settle(): Promise<Float32Array[]> {
    const { passes, first, second, shift, last } = this;
    await passes.run("eliminate", second, shift, last.a, last.b);
    if (last.b !== 0) await passes.run("residual", first, shift, last.a, last.b);
    this.last = { ...last, a: 1, b: 0 };
    const vectors = [first[1], second[2]];
    return this.own === 0 ? vectors : vectors.reverse();
  }

  release(): void {
    this.passes.release();
  }
}

/**
 * The lowest energy in the plane of (x, 0) and (0, u), for an x with x·S x = level x·M x at this shift. There
 * u·M u = -x·T u = (1 - level) x·M x.
 */
function energyNear(shift: number, level: number, xmx: number, xx: number, uu: number): number {
  const umu = (1 - level) * xmx;
  const [own, other] = [xmx / xx, umu / uu];
  const higher = (own + other + Math.hypot(own - other, (2 * umu) / Math.sqrt(xx * uu))) / 2;
  return shift + (level * own * other) / higher;
}
