import type { DescentState } from "./state/state.ts";

/** A plateau counts once the residual has fallen by this factor, and has then stood for so many times the work before. */
const PLATEAU = { fall: 1e-3, length: 20 };

/** Tells a run that has stopped getting anywhere from one that is only slow. */
export class StallDetector {
  private lowestObjective = Number.POSITIVE_INFINITY;
  private lowestResidual = Number.POSITIVE_INFINITY;
  private recordAt = 0;
  private firstResidual: number | null = null;
  private residualRecordAt = 0;

  /**
   * `patience` gives the least number of columns to wait for a new low. A fall of the objective counts as one
   * if it is `pace` times the squared residual, as a small part of one gradient step would give.
   */
  constructor(
    private readonly state: Pick<DescentState, "nu" | "rayleighQuotient">,
    private readonly scaleFree: boolean,
    private readonly patience: () => number,
    private readonly pace: number,
  ) {}

  /** The residual may have jumped. */
  forget(): void {
    this.lowestResidual = Number.POSITIVE_INFINITY;
  }

  hasStalled(columns: number, residualNorm: number): boolean {
    const { rayleighQuotient } = this.state;
    const nu = this.scaleFree ? Math.abs(rayleighQuotient) : this.state.nu;
    const objective = nu * (nu - 2 * rayleighQuotient);
    const margin = this.pace * nu * residualNorm ** 2 + 1e-14 * Math.abs(objective);
    if (objective < this.lowestObjective - margin)
      [this.lowestObjective, this.recordAt] = [objective, columns];
    this.firstResidual ??= residualNorm;
    if (residualNorm < 0.9 * this.lowestResidual)
      [this.lowestResidual, this.recordAt, this.residualRecordAt] = [residualNorm, columns, columns];
    return columns - this.recordAt > Math.max(this.patience(), this.recordAt / 2);
  }

  /** A mixture of two close levels keeps a residual of about their gap, and descent takes 1 / gap sweeps to part them. */
  isOnPlateau(columns: number): boolean {
    const hasFallen = this.lowestResidual < PLATEAU.fall * (this.firstResidual ?? 0);
    return (
      hasFallen &&
      columns - this.residualRecordAt > Math.max(this.patience(), PLATEAU.length * this.residualRecordAt)
    );
  }
}
