/** A run's own numbers contradict each other. That is a fault of this program, and never of the input. */
export class BrokenIdentity extends Error {
  override readonly name = "BrokenIdentity";
}

/**
 * Fails the run unless an identity that every right result obeys holds. `identity` states it, as in "a probability is at
 * most 1", and `found` says what came out instead.
 */
export function checkIdentity(holds: boolean, identity: string, found: () => string): void {
  if (holds) return;
  throw new BrokenIdentity(
    `A check of this run failed: ${identity}, but ${found()}. Its numbers cannot be trusted, so it gives none. ` +
      "This is a fault of hubbard-fci; please report it with the input.",
  );
}
