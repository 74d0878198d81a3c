// A pass or a product waits for memory, so where few digits are needed it pays to store the vectors in single precision.
import { type Reals, singlesIn } from "../../runtime/shared.ts";
import type { Slot } from "./space.ts";

function narrow(doubles: Float64Array, singles: Float32Array): void {
  for (let j = 0; j < doubles.length; j++) singles[j] = doubles[j];
}

/** From the end, so that no number is overwritten before it is read. */
function widen(singles: Float32Array, doubles: Float64Array): void {
  for (let j = doubles.length - 1; j >= 0; j--) doubles[j] = singles[j];
}

/** Which slots hold singles, in the first half of their memory. Each method takes the doubles that are a slot's memory. */
export class SlotPrecisions {
  private readonly rounded = new Set<Slot>();

  /** The vector as it lies. */
  stored(slot: Slot, memory: Float64Array): Reals {
    return this.rounded.has(slot) ? singlesIn(memory) : memory;
  }

  doubles(slot: Slot, memory: Float64Array): Float64Array {
    if (this.rounded.delete(slot)) widen(singlesIn(memory), memory);
    return memory;
  }

  singles(slot: Slot, memory: Float64Array): Float32Array {
    if (!this.rounded.has(slot)) narrow(memory, singlesIn(memory));
    return this.overwritten(slot, memory);
  }

  /** For a vector whose entries are about to be set. */
  overwritten(slot: Slot, memory: Float64Array): Float32Array {
    this.rounded.add(slot);
    return singlesIn(memory);
  }
}
