// The operations of a crystal that keep its cluster and all its terms.
import type { Crystal } from "../../lattices/crystal.ts";
import { apply } from "../../lattices/integer-matrix.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { Rotation } from "../mulliken.ts";
import type { SiteOperation } from "../site-symmetry.ts";
import { Folding } from "./folding.ts";
import {
  centreOf,
  crystalCentre,
  dot,
  isNearlyWhole,
  keepsPoint,
  type Motion,
  matchingsOf,
  minus,
  moved,
  plus,
  rotationsOf,
  type Shifts,
} from "./geometry.ts";
import { Invariance } from "./invariance.ts";
import { compose, GrowingGroup, SiteGroup } from "./site-group.ts";

/** A rotation or reflection about the origin, or a glide. It is exp(2πi phase) Û(element) on one electron. */
export interface PointElement extends Rotation {
  element: number;
  phase: number;
}

export interface SpaceGroup {
  group: SiteGroup;
  /** The first elements are the translations by these steps, and `generators` are a few that give them all. */
  steps: number[][];
  generators: number[];
  /** One for each rotation, with the identity first. A short side may give several the same element. */
  points: PointElement[];
  folding: Folding;
}

interface Found extends Motion {
  operation: SiteOperation;
}

/** Enough of the shortest translations to reach every kind of centre. */
const SHORT_STEPS = 27;

function generatorsOf(group: SiteGroup): number[] {
  const generators: number[] = [];
  let reached = new Set([0]);
  for (const g of group.elements) {
    if (reached.has(g)) continue;
    generators.push(g);
    reached = new Set(group.generatedBy(generators));
  }
  return generators;
}

/** One of each set that differs by translations. The first site may go to any other, which fixes the shift. */
function symmetricMotions(
  crystal: Crystal,
  rotations: Rotation[],
  translations: SiteOperation[],
  confirmed: (motion: Motion, matching: number[]) => SiteOperation | null,
): Found[] {
  const places = crystal.cells.flatMap((cell) => crystal.positions.map((position) => plus(cell, position)));
  const targets = places.filter((_, p) => translations.every(({ sites }) => sites[p] >= p));
  const distinct = [...new Map(targets.map((place) => [String(place), place])).values()];
  return rotations.flatMap((rotation) =>
    distinct.flatMap((target) => {
      const motion = { rotation, shift: minus(target, apply(rotation.matrix, places[0])) };
      return matchingsOf(crystal, motion).flatMap((matching) => {
        const operation = confirmed(motion, matching);
        return operation ? [{ ...motion, operation }] : [];
      });
    }),
  );
}

export function spaceGroupOf(terms: SiteTerms, crystal: Crystal): SpaceGroup {
  const { cells, positions } = crystal;
  const [folding, rotations] = [new Folding(crystal), rotationsOf(crystal)];
  const centre = crystalCentre(crystal, rotations);
  // An orbital at the centre keeps its sign under all operations.
  const central = positions.findIndex((position) => isNearlyWhole(minus(position, centre)));
  const rank = (p: number): number => Number(p % positions.length !== central);
  const anchors = Array.from({ length: terms.sites }, (_, p) => p).sort((p, q) => rank(p) - rank(q));
  const invariance = new Invariance(terms, anchors);

  const kept = cells
    .filter((step) => folding.isAlongPeriodicSides(step))
    .sort((a, b) => dot(a, a) - dot(b, b))
    .map((step) => ({ step, operation: folding.translation(step) }))
    .filter(({ operation }) => invariance.holds(operation));
  const [steps, translations] = [kept.map(({ step }) => step), kept.map(({ operation }) => operation)];
  const generators = generatorsOf(new SiteGroup(translations));
  const keys = new Set(steps.map((step) => folding.keyOf(step)));
  const periods = crystal.cell.filter((_, i) => !crystal.isOpen[i]);
  const shifts: Shifts = {
    short: [...steps.slice(0, SHORT_STEPS), ...periods],
    has: (step) => folding.isAlongPeriodicSides(step) && keys.has(folding.keyOf(step)),
  };

  const allowed = rotations.filter(
    ({ matrix }) =>
      folding.keepsBoundaries(matrix) && generators.every((g) => shifts.has(apply(matrix, steps[g]))),
  );
  const found = symmetricMotions(crystal, allowed, translations, (motion, matching) => {
    const proposed = folding.operation(motion, matching);
    return proposed && invariance.gauged(proposed);
  });
  const origin = centreOf(crystal, found, shifts, [centre]);
  const aboutOrigin = allowed.flatMap((rotation) => {
    const own = found.filter((motion) => motion.rotation === rotation);
    const motion = own.find((candidate) => keepsPoint(candidate, origin, shifts)) ?? own[0];
    if (!motion) return [];
    const back = minus(origin, moved(motion, origin)).map(Math.round);
    const { operation } = motion;
    return {
      rotation,
      operation: shifts.has(back) ? compose(folding.translation(back), operation) : operation,
    };
  });

  const growing = new GrowingGroup(
    [...translations],
    generators.map((g) => translations[g]),
  );
  for (const { operation } of [...aboutOrigin, ...found]) growing.add(operation);
  const points = aboutOrigin.flatMap(({ rotation, operation }) => {
    const element = growing.placeOf(operation);
    if (element < 0) return [];
    return { ...rotation, element, phase: operation.phases[0] - growing.operations[element].phases[0] };
  });
  return { group: new SiteGroup(growing.operations), steps, generators, points, folding };
}
