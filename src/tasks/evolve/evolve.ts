import type { Task } from "../pieces/task.ts";

export const runEvolve: Task<"evolve"> = () => Promise.reject(new Error("to be written"));
