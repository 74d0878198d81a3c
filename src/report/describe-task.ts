import type { TaskResult } from "../results/task-results.ts";

export const describeTask = (result: TaskResult): string => JSON.stringify(result);
