import type { Filling } from "../../determinants/determinant.ts";
import type { ContactForm } from "../../operators/contact-form.ts";
import type { Spin } from "../../operators/terms.ts";
import type { MomentumSpace } from "../../symmetry/momentum-space.ts";

/** A band with a contact interaction at one filling: what the tables of the factorised product are built from. */
export interface FilledBand extends Readonly<ContactForm>, Readonly<Filling> {
  readonly orbitals: MomentumSpace;
  /** The q = 0 term, which all of the diagonal shares. */
  readonly hartree: number;
  readonly isDiagonal: boolean;
  /** By momentum. */
  readonly stringCounts: Record<Spin, Float64Array>;
  readonly maxColumnEntries: number;
  readonly stringOrder: Int32Array[];
  readonly upperBound: number;
}
