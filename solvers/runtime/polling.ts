const POLL_MILLISECONDS = 50;

/**
 * Calls `look` now and then while `work` runs. An error in a timer would end the process, so one from `look`, as from
 * the caller's `onProgress`, makes `stop` wind the work down, and is thrown once that has ended.
 */
export async function whilePolling(
  look: () => void,
  stop: () => void,
  work: () => Promise<void>,
): Promise<void> {
  const failures: unknown[] = [];
  const timer = setInterval(() => {
    try {
      look();
    } catch (error) {
      failures.push(error);
      clearInterval(timer);
      stop();
    }
  }, POLL_MILLISECONDS);
  await work().catch((error) => failures.push(error));
  clearInterval(timer);
  if (failures.length > 0) throw failures[0];
}
