// The electrons of a stan.in, and the Sz that it fixes.
import type { Entries } from "./entries.ts";

export type Family = "Hubbard" | "Spin" | "Kondo";

export interface StanKind {
  family: Family;
  /** Whether it fixes neither the electrons nor Sz. */
  isGrand: boolean;
}

/** The keys of [model], which its couplings may override. `sites` counts a Kondo lattice's spins, and not its other sites. */
export function fillingOf(entries: Entries, { family, isGrand }: StanKind, sites: number): object {
  if (isGrand) {
    for (const key of ["nelec", "2Sz"])
      if (entries.has(key))
        entries.refuse(key, `${family}GC does not fix it; leave it out, or give model = ${family}`);
    return family === "Spin" ? {} : { chemicalPotential: 0 };
  }
  if (family === "Spin" && entries.has("nelec"))
    entries.refuse("nelec", "spins have no filling; leave it out");
  const mobile =
    family === "Spin"
      ? 0
      : (entries.whole("nelec", 0) ?? entries.refuse("nelec", "give the number of electrons"));
  const fixed = family === "Hubbard" ? 0 : sites;
  if (family === "Kondo" && mobile > 2 * sites)
    entries.refuse("nelec", `that counts the conduction electrons; give at most ${2 * sites}`);
  const electrons = mobile + fixed;
  const excess = entries.whole("2Sz");
  if (excess === undefined && family === "Spin")
    entries.refuse("2Sz", `add 2Sz = ${sites % 2}, or give model = SpinGC for every Sz`);
  // A field, even of 0, leaves Sz open.
  if (excess === undefined) return { electrons, field: 0 };
  const most = family === "Kondo" ? fixed + Math.min(mobile, 2 * sites - mobile) : electrons;
  if (Math.abs(excess) > most || (electrons + excess) % 2 !== 0) {
    const counts = [family !== "Spin" && `nelec = ${mobile}`, fixed > 0 && `${fixed} spins`].filter(Boolean);
    entries.refuse(
      "2Sz",
      `with ${counts.join(" and ")}, give an ${electrons % 2 ? "odd" : "even"} number from ${-most} to ${most}`,
    );
  }
  return { up: (electrons + excess) / 2, down: (electrons - excess) / 2 };
}

/** Refuses a key whose term changes Sz, if the file fixes Sz. */
export function needOpenSz(entries: Entries, { family, isGrand }: StanKind, key: string): void {
  if (isGrand || !entries.has("2Sz")) return;
  entries.refuse(
    key,
    `that does not conserve Sz; leave out 2Sz${family === "Spin" ? ", and give model = SpinGC" : ""}`,
  );
}
