// A phase exp(2πi θ) is held as θ, in turns. Most are signs, which come out exact.

/** Phases are sums of a few hundred terms, so this is far above their rounding. */
const ROUNDING = 1e-10;

export const isWholeTurn = (turns: number): boolean => Math.abs(turns - Math.round(turns)) < ROUNDING;

export function cosineOf(turns: number): number {
  const halves = Math.round(2 * turns);
  return Math.abs(2 * turns - halves) < ROUNDING ? 1 - 2 * (halves & 1) : Math.cos(2 * Math.PI * turns);
}

export const sineOf = (turns: number): number => (isWholeTurn(2 * turns) ? 0 : Math.sin(2 * Math.PI * turns));
