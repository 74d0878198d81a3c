/**
 * A copy for hot loops to read. V8 gives the result of a spread a new hidden class the first few times,
 * and each new one throws away the compiled code of every loop that reads it.
 */
export const withSteadyShape = <T>(value: T): T =>
  value?.constructor === Object ? Object.assign({}, value) : value;
