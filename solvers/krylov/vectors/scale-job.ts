// Multiplies a vector by another, entry by entry.
import { builtFile } from "../../runtime/built-file.ts";
import type { Job } from "../../runtime/job.ts";

export const SCALED_LENGTH = 2 ** 16;

export const job: Job<{ vector: Float32Array; factors: Float32Array }, null> = {
  url: builtFile("solvers/krylov/vectors/scale-job.js"),
  prepare:
    ({ vector, factors }) =>
    (_, task) =>
      scale(vector, factors, task * SCALED_LENGTH, Math.min(vector.length, (task + 1) * SCALED_LENGTH)),
};

function scale(vector: Float32Array, factors: Float32Array, from: number, to: number): void {
  for (let j = from; j < to; j++) vector[j] *= factors[j];
}
