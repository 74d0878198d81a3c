import { EXIT } from "../results/exit-status.ts";

/** Turns the first SIGINT or SIGTERM into an abort. */
export function catchSignals(): { signal: AbortSignal; status(): number | null } {
  const controller = new AbortController();
  let caught: { status: number; at: number } | null = null;
  for (const name of ["SIGINT", "SIGTERM"] as const) {
    process.on(name, () => {
      // A later one ends the process at once. One that follows closely is only npm passing the first on.
      if (caught && performance.now() - caught.at > 1000) process.exit(EXIT[name]);
      caught ??= { status: EXIT[name], at: performance.now() };
      controller.abort();
    });
  }
  return { signal: controller.signal, status: () => caught?.status ?? null };
}
