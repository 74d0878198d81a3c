// Operators and numbers that users write as text. docs/operators.md defines the language.

import type { Crystal } from "../../lattices/crystal.ts";
import { Sites } from "../../lattices/sites.ts";
import { faultOfHamiltonian } from "../checks.ts";
import { type NormalTerm, normalOrder } from "../normal-order.ts";
import { type Complex, type Monomial, monomial, OperatorSum } from "../operator-sum.ts";
import { Evaluation, MAX_STEPS, type PlacedTerm, type Scope } from "./evaluate.ts";
import { refuseAt, type Source } from "./source.ts";
import { type Node, parse } from "./syntax.ts";

/** No offset of a unit cell is larger, in any direction. */
const MAX_OFFSET = 1e4;

/** What the sites and the names of a text mean. */
export interface TextContext extends Pick<Scope, "occupancies"> {
  sites: number;
  /** Null where there are no unit cells, as on a graph. */
  crystal: Crystal | null;
  parameters?: Readonly<Record<string, number>>;
}

const scopeOf = (parameters: TextContext["parameters"] = {}): Scope => ({
  parameters: new Map(Object.entries(parameters)),
  siteOf: null,
  budget: { steps: MAX_STEPS },
});

/** The value of a text with no operators. */
export function numberOfText(source: Source, parameters?: TextContext["parameters"]): Complex {
  const [re, im] = new Evaluation(source, scopeOf(parameters)).valueOf(parse(source)).number as Complex;
  return [re + 0, im + 0];
}

/** Without what the terms carry beside their coefficients and factors. */
export const sumOfPlain = (terms: Iterable<Monomial>): OperatorSum =>
  new OperatorSum(
    Array.from(terms, ({ coefficient, imaginary, ladders }) =>
      monomial([coefficient, imaginary], ...ladders),
    ),
  );

/** Reads the texts of one model, which share one limit on the work of expanding them. */
export class TextReader {
  private readonly scope: Scope;
  private readonly cells: Sites | null;

  constructor(private readonly context: TextContext) {
    this.scope = { ...scopeOf(context.parameters), occupancies: context.occupancies };
    this.cells = context.crystal && new Sites(context.crystal.cell);
  }

  /** Any operator, in normal order. */
  operator(source: Source): OperatorSum {
    return sumOfPlain(normalOrder(this.termsOf(source)).values());
  }

  /** The sum of the texts, which must be fit to be added to H. It is in normal order, with the place of each term in its text. */
  hamiltonian(sources: Source[]): NormalTerm<PlacedTerm>[] {
    const terms = normalOrder(sources.flatMap((source) => this.termsOf(source)));
    const fault = faultOfHamiltonian(terms, true);
    if (fault)
      refuseAt(fault.term.source.origin.source, fault.term.source.origin.at, `this term ${fault.cause}`);
    return [...terms.values()];
  }

  /** A text with a list is summed over the cells, but for those from which it reaches beyond an open side. */
  private termsOf(source: Source): PlacedTerm[] {
    const tree = parse(source);
    const first = this.inCell(source, tree, 0);
    if (!first.hasList) return first.terms;
    const all = (this.cells as Sites).positions.map((_, cell) =>
      cell === 0 ? first : this.inCell(source, tree, cell),
    );
    const kept = all.filter(({ cut }) => cut === null);
    if (kept.length === 0) first.cut?.("from every cell the text reaches beyond an open side");
    return kept.flatMap(({ terms }) => terms);
  }

  private inCell(source: Source, tree: Node, cell: number): CellTerms {
    const { sites, crystal } = this.context;
    const found: CellTerms = { terms: [], hasList: false, cut: null };
    const siteOf: Scope["siteOf"] = (place, fail) => {
      if (typeof place === "number")
        return place >= 0 && place < sites
          ? { site: place, turns: 0 }
          : fail(`there is no site ${place}; they are numbered from 0 to ${sites - 1}`);
      if (!crystal) return fail("only a lattice has unit cells; name the site by its number");
      const [{ length }, orbitals] = [crystal.cell, crystal.positions.length];
      const [offset, [orbital = 0, ...rest]] = [place.slice(0, length), place.slice(length)];
      if (offset.length < length || rest.length > 0 || offset.some((step) => Math.abs(step) > MAX_OFFSET))
        fail(
          `give the offset of a cell as ${length} whole number${length > 1 ? "s" : ""} up to ${MAX_OFFSET}, and then the orbital if it is not 0`,
        );
      if (orbital < 0 || orbital >= orbitals)
        fail(
          `there is no orbital ${orbital}; after the ${length} of the offset, give a number from 0 to ${orbitals - 1}`,
        );
      const { to, windings } = (this.cells as Sites).step(cell, offset);
      found.hasList = true;
      if (windings.some((count, i) => count !== 0 && crystal.isOpen[i])) found.cut ??= fail;
      const turns = windings.reduce((sum, count, i) => sum + count * crystal.twist[i], 0);
      return { site: to * orbitals + orbital, turns };
    };
    const evaluation = new Evaluation(source, { ...this.scope, siteOf });
    found.terms = evaluation.termsOf(evaluation.valueOf(tree), tree);
    return found;
  }
}

interface CellTerms {
  terms: PlacedTerm[];
  hasList: boolean;
  /** Fails at the first site that lies beyond an open side; null if none does. */
  cut: ((cause: string) => never) | null;
}
