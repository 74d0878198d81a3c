/** A fault of the input, not of the program. The message names the key, the value and the remedy. */
export class InputError extends Error {
  override readonly name = "InputError";
}
