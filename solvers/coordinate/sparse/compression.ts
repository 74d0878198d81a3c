// Looks after a sparse descent between its steps: sets the compression, follows second order, and says when to end.
import type { Monitor, StopReason } from "../../runtime/monitor.ts";
import { Random } from "../../runtime/random.ts";
import { levelsOf, type SectorHistory } from "../../selected-ci/history.ts";
import { doubtOf, referencesAmong } from "../../selected-ci/reliability.ts";
import type { Overseen, Overseer } from "../descent.ts";
import type { ErrorEstimator } from "../error-estimator.ts";
import type { BatchColumns } from "../multi/batch-columns.ts";
import { type SecondOrder, secondOrderOf } from "./second-order.ts";
import type { SparseState } from "./sparse-state.ts";

/**
 * A dropped entry of z is a sum of terms below the compression. While the largest gradient is this many times that,
 * few of them would have been picked. Then the compression falls by the second factor.
 */
export const [LEAD, FALL] = [3, 4];
/** The first compression, as a share of the off-diagonal part of the reference's column of Hx. */
export const FIRST_SHARE = 4e-5;
/** Second order is taken each time the work has grown by this factor, for this share of its columns. */
const [WORK_GROWTH, SAMPLE_SHARE] = [1.3, 0.01];
const LEAST_SAMPLE = 400;
/** The entries that one sample may read. */
const SAMPLE_ENTRIES = 3e7;
/** After `maxTime` or an interrupt, the sample may go on for so long. */
const GRACE_SECONDS = 0.25;
/** A point of the extrapolation is kept when x has grown by this factor. */
const POINT_GROWTH = 1.5;
/** The run ends once the entries of z can gain only this share of what lies beyond them, or beyond a limited x. */
const SPENT_SHARE = { store: 0.1, limited: 1e-3 };

export interface CompressionSettings {
  /** By default it adapts. */
  compression?: number;
  tol: number;
  seed: number;
  /** Whether every coordinate would find room. Then nothing is dropped by default, and only the residual ends the run. */
  fits: boolean;
  /** Why second order cannot be believed in this basis, as a clause. */
  doubt?: string;
}

export class Compressor implements Overseer {
  secondOrder: SecondOrder | null = null;
  private readonly random: Random;
  private readonly firstColumn: number;
  private nextSample = 0;
  /** When sampling must end, once a limit has been seen. */
  private deadline = Number.POSITIVE_INFINITY;
  /** When z was last made anew from x. */
  private rebuilt = { storedX: 0, refusals: 0 };

  /** `history` gets the points of the extrapolation. */
  constructor(
    private readonly state: SparseState,
    readonly history: SectorHistory,
    private readonly settings: CompressionSettings,
    private readonly monitor: Monitor,
    /** With these, z is made anew on all threads. */
    private readonly columns?: BatchColumns,
  ) {
    this.random = new Random(settings.seed, 1);
    this.firstColumn = monitor.columnAccesses;
    const coupling = Math.sqrt(state.read(0, ...state.operator.start).keyed.sumOfPowers(2));
    const adapted = history.screening || FIRST_SHARE * coupling * Math.sqrt(Math.abs(state.diagonal[0]));
    state.compression = settings.compression ?? (settings.fits ? 0 : adapted);
  }

  /** Why the points prove nothing about the rest of the sector, as a clause; null if they do. */
  get doubt(): string | null {
    const { points, references } = this.history;
    return this.settings.doubt ?? (references ? doubtOf(points[0], references) : null);
  }

  /** A compression that the user chose cannot give way to the budget. */
  mustStop(): StopReason | null {
    const { state, settings } = this;
    return state.isFull && (settings.compression !== undefined || state.fill > 1) ? "memory" : null;
  }

  async review(errors: ErrorEstimator, descent: Overseen): Promise<StopReason | null> {
    const { state, settings, monitor } = this;
    const mayLower = settings.compression === undefined && state.compression > 0 && !state.isFull;
    const isLimited = state.refusals > this.rebuilt.refusals;
    let isSpent = state.droppedNorm > 0 && errors.isSolvedWithin(settings.tol);
    if (isSpent || monitor.columnAccesses >= this.nextSample) {
      const found = await this.addPoint(errors);
      const limit = monitor.limitReached();
      if (!found || limit === "max-time" || limit === "interrupted") return limit;
      const { stored, dropped, noise } = found;
      const [{ errorEstimate }] = levelsOf(this.history);
      // Descent is slow to mix several references, and second order cannot see that.
      const isSettled = !this.doubt && this.history.references?.count === 1;
      if (!settings.fits && isSettled && errorEstimate <= settings.tol) return "tolerance";
      const share = isLimited ? SPENT_SHARE.limited : SPENT_SHARE.store;
      isSpent ||= stored < share * (dropped - 2 * noise);
    }
    const lowers =
      mayLower && state.refusals === 0 && (isSpent || errors.largestSlope < LEAD * state.compression);
    if (!lowers && !isSpent) return null;
    // An exact z may show coordinates that are worth picking, but not twice for much the same x.
    const isLast = !lowers && state.storedX < 1.05 * this.rebuilt.storedX;
    if (lowers) state.compression /= FALL;
    const stop = await this.rebuild(() => descent.report());
    descent.afterRebuild();
    return stop ?? (isLast && (isLimited || state.droppedNorm > 0) ? "memory" : null);
  }

  /** Second order for the present x, from a sample that is `effort` times the usual one. If a limit leaves no time for it, the history stays as it is. */
  async addPoint(errors: ErrorEstimator, effort = 1): Promise<SecondOrder | null> {
    const { state, history, monitor } = this;
    if (monitor.seconds > this.deadline) return null;
    const clock = monitor.aside();
    const mustEnd = async (): Promise<boolean> => {
      await clock.yield();
      if (clock.limitReached()) this.deadline = Math.min(this.deadline, clock.seconds + GRACE_SECONDS);
      return clock.seconds > this.deadline;
    };
    const work = monitor.columnAccesses - this.firstColumn;
    this.nextSample = this.firstColumn + WORK_GROWTH * work;
    const sample = Math.min(effort * SAMPLE_SHARE * work, SAMPLE_ENTRIES / state.maxColumnEntries);
    const found = await secondOrderOf(state, Math.max(effort * LEAST_SAMPLE, sample), this.random, mustEnd);
    if (!found) return null;
    const { energy, storedX: stored } = state;
    const { residualNorm } = found;
    const earlier = (history.points[0] ?? []).filter((point) => point.stored < stored);
    if (
      earlier.length > 1 &&
      earlier[earlier.length - 1].stored < POINT_GROWTH * earlier[earlier.length - 2].stored
    )
      earlier.pop();
    history.points = [
      [...earlier, { stored, energy, correction: 0 - found.stored - found.dropped, residualNorm }],
    ];
    const level = {
      energy,
      residualNorm,
      errorEstimate: 2 * found.noise + errors.rounding,
      converged: false,
      copies: 1,
    };
    history.settled = {
      levels: [level],
      ritzValues: [],
      couplingScale: 0,
      projectedEnergy: state.projectedEnergy(0),
    };
    const [{ x, size }, inX] = [state, new Int32Array(stored)];
    for (let j = 0, k = 0; j < size; j++) if (x[j] !== 0) inX[k++] = j;
    // The diagonal of A is c less that of H.
    history.references = referencesAmong(
      stored,
      (k) => state.shift - state.diagonal[inX[k]],
      (k) => x[inX[k]] ** 2 / state.nu,
      energy,
    );
    history.screening = this.settings.compression === undefined ? state.compression : 0;
    this.secondOrder = found;
    return found;
  }

  /** Makes z anew from x, which creates the entries that the compression now allows. With `report`, it is work of
   * the run: its columns count, and it gives the limit that cut it short. */
  async rebuild(report?: () => void): Promise<StopReason | null> {
    const { state } = this;
    const { x, rest, size } = state;
    const exact = new Float64Array(state.storedX);
    for (let j = 0, k = 0; j < size; j++) if (x[j] !== 0) exact[k++] = rest[j];
    rest.fill(0, 0, size);
    state.droppedNorm = 0;
    const stop = await this.spreadAll(report);
    if (stop) {
      for (let j = 0, k = 0; j < size; j++) if (x[j] !== 0) rest[j] = exact[k++];
      state.droppedNorm = Number.POSITIVE_INFINITY;
    }
    this.rebuilt = { storedX: state.storedX, refusals: state.refusals };
    return stop;
  }

  private async spreadAll(report?: () => void): Promise<StopReason | null> {
    const { state, monitor, columns } = this;
    const { x, size } = state;
    const picked = columns?.buffers.picked ?? new Int32Array(1);
    for (let j = 0, done = 0; ;) {
      const most = report ? Math.max(1, Math.min(picked.length, monitor.columnsLeft)) : picked.length;
      let count = 0;
      for (; j < size && count + 1 <= most; j++) if (x[j] !== 0) picked[count++] = j;
      if (count === 0) return null;
      if (columns) await columns.spread(count);
      else state.spread(picked[0]);
      done += count;
      if (done % 256 < count) await monitor.yield();
      if (!report) continue;
      monitor.columnAccesses += count;
      if (done % 4096 < count) report();
      const stop = monitor.limitReached(1) ?? this.mustStop();
      if (stop) return stop;
    }
  }
}
