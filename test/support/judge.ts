// What a result claims, against the exact spectrum.

const digits = (value) => value.toExponential(2);

/** The reported degeneracy counts levels within 1e-8, so those near that edge may go either way. A theorem counts exactly. */
function degeneracyFaults({ degeneracy, sectorProof, input }, { level, countBelow, rounding }) {
  if (sectorProof) return degeneracy === 1 ? [] : [`degeneracy ${degeneracy} by ${sectorProof}`];
  const { tol } = input.solver;
  const surely = Math.max(1, countBelow(level(0) + Math.min(tol, 1e-8) / 10 - rounding));
  const atMost = countBelow(level(0) + 10 * Math.max(tol, 1e-8) + rounding);
  const isRight = degeneracy === null || (degeneracy >= surely && degeneracy <= atMost);
  return isRight ? [] : [`degeneracy ${degeneracy}, not ${surely} to ${atMost}`];
}

/**
 * `wrong` lists broken promises. The error bars are statistical, so they are apart:
 * each is null where the run gives none, or else the true error in units of the bar.
 */
export function judge(result, exact) {
  const {
    converged,
    energy,
    energies = [energy],
    extrapolatedEnergy,
    extrapolationError,
    errorEstimate,
  } = result;
  const { tol, states = 1 } = result.input.solver;
  const errors = energies.map((value, k) => value - exact.level(k));
  const wrong = errors.flatMap((error, k) => {
    if (!(error >= -exact.rounding - tol)) return [`level ${k} is ${digits(-error)} below the exact one`];
    return converged && error > tol + exact.rounding
      ? [`level ${k} is ${digits(error)} too high, at tol ${tol}`]
      : [];
  });
  if (converged && energies.length !== states) wrong.push(`${energies.length} levels of ${states}`);
  if (converged) wrong.push(...degeneracyFaults(result, exact));
  const inBars = (error, bar) =>
    converged || (bar ?? null) === null ? null : error / (bar + exact.rounding);
  return {
    wrong,
    extrapolation: inBars(Math.abs(extrapolatedEnergy - exact.level(0)), extrapolationError),
    estimate: result.storage === "sparse" ? inBars(errors[0], errorEstimate) : null,
  };
}

export const shortExtrapolation = ({ extrapolation }) =>
  extrapolation === null || extrapolation <= 3
    ? []
    : [`extrapolation ${extrapolation.toPrecision(3)} errors off`];

export const shortEstimate = ({ estimate }) =>
  estimate === null || estimate <= 1 ? [] : [`error ${estimate.toPrecision(3)} times its estimate`];

export const faultsOf = (verdict) => [
  ...verdict.wrong,
  ...shortExtrapolation(verdict),
  ...shortEstimate(verdict),
];
