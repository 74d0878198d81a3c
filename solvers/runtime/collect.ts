import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

let collector = globalThis.gc as (() => void) | undefined;

/** Shared arrays are freed only once every thread has collected them, and V8 sees no reason to hurry. */
export function collectGarbage(): void {
  if (!collector) {
    // The flag stays set: threads share it, and another may be about to read it.
    setFlagsFromString("--expose-gc");
    collector = runInNewContext("gc") as () => void;
  }
  collector();
  // The second pass waits until the first has freed its buffers.
  collector();
}
