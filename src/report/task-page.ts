import type { TaskResult } from "../results/task-results.ts";

export function saveTaskReport(
  _path: string,
  _title: string | undefined,
  _points: { values: object; result: TaskResult }[],
): string[] {
  throw new Error("to be written");
}
