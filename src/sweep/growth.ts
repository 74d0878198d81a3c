// Whether a config goes on with the sweep of a folder, perhaps with more values in its lists.
import { isDeepStrictEqual } from "node:util";
import { TASK_NAMES } from "../config/config.ts";
import { quoted } from "../config/spellings.ts";
import { listsOf, type Stage, wholeStage } from "./grid.ts";
import type { Manifest } from "./manifest.ts";

const FILE_KEYS = ["fcidump", "matrix", "wannier90"];

const keysOf = ({ config }: Manifest): string[] => Object.keys(config.sweep ?? {});

/** The digests by the swept key that names their files, and those of the other files. */
function digestsOf({
  config: { model = {}, sweep = {} },
  digests,
}: Manifest): Record<string, Manifest["digests"]> {
  const fixed = [...digests];
  const start = [model.fcidump, model.matrix].filter((path) => path !== undefined).length;
  const [fcidump, matrix] = [sweep.fcidump, sweep.matrix].map((paths) =>
    fixed.splice(start, paths?.length ?? 0),
  );
  return { fcidump, matrix, fixed };
}

/** A file that could not be read may have been any. */
const mayBeSame = (a?: string | null, b?: string | null): boolean => !a || !b || a === b;

/** The first difference but the swept values. A Hamiltonian's file counts by its content, so that the study may move. */
function differenceOf(old: Manifest, now: Manifest): string | null {
  const added = TASK_NAMES.find((name) => !old.config[name] !== !now.config[name]);
  if (added) return `only one of them has [${added}]`;
  for (const table of ["model", "sweep", "sector", "solver", "output", ...TASK_NAMES] as const) {
    const [before, after] = [old, now].map(({ config }) => (config[table] ?? {}) as Record<string, unknown>);
    const text = (key: string, value: unknown): string =>
      table === "sweep"
        ? typeof value
        : JSON.stringify({ [key]: value }, (name, own) =>
            own && table !== "output" && FILE_KEYS.includes(name) ? true : own,
          );
    const key = Object.keys({ ...before, ...after }).find(
      (name) => name !== "against" && text(name, before[name]) !== text(name, after[name]),
    );
    if (key) return `${table}.${key} differs`;
  }
  if (keysOf(old).join() !== keysOf(now).join()) return "the keys of [sweep] have another order";
  const [before, after] = [old, now].map((own) => digestsOf(own).fixed);
  return before.every((digest, i) => mayBeSame(digest, after[i])) ? null : "a Hamiltonian's file has changed";
}

/** Where each of `items` is in `list`, or -1. One that occurs twice needs two places. */
function placesOf(items: string[], list: string[]): number[] {
  const free = Map.groupBy(list.keys(), (place) => list[place]);
  return items.map((item) => free.get(item)?.shift() ?? -1);
}

/** For each swept key, the places of the values of `part` in the list of `whole`, with -1 for one that is not there. */
function placesIn(part: Manifest, whole: Manifest): Stage {
  const [lists, digests] = [[part, whole].map(({ config }) => listsOf(config)), [part, whole].map(digestsOf)];
  return keysOf(part).map((key, i) => {
    const [own, all] = lists.map((list) => list[i].map((value) => JSON.stringify(value)));
    if (!FILE_KEYS.includes(key)) return placesOf(own, all);
    const [before, after] = digests.map((byKey) => byKey[key]);
    if (own.length === all.length && own.every((_, k) => mayBeSame(before[k], after[k])))
      return [...own.keys()];
    // A file that either of them could not read is known by its path.
    const unread = new Set([...own.filter((_, k) => !before[k]), ...all.filter((_, k) => !after[k])]);
    const named = (paths: string[], known: Manifest["digests"]): string[] =>
      paths.map((path, k) => (unread.has(path) ? path : String(known[k])));
    return placesOf(named(own, before), named(all, after));
  });
}

/** The manifest of the folder of `old` once `now` runs there, or why it may not. */
export function grown(old: Manifest, now: Manifest): Manifest | string {
  const difference = differenceOf(old, now);
  if (difference) return difference;
  const places = placesIn(old, now);
  const short = places.findIndex((own) => own.includes(-1));
  if (short >= 0) {
    const [key, lost] = [keysOf(old)[short], listsOf(old.config)[short][places[short].indexOf(-1)]];
    return FILE_KEYS.includes(key)
      ? `a Hamiltonian's file has changed, or sweep.${key} has lost ${JSON.stringify(lost)}`
      : `sweep.${key} differs: the folder also has ${quoted(lost)}, and a list may only gain values`;
  }
  const stages = old.stages.map((stage) => stage.map((own, i) => own.map((place) => places[i][place])));
  if (!isDeepStrictEqual(places, wholeStage(listsOf(now.config)))) stages.push(places);
  return { ...now, stages, usesSpaceGroup: old.usesSpaceGroup, taskCounts: old.taskCounts };
}

/** Whether `given` has lists that the folder had before, as a task has that waited in a queue while the sweep grew. */
export function isEarlierStage(given: Manifest, stored: Manifest): boolean {
  if (differenceOf(stored, given)) return false;
  const places = placesIn(given, stored);
  return stored.stages.some((stage) => isDeepStrictEqual(stage, places));
}
