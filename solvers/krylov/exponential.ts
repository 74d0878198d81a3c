// exp(-iHt) ψ ≈ |ψ| V exp(-iTt) e₁, with Lanczos' vectors V and tridiagonal matrix T.
//
// After m steps the approximation fails Schrödinger's equation by the defect β_m |e_mᵀ exp(-iTs) e₁| at the time s.
// The evolution is unitary, so the error is at most the integral of the defect, whether or not V is still orthogonal.
import { diagonalise, type Spectrum } from "../matrices/small-matrices.ts";
import { Lanczos, type LanczosSpace } from "./lanczos.ts";
import type { TridiagonalSpectrum } from "./tridiagonal.ts";
import type { Combination, Pass, Slot, SpaceProduct, VectorSpace } from "./vectors/space.ts";

/** Of β. A smaller defect cannot be told from rounding. */
const ROUNDING = 1e-14;
/** The defect is sampled whenever its fastest phase has turned by so many radians, and at most so often. */
const [SAMPLE_ANGLE, MAX_SAMPLES] = [0.25, 4096];
/** A coefficient below this is left out of the sum, which makes early times cheap. */
const NEGLIGIBLE = 1e-15;
/** A processor reads ahead in only a few vectors at a time, so long sums are taken in groups of so many. */
const GROUP = 7;

/** In a real space, a complex vector is two: its real part in a slot, and its imaginary part in the next. */
export const slotsPerVector = ({ components }: Pick<VectorSpace, "components">): number => 3 - components;

/** Such pairs under a real H, as one real vector of twice the length. */
function pairsOf(space: VectorSpace, product: SpaceProduct): [LanczosSpace, SpaceProduct] {
  const next = (slots: Slot[]): Slot[] => slots.map((slot) => slot + 1);
  async function run({ combinations = [], dots = [] }: Pass): Promise<number[]> {
    const sums = await space.run({
      combinations: combinations.flatMap((own) => [
        own,
        { ...own, inputs: next(own.inputs), outputs: next(own.outputs) },
      ]),
      dots: dots.flatMap((pair) => [pair, next(pair) as [Slot, Slot]]),
    });
    return dots.map((_, i) => sums[2 * i] + sums[2 * i + 1]);
  }
  const multiply: SpaceProduct["multiply"] = async (from, to, abandon) =>
    (await product.multiply(from, to, abandon)) && product.multiply(from + 1, to + 1, abandon);
  return [{ components: 1, run }, { multiply }];
}

/** The same sums, for outputs that are not among the inputs. */
function inGroups({ inputs, outputs, weights }: Combination): Combination[] {
  const components = weights[0].length / inputs.length;
  const one = [1, 0].slice(0, components);
  return Array.from({ length: Math.ceil(inputs.length / GROUP) }, (_, group) => GROUP * group).flatMap(
    (from) =>
      outputs.map((output, k) => ({
        inputs: [...(from > 0 ? [output] : []), ...inputs.slice(from, from + GROUP)],
        outputs: [output],
        weights: [
          [...(from > 0 ? one : []), ...weights[k].slice(components * from, components * (from + GROUP))],
        ],
      })),
  );
}

function defectAt({ values, first, last }: TridiagonalSpectrum, beta: number, time: number): number {
  let re = 0;
  let im = 0;
  for (let k = 0; k < values.length; k++) {
    const angle = (values[k] - values[0]) * time;
    re += first[k] * last[k] * Math.cos(angle);
    im += first[k] * last[k] * Math.sin(angle);
  }
  return beta * Math.hypot(re, im);
}

/** The longest time up to `wished` in which the error stays below `rate` times the time. */
function reachOf(spectrum: TridiagonalSpectrum, beta: number, rate: number, wished: number): number {
  const { values, first, last } = spectrum;
  if (beta * first.reduce((sum, own, k) => sum + Math.abs(own * last[k]), 0) <= rate) return wished;
  if (values.length === 1) return 0;
  let step = (2 * SAMPLE_ANGLE) / (values[values.length - 1] - values[0]);
  let [time, error, defect] = [0, 0, 0];
  for (let sample = 0; sample < MAX_SAMPLES && time < wished && step > time / 256; sample++) {
    const end = Math.min(wished, time + step);
    const atEnd = defectAt(spectrum, beta, end);
    const grown = error + (end - time) * Math.max(defect, atEnd);
    if (grown <= rate * end) [time, error, defect] = [end, grown, atEnd];
    else step /= 2;
  }
  return time;
}

export interface KrylovTask {
  /** The slots from `first` on, so many, may be overwritten. The start lies at their head. */
  first: Slot;
  count: number;
  /** In a real space: whether the start has no imaginary part. Each step then takes one product and one slot, not two. */
  isReal: boolean;
  /** The basis stops growing once it serves this time. */
  wished: number;
  /** The error that is allowed in a unit of time, for a unit vector. */
  rate: number;
  /** Asked before each step. False gives up. */
  mayGoOn?(): Promise<boolean>;
  abandon?(): boolean;
}

/** One Krylov space, which gives exp(-iHt) of its start at every time from 0 to `reach`. */
export class KrylovExponential {
  private eigenvectors: Spectrum | null = null;

  private constructor(
    private readonly space: VectorSpace,
    private readonly lanczos: Lanczos,
    private readonly isPaired: boolean,
    readonly reach: number,
  ) {}

  /** Null if it was given up. */
  static async of(
    space: VectorSpace,
    product: SpaceProduct,
    { first, count, isReal, wished, rate, mayGoOn, abandon }: KrylovTask,
  ): Promise<KrylovExponential | null> {
    const isPaired = space.components === 1 && !isReal;
    const stride = isPaired ? 2 : 1;
    // What follows the basis takes the last product, and later the result.
    const most = Math.floor((count - slotsPerVector(space)) / stride);
    const slots = Array.from({ length: most + 1 }, (_, k) => first + stride * k);
    const [own, ownProduct] = isPaired ? pairsOf(space, product) : [space, product];
    const lanczos = await Lanczos.from(own, ownProduct, slots);
    for (;;) {
      if ((await mayGoOn?.()) === false || !(await lanczos.step(abandon))) return null;
      if (lanczos.isComplete) return new KrylovExponential(space, lanczos, isPaired, wished);
      const [{ steps }, spectrum] = [lanczos, lanczos.spectrum()];
      const beta = lanczos.betas[steps - 1];
      const allowed = Math.max(rate, ROUNDING * beta);
      // The defect first grows as a power of the time, so its last value tells whether the integral is worth taking.
      if (steps < most && wished > 0 && defectAt(spectrum, beta, wished) > steps * allowed) continue;
      const reach = reachOf(spectrum, beta, allowed, wished);
      if (steps === most || reach === wished) return new KrylovExponential(space, lanczos, isPaired, reach);
    }
  }

  /** ⟨ψ|H|ψ⟩ of the start, which the approximation keeps. */
  get energy(): number {
    return this.lanczos.alphas[0] * this.lanczos.startLength ** 2;
  }

  /** Writes the vector at this time, and gives its slot: in a real space, that of its real part. */
  async vectorAt(time: number): Promise<Slot> {
    const { space, lanczos, isPaired } = this;
    const terms = this.coefficientsAt(time).flatMap(([re, im], k) => {
      const { slot, scale } = lanczos.vector(k);
      const factor = scale * lanczos.startLength;
      return Math.hypot(re, im) < NEGLIGIBLE ? [] : [{ slot, re: factor * re, im: factor * im }];
    });
    const out = lanczos.vector(lanczos.steps).slot;
    const inputs = terms.flatMap(({ slot }) => (isPaired ? [slot, slot + 1] : [slot]));
    const weights =
      space.components === 2
        ? [terms.flatMap(({ re, im }) => [re, im])]
        : [
            terms.flatMap(({ re, im }) => (isPaired ? [re, -im] : [re])),
            terms.flatMap(({ re, im }) => (isPaired ? [im, re] : [im])),
          ];
    await space.run({
      combinations: inGroups({ inputs, outputs: weights.map((_, part) => out + part), weights }),
    });
    return out;
  }

  /** exp(-iTt) e₁. */
  private coefficientsAt(time: number): [re: number, im: number][] {
    const { alphas, betas } = this.lanczos;
    if (time === 0) return [[1, 0]];
    // Measured from α₁, the levels lose no digits to a large constant in H.
    this.eigenvectors ??= diagonalise(
      alphas.map((alpha, i) =>
        alphas.map((_, j) =>
          i === j ? alpha - alphas[0] : Math.abs(i - j) === 1 ? betas[Math.min(i, j)] : 0,
        ),
      ),
    );
    const { values, vectors } = this.eigenvectors;
    const [cos, sin] = [Math.cos(alphas[0] * time), Math.sin(alphas[0] * time)];
    const sums = alphas.map((): [number, number] => [0, 0]);
    for (const [n, vector] of vectors.entries()) {
      const [re, im] = [vector[0] * Math.cos(values[n] * time), -vector[0] * Math.sin(values[n] * time)];
      for (let k = 0; k < sums.length; k++) {
        sums[k][0] += vector[k] * re;
        sums[k][1] += vector[k] * im;
      }
    }
    return sums.map(([re, im]) => [cos * re + sin * im, cos * im - sin * re]);
  }
}
