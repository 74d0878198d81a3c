/** The rows of a panel. Its line for a string holds their real parts and then their imaginary ones. */
export const LANES = 4;
/** The doubles in a line. */
export const LINE = 2 * LANES;

/** Places are byte addresses. */
export interface RotationKernels {
  /** For so many pairs of lines x and y: x = cosine · x + s · y and y = cosine · y - s* · x, where s = re + i im. */
  rotate(panel: number, pairs: number, count: number, cosine: number, re: number, im: number): void;
  /** Adds to the weight of each line the squared moduli of its lanes, each times its factor. */
  weigh(weights: number, panel: number, lines: number, ...factors: number[]): void;
}

/** The plain twin of rotation-kernels.as.ts. */
export function plainRotationKernels({ buffer }: WebAssembly.Memory): RotationKernels {
  const [doubles, integers] = [new Float64Array(buffer), new Int32Array(buffer)];
  return {
    rotate(panel, pairs, count, cosine, re, im) {
      for (let pair = 0; pair < count; pair++) {
        for (let lane = 0; lane < LANES; lane++) {
          const [x, y] = [0, 1].map(
            (side) => panel / 8 + LINE * integers[pairs / 4 + 2 * pair + side] + lane,
          );
          const [xRe, xIm, yRe, yIm] = [x, x + LANES, y, y + LANES].map((at) => doubles[at]);
          doubles[x] = cosine * xRe + re * yRe - im * yIm;
          doubles[x + LANES] = cosine * xIm + re * yIm + im * yRe;
          doubles[y] = cosine * yRe - re * xRe - im * xIm;
          doubles[y + LANES] = cosine * yIm - re * xIm + im * xRe;
        }
      }
    },
    weigh(weights, panel, lines, ...factors) {
      for (let line = 0; line < lines; line++)
        for (let part = 0; part < LINE; part++)
          doubles[weights / 8 + line] += factors[part % LANES] * doubles[panel / 8 + LINE * line + part] ** 2;
    },
  };
}
