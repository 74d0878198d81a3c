// Phases, in turns: x stands for exp(2πi x).

export const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 1e-9;

/** From 0 to below 1. Rounding is taken off the quarter turns, so that signs stay exact. */
export function reduced(turns: number): number {
  const quarters = Math.round(4 * turns);
  const exact = Math.abs(4 * turns - quarters) < 1e-12 ? quarters / 4 : turns;
  return exact - Math.floor(exact);
}

/** Most phases are signs, which come out exact. */
export function cosine(turns: number): number {
  const halves = Math.round(2 * turns);
  return Math.abs(2 * turns - halves) < 1e-10 ? 1 - 2 * (halves & 1) : Math.cos(2 * Math.PI * turns);
}

export const sine = (turns: number): number =>
  Math.abs(2 * turns - Math.round(2 * turns)) < 1e-10 ? 0 : Math.sin(2 * Math.PI * turns);
