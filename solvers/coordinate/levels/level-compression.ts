// Looks after a sparse descent of several levels between its steps: sets the compression, and says when to end.
import type { Monitor, StopReason } from "../../runtime/monitor.ts";
import type { Overseen, Overseer } from "../descent.ts";
import type { ErrorEstimator } from "../error-estimator.ts";
import { FALL, FIRST_SHARE, LEAD } from "../sparse/compression.ts";
import type { SparseState } from "../sparse/sparse-state.ts";
import type { LevelState } from "./level-state.ts";

/** With no second order to tell what lies beyond the store, it is used up once it can gain about this little energy. */
const isUsedUp = ({ storedResidual }: ErrorEstimator, tol: number): boolean =>
  storedResidual ** 2 < tol / 100;

export class LevelCompressor implements Overseer {
  /** When AX was last made anew. */
  private rebuiltAt = 0;

  /** Where everything `fits`, nothing is dropped by default. */
  constructor(
    private readonly state: LevelState,
    private readonly store: SparseState,
    private readonly settings: { compression?: number; tol: number; fits: boolean },
    private readonly monitor: Monitor,
  ) {
    const coupling = Math.sqrt(store.read(0, ...store.operator.start).keyed.sumOfPowers(2));
    const adapted = FIRST_SHARE * coupling * Math.sqrt(Math.abs(store.diagonal[0]));
    store.compression = settings.compression ?? (settings.fits ? 0 : adapted);
  }

  mustStop(): StopReason | null {
    const { store, settings } = this;
    return store.isFull && (settings.compression !== undefined || store.fill > 1) ? "memory" : null;
  }

  async review(errors: ErrorEstimator, descent: Overseen): Promise<StopReason | null> {
    const { state, store, settings } = this;
    const isSpent =
      store.droppedNorm > 0 && (isUsedUp(errors, settings.tol) || errors.isSolvedWithin(settings.tol));
    const mayLower = settings.compression === undefined && !store.isFull && store.refusals === 0;
    const lowers =
      mayLower && store.droppedNorm > 0 && (isSpent || errors.largestSlope < LEAD * store.compression);
    if (!lowers && !isSpent) return null;
    // An exact AX may show rows that are worth picking, but not twice for much the same X.
    const isLast = !lowers && state.storedX < 1.05 * this.rebuiltAt;
    if (lowers) store.compression /= FALL;
    const stop = await this.rebuild(descent);
    descent.afterRebuild();
    return stop ?? (isLast && (store.refusals > 0 || store.droppedNorm > 0) ? "memory" : null);
  }

  /** R is exact wherever X is not zero, so only the other rows are made anew, and a limit may cut that short. */
  private async rebuild(descent: Overseen): Promise<StopReason | null> {
    const { state, store, monitor } = this;
    const { x, size, width, rows } = state;
    for (let j = 0; j < size; j++) if (x[j] === 0) rows.R.fill(0, j * width, (j + 1) * width);
    store.droppedNorm = 0;
    this.rebuiltAt = state.storedX;
    for (let j = 0, done = 0; j < size; j++) {
      if (x[j] === 0) continue;
      const stop = monitor.limitReached(1) ?? this.mustStop();
      if (stop) {
        store.droppedNorm = Number.POSITIVE_INFINITY;
        return stop;
      }
      state.spread(j, true);
      monitor.columnAccesses++;
      if (++done % 256 === 0) await monitor.yield();
      if (done % 4096 === 0) descent.report();
    }
    return null;
  }
}
