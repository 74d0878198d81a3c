/** A fault of the input, not of the program. The message names the key, the value and the remedy. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** The labels are well formed, but no state of this model has them. A sweep skips such a point. */
export class NoSuchState extends InputError {}
