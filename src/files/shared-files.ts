// Work on files that all ranks of a job see. One rank may fail at it where the others do not, and they must not wait for it.
import { closeSync, fstatSync, openSync } from "node:fs";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { gatherData, type Ranks } from "../../solvers/runtime/ranks.ts";
import { discardDraft } from "./drafts.ts";
import { causeOf } from "./file-error.ts";
import { beginDraft, unwritable } from "./output.ts";

/** Collective: gives the few numbers that `step` gave on each rank. If it throws on any rank, this throws on all. */
export function inStep(ranks: Ranks, step: () => number[]): number[][] {
  if (ranks.size === 1) return [step()];
  let [values, failure] = [[0], null as { cause: string; isOfInput: boolean } | null];
  try {
    values = [1, ...step()];
  } catch (error) {
    failure = { cause: causeOf(error), isOfInput: error instanceof InputError };
  }
  const all = ranks.gather(values);
  const failed = all.findIndex(([hasSucceeded]) => !hasSucceeded);
  if (failed < 0) return all.map((list) => list.slice(1));
  const { cause, isOfInput } = fromRank(ranks, failed, failure) as NonNullable<typeof failure>;
  const message = failed === 0 ? cause : `rank ${failed}: ${cause}`;
  throw isOfInput ? new InputError(message) : new Error(message);
}

/** Collective: rank 0 alone does `work`, and the others get null. If it throws, this throws on all. */
export function onFirstRank<Value>(ranks: Ranks, work: () => Value): Value | null {
  let value: Value | null = null;
  inStep(ranks, () => {
    if (ranks.rank === 0) value = work();
    return [];
  });
  return value;
}

const fromRank = <Data>(ranks: Ranks, rank: number, data: Data): Data =>
  gatherData(ranks, ranks.rank === rank ? data : null)[rank] as Data;

/** Opening makes a network file system ask its server, where `stat` may give what it remembers. */
export function currentSize(path: string): number {
  const file = openSync(path, "r+");
  try {
    return fstatSync(file).size;
  } finally {
    closeSync(file);
  }
}

/** Collective: rank 0 begins a draft of `path`, and all get its path. */
export function beginSharedDraft(ranks: Ranks, path: string): string {
  return fromRank(
    ranks,
    0,
    onFirstRank(ranks, () => beginDraft(path)),
  ) as string;
}

/** Collective: fails now if some rank could not write to a draft that rank 0 has begun. */
export function checkShared(ranks: Ranks, key: string, path: string): void {
  if (ranks.size === 1) return;
  let draft: string;
  try {
    draft = beginSharedDraft(ranks, path);
  } catch (error) {
    throw unwritable(key, path, error);
  }
  try {
    inStep(ranks, () => [currentSize(draft)]);
  } catch (error) {
    throw new InputError(
      `${key} = "${path}": the ranks do not share that folder (${causeOf(error)}); give one on a file system that all nodes mount.`,
    );
  } finally {
    if (ranks.rank === 0) discardDraft(draft);
  }
}
