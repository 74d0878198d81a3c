// What the reader and the writer of checkpoints share. docs/checkpoints.md describes the frames.
import { createHash } from "node:crypto";

export const CHECKPOINT_VERSION = 2;
export const DIGEST_BYTES = 32;
/** Plain MessagePack, which any language can read. */
export const PLAIN = { useRecords: false, variableMapSize: true };

/** Each digest covers the one before, so frames cannot be lost, swapped or mixed with another file's. */
export const digestOf = (previous: Uint8Array, payload: Uint8Array): Buffer =>
  createHash("sha256").update(previous).update(payload).digest();

/** A digest as the numbers that ranks can hand each other. */
export const wordsOf = (digest: Uint8Array): number[] => [...new Uint32Array(new Uint8Array(digest).buffer)];
