// Complex arithmetic, and the functions that a text may call.
import type { Complex } from "../operator-sum.ts";

export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

export const over = (above: Complex, [c, d]: Complex): Complex =>
  d === 0 ? [above[0] / c, above[1] / c] : times(above, [c / (c * c + d * d), -d / (c * c + d * d)]);

/** What rounding leaves of the other part at a quarter turn is taken off, so that exp(pi*1j) keeps H real. */
function polar(size: number, angle: number): Complex {
  const exact = (part: number): number =>
    Math.abs(part) < 1e-15 * Math.min(1e3, Math.abs(angle)) ? 0 : part;
  return [size * exact(Math.cos(angle)), size * exact(Math.sin(angle))];
}

/** The principal value, as in Python. */
export function power([a, b]: Complex, [c, d]: Complex): Complex {
  if (b === 0 && d === 0 && (a >= 0 || Number.isInteger(c))) return [a ** c, 0];
  if (a === 0 && b === 0) return [c > 0 ? 0 : Number.NaN, 0];
  // Adding 0 turns -0 into 0, which keeps a negative number above the branch cut.
  const [size, angle] = [Math.hypot(a, b), Math.atan2(b + 0, a)];
  return polar(size ** c * Math.exp(-d * angle), c * angle + d * Math.log(size));
}

export const FUNCTIONS: Record<string, (z: Complex) => Complex> = {
  sqrt: ([a, b]) => (b === 0 && a >= 0 ? [Math.sqrt(a), 0] : power([a, b], [0.5, 0])),
  exp: ([a, b]) => polar(Math.exp(a), b),
  cos: ([a, b]) => {
    const [cos, sin] = polar(1, a);
    return [cos * Math.cosh(b), -sin * Math.sinh(b)];
  },
  sin: ([a, b]) => {
    const [cos, sin] = polar(1, a);
    return [sin * Math.cosh(b), cos * Math.sinh(b)];
  },
  tanh: ([a, b]) => over([Math.tanh(a), Math.tan(b)], [1, Math.tanh(a) * Math.tan(b)]),
  abs: ([a, b]) => [Math.hypot(a, b), 0],
};

/** These take any number of real numbers. */
export const EXTREMES: Record<string, (a: number, b: number) => number> = { min: Math.min, max: Math.max };
