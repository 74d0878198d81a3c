// On a bipartite lattice the way from a cold start to the lowest level, and the test of its gap, take about half the
// products if they are done on halves. The vector is then joined, and measured like any other.
import { halvesOf } from "../matrices/halves.ts";
import type { Random } from "../runtime/random.ts";
import { GapTest } from "./four-vectors/gap-test.ts";
import type { Quotient, Room } from "./four-vectors/room.ts";
import { HalfDescent } from "./halves/descent.ts";
import { preconditionerLevel, type Start } from "./start.ts";

/** Halves that are shorter are not worth their tables. */
const LEAST_HALF = 8;
/** If the residual has not fallen in so many steps, the whole vector takes over. */
const PATIENCE = 30;
/** A gap that is not shown in so many steps is left to the whole vector too. */
const MOST_TEST_STEPS = 200;

export interface HalfOrders<Stop> {
  start: Start;
  random: Random;
  /** The residual that is enough, and the gap that is to be shown then. Both change with the energy. */
  goal(): number;
  gap(): number;
  /** The most by which single precision moves a level. */
  rounding(): number;
  /** After each product. A step of the descent gives its quotient. */
  afterStep(quotient?: Quotient): Promise<Stop | null>;
}

export interface HalfOutcome<Stop> {
  stop: Stop | null;
  /** At most one level lies below this energy. */
  clearBelow: number;
}

async function showGap<Stop>(
  descent: HalfDescent,
  room: Room,
  { start, random, gap, rounding, afterStep }: HalfOrders<Stop>,
): Promise<HalfOutcome<Stop>> {
  // The margin covers what the energy still moves when it is measured in double precision.
  const edge = descent.quotient.energy + 1.05 * gap() + 2 * rounding();
  const outcome: HalfOutcome<Stop> = { stop: null, clearBelow: -Infinity };
  if (gap() < 10 * rounding() || edge > descent.ceiling) return outcome;
  const isComplex = room.operator.isComplex === true;
  const work = await descent.complementAt(edge, room.passes, start.lowDiagonal[0], isComplex);
  const test = await GapTest.from(work, edge, edge, random.below(2 ** 31));
  for (let step = 0; step < MOST_TEST_STEPS && !outcome.stop; step++) {
    const verdict = await test.step(() => false);
    if (verdict === "clear") outcome.clearBelow = edge - rounding();
    outcome.stop = await afterStep();
    if (verdict !== "open") break;
  }
  return outcome;
}

async function descend<Stop>(
  descent: HalfDescent,
  room: Room,
  orders: HalfOrders<Stop>,
): Promise<HalfOutcome<Stop>> {
  await descent.begin(orders.random.below(2 ** 31));
  for (let [least, age] = [Infinity, 0]; age++ < PATIENCE;) {
    const [outcome, { quotient }] = [await descent.step(), descent];
    const stop = await orders.afterStep(quotient);
    if (stop) return { stop, clearBelow: -Infinity };
    if (quotient.residualNorm <= orders.goal()) return showGap(descent, room, orders);
    if (outcome === "dependent") break;
    if (quotient.residualNorm < least) [least, age] = [quotient.residualNorm, 0];
  }
  return { stop: null, clearBelow: -Infinity };
}

/** Replaces the room's x, at rest. Gives null, and changes nothing, if the operator has no halves. */
export async function startOnHalves<Stop>(
  room: Room,
  orders: HalfOrders<Stop>,
): Promise<HalfOutcome<Stop> | null> {
  const [halves, { start }] = [halvesOf(room.operator, room.team), orders];
  if (!halves || Math.min(...halves.lengths) < LEAST_HALF) return null;
  const descent = new HalfDescent(halves, room.slots, room.team, preconditionerLevel(start, Infinity));
  try {
    const outcome = await descend(descent, room, orders);
    const vectors = await descent.settle();
    await room.passes.keepDiagonal(await room.fillDiagonal(0), start.lowDiagonal[0]);
    await halves.join(vectors, room.slots[0]);
    return outcome;
  } finally {
    descent.release();
    halves.release();
  }
}
