// The report of any results.

import { causeOf } from "../files/file-error.ts";
import { replaceFile } from "../files/output.ts";
import type { AnyResult } from "../results/frame.ts";
import type { Entry, Study } from "../results/summary.ts";
import { pageOf } from "./frame.ts";

/** Each task with its entries. */
type Parts = [
  task: { sections(entries: Entry<AnyResult>[], study?: Study): Promise<string[]> },
  entries: Entry<AnyResult>[],
][];

export async function reportPage(
  givenTitle: string | undefined,
  parts: Parts,
  study: Study = {},
): Promise<string> {
  const first = parts.flatMap(([, entries]) => entries).find(({ result }) => result)?.result;
  const sections = await Promise.all(parts.map(([task, entries]) => task.sections(entries, study)));
  return pageOf(givenTitle ?? first?.input.output.title ?? "hubbard-fci report", sections.flat());
}

/** Gives a warning if it fails, since the results must still be printed. */
export async function saveReport(
  path: string,
  title: string | undefined,
  parts: Parts,
  study?: Study,
): Promise<string[]> {
  try {
    replaceFile(path, await reportPage(title, parts, study));
    return [];
  } catch (error) {
    return [`The report ${path} could not be written (${causeOf(error)}).`];
  }
}
