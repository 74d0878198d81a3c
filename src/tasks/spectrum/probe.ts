// A probe is an operator O = Σ f(p) O(p) whose spectrum is measured, where O(p) is c†, c, Sᶻ or n of one orbital.
// It is kept as the numbers f while symmetry sorts out which spectra are equal, and acts as a sum of terms.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import type { LabelGroup } from "../../../hamiltonians/determinants/label-group.ts";
import {
  annihilation,
  type Complex,
  creation,
  density,
  type Monomial,
  monomial,
  type OperatorSum,
  productOf,
  withLadders,
} from "../../../hamiltonians/operators/operator-sum.ts";
import { spinZ } from "../../../hamiltonians/operators/spin-operators.ts";
import type { Spin } from "../../../hamiltonians/operators/terms.ts";
import type { SiteOperation } from "../../../hamiltonians/symmetry/site-symmetry.ts";
import type { Operation } from "../../../hamiltonians/symmetry/sites/sector-after.ts";
import { cosine, reduced, sine } from "../../../hamiltonians/symmetry/turns.ts";

/** O(p), for each kind of probe. */
const OF_ORBITAL = {
  addition: creation,
  removal: annihilation,
  spin: spinZ,
  charge: (p) => density(p),
  /** It serves as a constant in the state of no electrons. */
  holes: (p) => annihilation(p, "up").times(creation(p, "up")),
} satisfies Record<string, (p: number, spin: Spin) => OperatorSum>;

export interface Probe {
  kind: keyof typeof OF_ORBITAL;
  /** The spin of the electron that is added or removed. */
  spin: Spin;
  /** f, as [re, im, re, im, …]. A further number after those of the orbitals is a constant that is added to O. */
  amplitudes: Float64Array;
}

/** A part with less weight is rounding. */
export const NO_WEIGHT = 1e-13;
/** Unit probes that differ by less are the same. */
const SAME = 1e-8;

export const electronsAdded = ({ kind }: Probe): number =>
  Number(kind === "addition") - Number(kind === "removal");

export const fillingAfter = (probe: Probe, { up, down }: Filling): Filling => ({
  up: up + (probe.spin === "up" ? electronsAdded(probe) : 0),
  down: down + (probe.spin === "down" ? electronsAdded(probe) : 0),
});

/** The spin flip of O ψ, or 0 if it has none. */
export const spinFlipAfter = (probe: Probe, spinFlip: number): number =>
  probe.kind === "charge" ? spinFlip : probe.kind === "spin" && spinFlip !== 0 ? -spinFlip : 0;

export const weightOf = ({ amplitudes }: Probe): number =>
  amplitudes.reduce((sum, part) => sum + part * part, 0);

/** out += factor · f. */
export function addTimes(out: Float64Array, [re, im]: Complex, f: Float64Array): Float64Array {
  for (let at = 0; at < f.length; at += 2) {
    out[at] += re * f[at] - im * f[at + 1];
    out[at + 1] += re * f[at + 1] + im * f[at];
  }
  return out;
}

/** Û O Û⁻¹. */
export function imageOf(probe: Probe, { sites, phases, conjugates }: Operation): Probe {
  const [f, charge] = [probe.amplitudes, electronsAdded(probe)];
  const amplitudes = f.slice();
  if (conjugates && f.length > 2 * sites.length) amplitudes[f.length - 1] *= -1;
  for (let p = 0; p < sites.length; p++) {
    const cos = cosine(charge * phases[p]);
    const sin = sine(charge * phases[p]);
    const im = conjugates ? -f[2 * p + 1] : f[2 * p + 1];
    amplitudes[2 * sites[p]] = cos * f[2 * p] - sin * im;
    amplitudes[2 * sites[p] + 1] = sin * f[2 * p] + cos * im;
  }
  return { ...probe, amplitudes };
}

/** With unit weight, and the phase that makes its first sizeable amplitude positive. Its spectrum only changes in scale. */
export function unitProbe(probe: Probe): Probe {
  const [f, weight] = [probe.amplitudes, weightOf(probe)];
  let at = 0;
  while (f[at] ** 2 + f[at + 1] ** 2 < weight / (Math.PI * f.length)) at += 2;
  const size = Math.hypot(f[at], f[at + 1]) * Math.sqrt(weight);
  return { ...probe, amplitudes: addTimes(new Float64Array(f.length), [f[at] / size, -f[at + 1] / size], f) };
}

/** Equal for unit probes that differ by rounding. */
export const probeKey = ({ kind, spin, amplitudes }: Probe): string =>
  `${kind} ${spin} ${Int32Array.from(amplitudes, (part) => Math.floor(part / SAME + 1 / Math.PI))}`;

/** The λ, in turns, with Û O Û⁻¹ = exp(2πi λ) O; null if there is none. */
export function eigenphaseOf(probe: Probe, operation: Operation): number | null {
  const [f, image, weight] = [probe.amplitudes, imageOf(probe, operation), weightOf(probe)];
  const g = image.amplitudes;
  let [re, im] = [0, 0];
  for (let at = 0; at < f.length; at += 2) {
    re += f[at] * g[at] + f[at + 1] * g[at + 1];
    im += f[at] * g[at + 1] - f[at + 1] * g[at];
  }
  addTimes(g, [-re / weight, -im / weight], f);
  return weightOf(image) <= SAME ** 2 * weight ? reduced(Math.atan2(im, re) / (2 * Math.PI)) : null;
}

/** The parts that a unitary operation multiplies by different phases. */
export function eigenpartsOf(probe: Probe, operation: SiteOperation): Probe[] {
  if (eigenphaseOf(probe, operation) !== null) return [probe];
  // A power of the operation moves no site, and is then one phase for all.
  const powers = [probe];
  let [moved, turns] = [operation.sites, operation.phases[0]];
  for (; moved.some((image, p) => image !== p); moved = moved.map((p) => operation.sites[p])) {
    powers.push(imageOf(powers[powers.length - 1], operation));
    turns += operation.phases[moved[0]];
  }
  const order = powers.length;
  const parts = powers.map((_, root): Probe => {
    const phase = (electronsAdded(probe) * turns + root) / order;
    const amplitudes = new Float64Array(probe.amplitudes.length);
    for (const [m, power] of powers.entries())
      addTimes(amplitudes, [cosine(m * phase) / order, -sine(m * phase) / order], power.amplitudes);
    return { ...probe, amplitudes };
  });
  return parts.filter((part) => weightOf(part) > NO_WEIGHT);
}

/** The terms of Σ f(p) O(p). In a `group` of momenta, O(q) is the density wave Σ O(k) / √N with each c† moved by q. */
export function termsOfProbe(
  { kind, spin, amplitudes }: Probe,
  group?: LabelGroup,
  constantAt = -1,
): Monomial[] {
  const ofOne = OF_ORBITAL[kind](0, spin).monomials();
  const [orbitals, norm] = [[...Array(amplitudes.length / 2).keys()], Math.sqrt(group?.size ?? 1)];
  return orbitals.flatMap((p) => {
    const [re, im] = amplitudes.subarray(2 * p);
    if (re === 0 && im === 0) return [];
    if (p === constantAt) return monomial([re, im]);
    const moves = group ? orbitals.map((k) => [group.add(k, p), k]) : [[p, p]];
    return ofOne.flatMap((term) =>
      moves.map(([to, from]) => {
        const ladders = term.ladders.map((ladder) => ({ ...ladder, orbital: ladder.creates ? to : from }));
        return productOf(monomial([re / norm, im / norm]), withLadders(term, ladders));
      }),
    );
  });
}
