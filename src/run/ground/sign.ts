// The largest eigenvalue of H is found as the lowest of -H. Here the solvers' energies become those of H again.
// Errors, residuals and the paper's measures are sizes, and stay as they are.
import type { Progress } from "../../../solvers/runtime/monitor.ts";
import type { Input } from "../../config/config.ts";
import type { Description, Extrapolated, Finding } from "../../results/result.ts";

/** Subtracting from 0 never gives -0. */
export const signed = ({ solver }: Input, energy: number): number =>
  solver.which === "largest" ? 0 - energy : energy;

const signedOrNull = (input: Input, energy: number | null): number | null =>
  energy === null ? null : signed(input, energy);

/** Only sparse storage has these fields. */
const signedExtrapolation = (
  input: Input,
  { pt2Energy, extrapolatedEnergy }: Partial<Extrapolated>,
): Partial<Extrapolated> => ({
  ...(pt2Energy !== undefined && { pt2Energy: signedOrNull(input, pt2Energy) }),
  ...(extrapolatedEnergy !== undefined && { extrapolatedEnergy: signedOrNull(input, extrapolatedEnergy) }),
});

export const signedFinding = (input: Input, finding: Finding): Finding => ({
  ...finding,
  energy: signed(input, finding.energy),
  ...(finding.exactEnergy !== undefined && { exactEnergy: signed(input, finding.exactEnergy) }),
  ...signedExtrapolation(input, finding),
  ...(finding.extrapolation && {
    extrapolation: finding.extrapolation.map(({ stored, energy, correction }) => ({
      stored,
      energy: signed(input, energy),
      correction: signed(input, correction),
    })),
  }),
  levels: finding.levels.map((level) => ({
    ...level,
    energy: signed(input, level.energy),
    ...signedExtrapolation(input, level),
  })),
  sectors: finding.sectors.map((sector) => ({
    ...sector,
    energy: signedOrNull(input, sector.energy),
    ...signedExtrapolation(input, sector),
  })),
});

export const signedDescription = (input: Input, description: Description): Description => ({
  ...description,
  referenceEnergy: signed(input, description.referenceEnergy),
  projectedEnergy: signedOrNull(input, description.projectedEnergy),
  leadingProjectedEnergy: signedOrNull(input, description.leadingProjectedEnergy),
});

export const signedProgress = (input: Input, progress: Progress): Progress => ({
  ...progress,
  energy: signed(input, progress.energy),
  projectedEnergy: signedOrNull(input, progress.projectedEnergy),
  leadingProjectedEnergy: signedOrNull(input, progress.leadingProjectedEnergy ?? null),
  ...(progress.workingEnergy !== undefined && { workingEnergy: signed(input, progress.workingEnergy) }),
});
