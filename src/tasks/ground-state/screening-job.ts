// Screens sectors of the site basis. Each thread that takes one has tables and vectors of its own.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import type { SiteTerms } from "../../../hamiltonians/operators/site-terms.ts";
import { SiteSector } from "../../../hamiltonians/products/site/site-sector.ts";
import { SiteTables } from "../../../hamiltonians/products/site/site-tables.ts";
import { LabelledSpace } from "../../../hamiltonians/symmetry/labelled-space.ts";
import type { SiteOperation, SiteSymmetry } from "../../../hamiltonians/symmetry/site-symmetry.ts";
import { SCREENING_SLOTS, type Screen, screenSector } from "../../../solvers/krylov/screening.ts";
import { ThreadedSpace } from "../../../solvers/krylov/vectors/threaded-space.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { Team } from "../../../solvers/runtime/team.ts";

export interface ScreeningSetup {
  screen: Screen;
  terms: SiteTerms;
  filling: Filling;
  groups: SiteOperation[][];
  /** With the place of its operations among the `groups`. */
  sectors: (Omit<SiteSymmetry, "operations"> & { group: number })[];
  /** The most real numbers in a vector. */
  length: number;
}

export class Screener {
  private readonly tables: SiteTables;
  private readonly sites: LabelledSpace;
  private space: ThreadedSpace | null = null;

  constructor(
    private readonly setup: ScreeningSetup,
    private readonly team: Team,
  ) {
    this.tables = new SiteTables(setup.terms, setup.filling);
    this.sites = new LabelledSpace(Array.from({ length: setup.terms.sites }, (_, site) => site));
  }

  async screen(sector: number): Promise<void> {
    const { screen, filling, groups, sectors, length } = this.setup;
    if (Atomics.load(screen.stop, 0)) return;
    const siteSymmetry = { ...sectors[sector], operations: groups[sectors[sector].group] };
    const plan = { ...this.sites.plainSector(filling, 0), siteSymmetry };
    this.space ??= new ThreadedSpace(this.team, SCREENING_SLOTS, length);
    await screenSector(
      screen,
      sector,
      new SiteSector(this.tables, this.sites, plan, false),
      this.space,
      this.team,
    );
  }

  release(): void {
    this.space?.release();
  }
}

/** An order lists the sectors, a task for each. */
export const job: Job<ScreeningSetup, number[]> = {
  url: builtFile("src/tasks/ground-state/screening-job.js"),
  prepare(setup) {
    const screener = new Screener(setup, new Team(1));
    return (sectors, task) => screener.screen(sectors[task]);
  },
};
