// Thermal averages. A first pass diagonalises the small sectors and surveys the others, which tells how much each
// matters. A second takes the levels that matter most exactly, and samples the rest.

import { occupanciesOf } from "../../../hamiltonians/models/local-space.ts";
import type { Sums } from "../../../solvers/krylov/traces/boltzmann.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { TaskInput } from "../../config/config.ts";
import type { TaskFunction, TaskOutcome, TaskRun } from "../../run/pieces/task.ts";
import { runPieces } from "../../run/pool/pool.ts";
import { type Ensembled, rowAt } from "./averages.ts";
import { type Ensemble, ensembleOf, type ThermalSector } from "./ensemble.ts";
import { checkCount } from "./identities.ts";
import { importancesOf, SKIPPED_SHARE, sharesOf } from "./importance.ts";
import { planThermal, type ThermalPlan } from "./resources.ts";
import type { ThermalFields, ThermalRow } from "./result.ts";
import { defaultSamples } from "./sampling.ts";
import { lowestOf, type SectorSums, usableSums } from "./sector-sums.ts";
import { job, type SectorOrder, SectorWorker } from "./sector-work.ts";

const UNSETTLED =
  "Lanczos' method has not settled at the lowest temperatures, so values there may be off by more than their errors.";
const FEWER_ROWS = "A temperature has a row only when every sector that matters at it is finished.";
const WITH_DOWN_ELECTRONS =
  "model.down = 0 was not kept: thermal sums over every Sz. For spinless fermions give thermal.spinless = true.";

/** The first pass fills this share of the progress bar. */
const SURVEY_FRACTION = 0.08;

/** Above this only the 1 / T of the susceptibility still changes, and powers of E / T would underflow. */
const HOTTEST = 1e60;

interface Workshop {
  run: TaskRun<"thermal">;
  ensemble: Ensemble;
  plan: ThermalPlan;
  team: Team;
  /** Rising, and each once. */
  temperatures: number[];
}

type Pass = "survey" | "sector";

const nameOf = (pass: Pass, { up, down, place }: ThermalSector): string => `${pass} ${up}+${down} ${place}`;

const savedSums = ({ run, ensemble }: Workshop, pass: Pass, sector: ThermalSector): SectorSums | undefined =>
  usableSums(run.saved.piece(nameOf(pass, sector)), ensemble.measured.fingerprint);

function unusedKeys({ model, solver, thermal }: TaskInput<"thermal">): string[] {
  const keys = (["start", "states", "referenceUp", "referenceDown"] as const).filter(
    (key) => solver[key] !== undefined,
  );
  const seemsSpinless =
    model.down === 0 &&
    (model.up ?? 0) > 1 &&
    !model.U &&
    (model.kind ?? "hubbard") === "hubbard" &&
    !model.fcidump &&
    (thermal.spinless ?? thermal.fixedSz) === undefined;
  return [
    ...keys.map((key) => `solver.${key} was not used: thermal sums over all states.`),
    ...(model.basis === "momentum" ? ["model.basis was not used: thermal works in the site basis."] : []),
    ...(seemsSpinless ? [WITH_DOWN_ELECTRONS] : []),
  ];
}

/** Does the orders that are not yet among the saved pieces, and saves each. Gives the limit that left some undone, or null. */
async function runPass(workshop: Workshop, pass: Pass, orders: SectorOrder[]): Promise<StopReason | null> {
  const { run, ensemble, plan, team, temperatures } = workshop;
  const { operators, fingerprint: measured } = ensemble.measured;
  const [{ saved, monitor, input }, { sectors, isSmall }] = [run, plan];
  const known = (own: Pass, index: number): SectorSums | undefined =>
    savedSums(workshop, own, sectors[index]);
  const costOf = ({ sector, work }: SectorOrder): number =>
    sector.dimension * (typeof work === "string" ? 1 : work.samples);
  const open = orders.filter(({ index }) => !known(pass, index));
  const [all, left] = [orders, open].map((list) => list.reduce((sum, order) => sum + costOf(order), 0));
  let [done, spent] = [orders.length - open.length, all - left];
  let energy = sectors.reduce((least, _, index) => {
    const sums = known("survey", index);
    return sums ? Math.min(least, lowestOf(sums)) : least;
  }, Infinity);
  const [from, to] = pass === "survey" ? [0, SURVEY_FRACTION] : [SURVEY_FRACTION, 1];
  const settings = { temperatures, seed: input.solver.seed, operators };
  const isFinished = await runPieces(
    { team, monitor },
    {
      small: {
        job,
        setup: { model: ensemble.given.model, ...settings, ...plan.small },
        pieces: open.filter(({ index }) => isSmall[index]),
      },
      large: {
        worker: (limits) => new SectorWorker(ensemble.opener, { ...settings, ...plan.large }, team, limits),
        pieces: open.filter(({ index }) => !isSmall[index]),
      },
      onFinished(order, sums: SectorSums) {
        saved.keep(nameOf(pass, order.sector), { ...sums, ...(measured && { measured }) });
        [done, spent, energy] = [done + 1, spent + costOf(order), Math.min(energy, lowestOf(sums))];
      },
      onLook() {
        const pieces = {
          name: pass === "survey" ? "sectors surveyed" : "sectors",
          done,
          total: orders.length,
        };
        const snapshot = { energy, projectedEnergy: null, errorEstimate: null, stored: 0, pieces };
        if (energy < Infinity && orders.length > 0)
          monitor.report(snapshot, from + ((to - from) * spent) / all);
        return false;
      },
      isShortOfMemory: () => process.memoryUsage.rss() > input.solver.memory / 16,
    },
  );
  return isFinished ? null : (monitor.limitReached() ?? "max-columns");
}

async function averagesOf(workshop: Workshop): Promise<TaskOutcome<ThermalFields>> {
  const { run, ensemble, plan, temperatures } = workshop;
  const [{ sectors, isExact }, { samples }] = [plan, run.input.thermal];
  const chemicalPotential = ensemble.chemicalPotential.ofSectors;
  const piecesOf = (pass: Pass): (SectorSums | undefined)[] =>
    sectors.map((sector) => savedSums(workshop, pass, sector));
  const first = sectors.map(
    (sector, index): SectorOrder => ({ index, sector, work: isExact[index] ? "diagonalisation" : "survey" }),
  );
  const early = await runPass(workshop, "survey", first);
  if (early) return { fields: { rows: [] }, stopReason: early, partial: true, warnings: [FEWER_ROWS] };

  const surveys = piecesOf("survey") as SectorSums[];
  const importances = importancesOf({ sectors, sums: surveys, temperatures, chemicalPotential });
  const mattersAt = surveys.map(({ method, sampled }, i) =>
    method === "survey"
      ? sharesOf(sampled as Sums, importances[i], temperatures).map((share) => share > SKIPPED_SHARE)
      : [],
  );
  const second = sectors.flatMap((sector, index) => {
    const work = {
      survey: surveys[index],
      importance: importances[index],
      samples: samples ?? defaultSamples(sector.dimension),
    };
    return mattersAt[index].includes(true) ? { index, sector, work } : [];
  });
  // Few sectors matter at the lowest temperature, so with those first a run that is cut short has its row.
  second.sort((a, b) => +mattersAt[b.index][0] - +mattersAt[a.index][0]);
  const limit = await runPass(workshop, "sector", second);

  const finished = piecesOf("sector");
  const kept = [...sectors.keys()].filter((i) => finished[i] || surveys[i].method === "diagonalisation");
  const sums = kept.map((i) => finished[i] ?? surveys[i]);
  const ensembled: Ensembled = {
    sectors: kept.map((i) => sectors[i]),
    sums,
    temperatures,
    chemicalPotential,
  };
  const isAllExact = surveys.every(({ method }) => method === "diagonalisation");
  const places = new Map(temperatures.map((T, t) => [T, t]));
  const rows = run.input.thermal.temperatures.flatMap((T): ThermalRow[] => {
    const t = places.get(Math.min(T, HOTTEST)) as number;
    if (second.some(({ index }) => !finished[index] && mattersAt[index][t])) return [];
    const row = rowAt(ensembled, t, ensemble, isAllExact);
    const cooling = row.temperature / T;
    return [
      {
        ...row,
        temperature: T,
        electrons: row.electrons + 2 * ensemble.given.frozenCore,
        susceptibility: row.susceptibility && cooling * row.susceptibility,
        susceptibilityError: row.susceptibilityError && cooling * row.susceptibilityError,
      },
    ];
  });
  const isSettled = sums.every((own) => own.isSettled);
  return {
    fields: { rows },
    stopReason: limit ?? (isSettled ? "tolerance" : "stalled"),
    partial: limit !== null,
    warnings: [...(isSettled ? [] : [UNSETTLED]), ...(limit ? [FEWER_ROWS] : [])],
  };
}

export const runThermal: TaskFunction<"thermal", ThermalFields> = async (run) => {
  const ensemble = await ensembleOf(run.input);
  const plan = await planThermal(run, ensemble);
  if (plan.obstacle) throw new InputError(plan.obstacle);
  const { model } = ensemble.given;
  const filled = {
    fillings: ensemble.allFillings,
    occupancies: occupanciesOf(model.localSpace, model.names.length),
  };
  checkCount(plan.sectors, filled);
  const temperatures = [...new Set(run.input.thermal.temperatures.map((T) => Math.min(T, HOTTEST)))].sort(
    (a, b) => a - b,
  );
  const outcome = await run.withTeam(plan.threads, (team) =>
    averagesOf({ run, ensemble, plan, team, temperatures }),
  );
  return { ...outcome, filled, warnings: [...unusedKeys(run.input), ...outcome.warnings] };
};
