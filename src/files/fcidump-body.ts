// From the records of an FCIDUMP to its integrals.

import type { Molecule } from "../../hamiltonians/models/molecule.ts";
import { type IntegralKind, type Integrals, integralBytes } from "../../hamiltonians/operators/integrals.ts";
import type { Spin } from "../../hamiltonians/operators/terms.ts";
import type { TwoBody } from "../../hamiltonians/operators/two-body.ts";
import { formatBytes } from "../../solvers/runtime/machine.ts";
import type { FcidumpHeader, FcidumpOptions } from "./fcidump-header.ts";
import { type FcidumpRecord, recordFault } from "./fcidump-record.ts";
import { type Blocks, guessWarning, NEGLIGIBLE, requireEightfold, symmetryOf } from "./integral-symmetry.ts";
import { differs, LineFault } from "./lines.ts";
import { ListedOneBody, ListedTwoBody, twoValues } from "./listed-integrals.ts";

/** The tables of excitations take up to this many times what the integrals do. */
const TABLE_FACTOR = 5;

/** The blocks of a file with IUHF=1, each of which ends with a line of zeros. */
const BLOCKS = ["up", "down", "cross", "up", "down"] as const;
const BLOCK_NAMES = ["up-up", "down-down", "up-down", "up one-body", "down one-body"];

export const TURNS_A_SPIN = "it turns a spin";

export interface Fcidump extends Molecule {
  /** Each completes a sentence that starts with the file's name. */
  warnings: string[];
}

/** By index, from 0. A down orbital takes the place of an up one of its irrep. */
function spinOrbitalsOf({ orbitals: n, spins, irreps }: FcidumpHeader): { spin: Spin; place: number }[] {
  const indexOf = (down: number, p: number): number =>
    spins === "interleaved" ? 2 * p + down : down * n + p;
  const places = Array.from({ length: n }, (_, p) => p);
  const free = new Set(places);
  const matched = places.map((p) => {
    const match = [...free].find((q) => irreps?.[indexOf(0, q)] === irreps?.[indexOf(1, p)]) ?? -1;
    free.delete(match);
    return match;
  });
  const all = new Array<{ spin: Spin; place: number }>(2 * n);
  for (const p of places) {
    all[indexOf(0, p)] = { spin: "up", place: p };
    all[indexOf(1, p)] = { spin: "down", place: free.size > 0 ? p : matched[p] };
  }
  return all;
}

export class FcidumpBody {
  private readonly spinOrbitals: ReturnType<typeof spinOrbitalsOf>;
  private readonly oneBody: Partial<Record<Spin, ListedOneBody>> = {};
  private readonly twoBody: Blocks = {};
  private constant: number | null = null;
  private block = 0;
  /** The first record with an index above NORB, which may stand for a down orbital. */
  private beyond: FcidumpRecord | null = null;

  constructor(
    private readonly header: FcidumpHeader,
    private readonly options: FcidumpOptions,
  ) {
    this.spinOrbitals = spinOrbitalsOf(header);
    this.requireMemory({ isRestricted: header.spins === "restricted", hasRealOrbitals: this.stated !== 4 });
  }

  take(record: FcidumpRecord): void {
    const { spins, indices, orbitals } = this.header;
    const [highest, count] = [Math.max(...record.indices), record.indices.length];
    if (highest > (spins === "restricted" ? 2 * orbitals : indices)) throw this.aboveNorb(record);
    // A line with one index is an orbital's energy, which the integrals give anyway.
    if (count === 0) this.takeConstant(record);
    else if (count > 1) this.takeIntegral(record);
    if (highest > indices) this.beyond ??= record;
  }

  finish(): Fcidump {
    this.requireWhole();
    const { spins, up, down, irreps, orbitals, marker, listsMirrors, assumesDoublet } = this.header;
    if (this.stated === 8) requireEightfold(this.twoBody);
    const reading = this.stated
      ? { symmetry: this.stated, guess: null }
      : symmetryOf(this.twoBody, orbitals, marker);
    const warnings = [
      assumesDoublet &&
        `has MS2 = 0 with an odd NELEC = ${up + down}, so Sz = 1/2 was taken: ${up} up and ${down} down electrons. Give model.up and model.down for another.`,
      this.constant === null &&
        "ends with no core-energy line, so it may be cut short. The core energy is taken as 0.",
      reading.guess !== null && guessWarning(reading),
      listsMirrors &&
        Object.values(this.oneBody).some((listed) => listed.omitsMirror(NEGLIGIBLE)) &&
        "has ITGENERAL = 1, yet lists some h(p, q) without h(q, p). They are taken as equal, since non-Hermitian integrals are not supported.",
    ].filter((warning) => warning !== false);
    const integrals = this.integrals({
      isRestricted: spins === "restricted" && !this.beyond,
      hasRealOrbitals: reading.symmetry === 8,
    });
    const ofUp = irreps?.filter((_, index) => this.spinOrbitals[index].spin === "up") ?? null;
    return { integrals, up, down, irreps: ofUp, warnings };
  }

  private get stated(): FcidumpOptions["integralSymmetry"] {
    return this.options.integralSymmetry ?? (this.header.hasLz ? 4 : undefined);
  }

  private integrals(kind: IntegralKind): Integrals {
    this.requireMemory(kind);
    const two = (block: keyof Blocks): TwoBody =>
      kind.hasRealOrbitals ? this.twoBodyOf(block).eightfold : this.twoBodyOf(block).fourfold();
    const [one, up] = [this.oneBodyOf("up").values, two("up")];
    return {
      orbitals: this.header.orbitals,
      constant: this.constant ?? 0,
      oneBody: { up: one, down: kind.isRestricted ? one : this.oneBodyOf("down").values },
      twoBody: kind.isRestricted
        ? { up, down: up, cross: up }
        : { up, down: two("down"), cross: two("cross") },
    };
  }

  private oneBodyOf(spin: Spin): ListedOneBody {
    this.oneBody[spin] ??= new ListedOneBody(this.header.orbitals);
    return this.oneBody[spin];
  }

  private twoBodyOf(block: keyof Blocks): ListedTwoBody {
    if (!this.twoBody[block] && block !== "up")
      this.requireMemory({ isRestricted: false, hasRealOrbitals: true });
    this.twoBody[block] ??= new ListedTwoBody(this.header.orbitals, block !== "cross");
    return this.twoBody[block];
  }

  private requireMemory(kind: IntegralKind): void {
    const [bytes, { memory }] = [TABLE_FACTOR * integralBytes(this.header.orbitals, kind), this.options];
    if (bytes > memory || bytes / TABLE_FACTOR > 2 ** 33)
      throw new LineFault(
        `NORB = ${this.header.indices}: the integrals may need ${formatBytes(bytes)}, and solver.memory is ${formatBytes(memory)}; allow more`,
      );
  }

  private requireWhole(): void {
    const { oneBody, twoBody, block, beyond } = this;
    const isCutShort = block < BLOCKS.length - 1 || (block < BLOCKS.length && !oneBody.down);
    if (this.header.spins === "blocks" && isCutShort)
      throw new LineFault(
        `the set of blocks is incomplete: the file ends in the ${BLOCK_NAMES[block]} block, and IUHF = 1 needs five`,
      );
    if (this.constant === null && Object.keys({ ...oneBody, ...twoBody }).length === 0)
      throw new LineFault("the file is incomplete: it has a header and no integrals");
    // Down orbitals have what the up ones have, and interact with them. Otherwise NORB or an index is wrong.
    if (
      beyond &&
      (!oneBody.up !== !oneBody.down || !twoBody.up !== !twoBody.down || (twoBody.up && !twoBody.cross))
    )
      throw this.aboveNorb(
        beyond,
        ", and the file has no whole set of integrals for down orbitals numbered after the up ones",
      );
  }

  private aboveNorb(record: FcidumpRecord, more = ""): LineFault {
    return recordFault(
      record,
      `the index ${Math.max(...record.indices)} is above NORB = ${this.header.indices}${more}`,
    );
  }

  private takeConstant(record: FcidumpRecord): void {
    if (this.header.spins === "blocks" && this.block < BLOCKS.length) {
      if (record.value !== 0 && !(this.block === BLOCKS.length - 1 && this.oneBody.down))
        throw new LineFault(
          `the set of blocks is incomplete: the core energy comes in the ${BLOCK_NAMES[this.block]} block, and IUHF = 1 needs five`,
        );
      this.block++;
      if (record.value === 0) return;
    }
    this.constant ??= record.value;
    if (differs(this.constant, record.value, record.text)) throw twoValues(record, this.constant);
  }

  private takeIntegral(record: FcidumpRecord): void {
    const { spins } = this.header;
    const isOneBody = record.indices.length === 2;
    const [p, q, r = p, s = q] = record.indices.map((index) => this.spinOrbitals[index - 1]);
    if (p.spin !== q.spin || r.spin !== s.spin) {
      if (spins === "restricted") throw this.aboveNorb(record);
      if (record.value === 0) return;
      throw recordFault(
        record,
        `${TURNS_A_SPIN}, and spinor integrals are not supported; with UHF = .TRUE., odd indices are up and even ones down, or the first half is up`,
      );
    }
    if (spins === "blocks" && (this.block === BLOCKS.length || isOneBody !== this.block >= 3))
      throw recordFault(
        record,
        `the set of blocks is incomplete or out of order, as this record lies ${this.block < BLOCKS.length ? `in the ${BLOCK_NAMES[this.block]} block` : "after the last"}`,
      );
    const block = spins === "blocks" ? BLOCKS[this.block] : p.spin === r.spin ? p.spin : "cross";
    if (isOneBody) this.oneBodyOf(block === "up" ? "up" : "down").add(p.place, q.place, record);
    else if (p.spin === "down" && r.spin === "up")
      this.twoBodyOf(block).add(r.place, s.place, p.place, q.place, record);
    else this.twoBodyOf(block).add(p.place, q.place, r.place, s.place, record);
  }
}
