// Takes the states of the start through the times. The one that lags makes the next Krylov step, so rows finish in order.
import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import type { TaskRun } from "../../run/pieces/task.ts";
import type { StartState } from "./quench.ts";
import type { Parked, SectorWork } from "./sector-work.ts";

const PIECE = "times";

/** The piece, as a checkpoint keeps it. A state that has left time 0 is held as "evolved i". */
export interface Course {
  /** By state that evolves: the time that it has reached, and at how many of the times it has been measured. */
  clocks: { time: number; measured: number }[];
  /** By time, summed over the states so far: energy, weight in the start's level, doubles, up and down occupations, observables. */
  sums: number[][];
  /** The fingerprint of those observables, if there are any. */
  observables?: string;
}

interface Trajectory {
  name: string;
  work: SectorWork;
  state: StartState;
  clock: Course["clocks"][number];
  /** Null while it is still the start. */
  parked: Parked | null;
}

export const finishedTimes = ({ clocks }: Course): number =>
  clocks.reduce((least, { measured }) => Math.min(least, measured), clocks[0]?.measured ?? 0);

const nameOf = (trajectory: number): string => `evolved ${trajectory}`;

/** The states at past times are gone, so a saved course that has measured other `observables` begins again. */
export function courseOf({ saved }: TaskRun<"evolve">, observables?: string): Course {
  const known = saved.piece<Course>(PIECE);
  if (known && known.observables === observables) return known;
  const course = { clocks: [], sums: [], ...(observables && { observables }) };
  if (!known) return course;
  for (const i of known.clocks.keys()) saved.hold(nameOf(i), null);
  saved.keep(PIECE, course);
  return course;
}

function trajectoriesOf({ saved }: TaskRun<"evolve">, course: Course, sectors: SectorWork[]): Trajectory[] {
  return sectors
    .flatMap((work) => work.sector.states.filter(({ share }) => share > 0).map((state) => ({ work, state })))
    .map(({ work, state }, i) => {
      const name = nameOf(i);
      const held = saved.state(name);
      course.clocks[i] ??= { time: 0, measured: 0 };
      return { name, work, state, clock: course.clocks[i], parked: held && work.restored(held) };
    });
}

/** One Krylov space, and all the times that it serves. False if a limit came before it was built. */
async function advance(
  { input, monitor, saved }: TaskRun<"evolve">,
  course: Course,
  trajectory: Trajectory,
  report: () => void,
): Promise<boolean> {
  const { name, work, state, clock } = trajectory;
  const { times } = input.evolve;
  const last = times[times.length - 1];
  const task = { wished: last - clock.time, rate: input.solver.tol / last };
  const exponential = await work.exponentialOf(trajectory.parked ?? work.startOf(state), task, report);
  if (!exponential) return false;
  let end = exponential.reach === task.wished ? last : clock.time + exponential.reach;
  const rows: number[][] = [];
  for (let i = clock.measured; i < times.length && times[i] <= end; i++) {
    rows.push([
      exponential.energy,
      ...(await work.measure(await exponential.vectorAt(times[i] - clock.time))),
    ]);
    await monitor.yield();
    if (monitor.limitReached()) end = times[i];
  }
  const slot =
    clock.measured + rows.length < times.length ? await exponential.vectorAt(end - clock.time) : null;
  // From here on nothing waits, so a checkpoint finds the vector, the clock and the sums of one moment.
  const parked = slot === null ? null : work.park(slot, trajectory.parked);
  trajectory.parked = parked;
  saved.hold(name, parked && { labels: work.sector.plan.labels, open: () => work.named(parked) });
  for (const row of rows) {
    const sums = course.sums[clock.measured];
    course.sums[clock.measured++] = row.map((value, k) => (sums?.[k] ?? 0) + state.share * value);
  }
  clock.time = end;
  monitor.iterations++;
  saved.keep(PIECE, course);
  return true;
}

/** Goes on from the `course`, and writes into it. */
export async function follow(
  run: TaskRun<"evolve">,
  course: Course,
  sectors: SectorWork[],
  degeneracy: number,
): Promise<StopReason> {
  const { monitor } = run;
  const { times } = run.input.evolve;
  // Only a product that would pass the limit on the columns is not told by the monitor afterwards.
  const limit = (): StopReason => monitor.limitReached() ?? "max-columns";
  for (const work of sectors) if (!(await work.prepare())) return limit();
  const trajectories = trajectoriesOf(run, course, sectors);
  const stored = trajectories.reduce((sum, { work }) => sum + work.sector.plan.labels.dimension, 0);
  const report = (): void => {
    const done = finishedTimes(course);
    const elapsed = course.clocks.reduce((sum, { time }) => sum + time, 0) / trajectories.length;
    const energy = (course.sums[Math.max(0, done - 1)]?.[0] ?? 0) / degeneracy;
    const pieces = { name: "times", done, total: times.length };
    monitor.report(
      { energy, projectedEnergy: null, errorEstimate: null, stored, pieces },
      done === times.length ? 1 : elapsed / (times[times.length - 1] || 1),
    );
  };
  while (finishedTimes(course) < times.length) {
    const lagging = trajectories
      .filter(({ clock }) => clock.measured < times.length)
      .reduce((slowest, other) => (other.clock.time < slowest.clock.time ? other : slowest));
    if (!(await advance(run, course, lagging, report))) return limit();
  }
  report();
  return "tolerance";
}
