import type { Task } from "../pieces/task.ts";

export const runSpectrum: Task<"spectrum"> = () => Promise.reject(new Error("to be written"));
