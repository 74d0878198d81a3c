import type { Task } from "../pieces/task.ts";

export const runThermal: Task<"thermal"> = () => Promise.reject(new Error("to be written"));
