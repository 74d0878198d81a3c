// Which rank holds which rows of a sector in the site basis.

/** Neighbouring orbits that stay together: a whole number of panels, in either precision. */
export const BAND_HEIGHT = 16;

/**
 * With spin flip later rows are longer, while every row costs the same work. So bands are dealt out in turn, forth
 * and back, which evens out both.
 */
export function rankOfBand(band: number, ranks: number): number {
  const place = band % (2 * ranks);
  return place < ranks ? place : 2 * ranks - 1 - place;
}

/** The band that a rank gets in one turn. */
export const bandOf = (rank: number, turn: number, ranks: number): number =>
  turn * ranks + (turn % 2 === 0 ? rank : ranks - 1 - rank);

export const rankOfOrbit = (orbit: number, ranks: number): number =>
  rankOfBand(Math.floor(orbit / BAND_HEIGHT), ranks);
