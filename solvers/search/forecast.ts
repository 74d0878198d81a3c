// How many columns a search will still read, from those that its sectors have taken.
import { TELLING_FRACTION } from "../runtime/monitor.ts";

export interface SectorWork {
  dimension: number;
  /** What it has taken in this search. */
  columns: number;
  /** How far its error has come towards the tolerance, from 0 to 1. */
  progress: number;
}

/** The dropped sectors speak for the other rivals once they are this share of them, by dimension. */
const TELLING_SHARE = 0.1;
/** A rival that has taken this many times the usual work is not about to be dropped, and will converge. */
const STUBBORN = 2;
/** Any other is taken to need at least this share of its work again. */
const LEAST_SHARE = 0.25;

const sum = (sectors: SectorWork[], of: (sector: SectorWork) => number): number =>
  sectors.reduce((total, sector) => total + of(sector), 0);

const toConverge = ({ columns, progress }: SectorWork): number =>
  progress > 0 ? columns * (1 / progress - 1) : Infinity;

function toDrop(rivals: SectorWork[], dropped: SectorWork[]): number {
  if (rivals.length === 0) return 0;
  const [behind, ahead] = [dropped, rivals].map((sectors) => sum(sectors, ({ dimension }) => dimension));
  if (behind < TELLING_SHARE * (behind + ahead)) return Infinity;
  const products = sum(dropped, ({ columns }) => columns) / behind;
  return sum(rivals, (rival) => {
    const usual = products * rival.dimension;
    return rival.columns > STUBBORN * usual && rival.progress >= TELLING_FRACTION
      ? toConverge(rival)
      : Math.max(usual - rival.columns, LEAST_SHARE * rival.columns);
  });
}

/**
 * The `leader` must converge in so many `states`, unless it is done and so null. The `rivals` will take as many
 * products as those that this search has `dropped`. Null while that cannot be told.
 */
export function columnsToGo(
  leader: SectorWork | null,
  rivals: SectorWork[],
  dropped: SectorWork[],
  states: number,
): number | null {
  const [own, others] = [leader ? toConverge(leader) : 0, toDrop(rivals, dropped)];
  // Its progress is that of one level, and says little at either end. That matters only where it is most of the work.
  const isTold = !leader || (states === 1 && leader.progress >= TELLING_FRACTION && leader.progress < 1);
  return (isTold || states * own < others) && own + others < Infinity ? states * own + others : null;
}
