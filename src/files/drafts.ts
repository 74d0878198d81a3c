// A file is written as a draft beside it, and then renamed. A draft's name tells its run, so that no two runs share one.
import { createHash, randomBytes } from "node:crypto";
import { lstatSync, readdirSync, readFileSync, readlinkSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";

const DRAFT_NAME = /\.([0-9a-f]{8})-(\d+)-[0-9a-f]{8}\.part$/;
/** Characters, which leave room for the ending within the 255 bytes of a name. */
const MAX_STEM = 56;
/** Whether a run on another machine lives cannot be asked, but a live one touches its drafts far more often. */
const ABANDONED_MILLISECONDS = 7 * 24 * 3600e3;
/** A sweep writes thousands of files into one folder, and must not list it for each. */
const CLEARING_MILLISECONDS = 60e3;

let place: string | undefined;

/** The same for all processes that can see each other's ids. Containers on one host may share its name, and cannot. */
function ownPlace(): string {
  if (place) return place;
  const hash = createHash("sha256").update(hostname());
  try {
    hash.update(readFileSync("/proc/sys/kernel/random/boot_id")).update(readlinkSync("/proc/self/ns/pid"));
  } catch {
    // Only Linux has these.
  }
  place = hash.digest("hex").slice(0, 8);
  return place;
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** Never fails: a draft that stays is cleared by a later run. */
export function discardDraft(draft: string): void {
  try {
    rmSync(draft, { force: true });
  } catch {
    // It may be another user's.
  }
}

const clearedAt = new Map<string, number>();

function clearAbandonedDrafts(folder: string): void {
  const now = Date.now();
  if (Math.abs(now - (clearedAt.get(folder) ?? 0)) < CLEARING_MILLISECONDS) return;
  clearedAt.set(folder, now);
  try {
    for (const name of readdirSync(folder)) {
      const match = DRAFT_NAME.exec(name);
      if (!match) continue;
      const draft = join(folder, name);
      const touchedAt = lstatSync(draft, { throwIfNoEntry: false })?.ctimeMs ?? now;
      if (match[1] === ownPlace() ? hasEnded(Number(match[2])) : now - touchedAt > ABANDONED_MILLISECONDS)
        discardDraft(draft);
    }
  } catch {
    // A folder may take files and refuse to list them.
  }
}

/** A new path beside `target`. The drafts that killed runs have left in that folder are removed. */
export function draftBeside(target: string): string {
  const [folder, stem] = [dirname(target), [...basename(target)].slice(0, MAX_STEM).join("")];
  clearAbandonedDrafts(folder);
  // `join` would shorten "link/..", which may lead elsewhere.
  const prefix = target.slice(0, target.lastIndexOf(basename(target)));
  return `${prefix}${stem}.${ownPlace()}-${process.pid}-${randomBytes(4).toString("hex")}.part`;
}
