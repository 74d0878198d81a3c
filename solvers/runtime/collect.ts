import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

type Collector = () => void;

let collector = globalThis.gc as Collector | undefined;

/** A context has `gc` if it is made while the flag is set. The flag is the whole process's, so it is left as it was. */
function findCollector(): Collector {
  const ofNewContext = (): Collector | undefined => runInNewContext("globalThis.gc");
  let found = ofNewContext();
  // Another thread may clear the flag in between.
  while (!found) {
    setFlagsFromString("--expose-gc");
    found = ofNewContext();
    setFlagsFromString("--no-expose-gc");
  }
  return found;
}

/** Shared arrays are freed only once every thread has collected them, and V8 sees no reason to hurry. */
export function collectGarbage(): void {
  collector ??= findCollector();
  collector();
  // The second pass waits until the first has freed its buffers.
  collector();
}

let holds = 0;

/**
 * In a long run V8's space for short-lived objects would grow to 64 MB, which gains little speed and breaks a small
 * `memory`. The flag is the whole process's, so the last hold to end puts V8's default back.
 */
export function holdYoungGeneration(): Disposable {
  if (holds++ === 0) setFlagsFromString("--semi-space-growth-factor=1");
  return {
    [Symbol.dispose]() {
      if (--holds === 0) setFlagsFromString("--semi-space-growth-factor=2");
    },
  };
}
