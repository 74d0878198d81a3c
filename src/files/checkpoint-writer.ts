// Writes a checkpoint. The ranks of a job append to one draft in turn, so the file is one that a single process could have written.
import { Packr } from "msgpackr/pack";
import { CHUNK_LENGTH, type NamedState } from "../../solvers/matrices/named-state.ts";
import { ALONE, type Ranks } from "../../solvers/runtime/ranks.ts";
import { CHECKPOINT_VERSION, DIGEST_BYTES, digestOf, PLAIN, wordsOf } from "./checkpoint-frames.ts";
import { CHECKPOINT_MAGIC } from "./checkpoint-magic.ts";
import type { CheckpointHeader, Frame, SectorToWrite } from "./checkpoint-schema.ts";
import { discardDraft } from "./drafts.ts";
import { appendToDraft, flushDraft, putInPlace } from "./output.ts";
import { beginSharedDraft, currentSize, inStep } from "./shared-files.ts";

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

const word = (value: number): Uint8Array => bytesOf(Uint32Array.of(value));

function* chunkFrames(state: NamedState | null): Generator<Frame> {
  for (const { rows, columns, amplitudes } of state?.chunks() ?? [])
    yield {
      kind: "chunk",
      rows: bytesOf(rows),
      columns: bytesOf(columns),
      amplitudes: amplitudes.map(bytesOf),
    };
}

class SharedDraft {
  private offset = 0;
  private digest: Uint8Array = Buffer.concat([CHECKPOINT_MAGIC, word(CHECKPOINT_VERSION)]);
  private readonly packer = new Packr(PLAIN);
  private readonly buffer = Buffer.allocUnsafeSlow(40 * CHUNK_LENGTH);

  constructor(
    private readonly path: string,
    private readonly ranks: Ranks,
  ) {}

  /** Collective: `writer` appends its `frames`, and hands on the offset and the digest. */
  append(writer: number, frames: Iterable<Frame>, isFlushed: boolean): void {
    const { path, ranks } = this;
    const [offset, ...words] = inStep(ranks, () => {
      if (ranks.rank !== writer) return [];
      const size = currentSize(path);
      if (size !== this.offset)
        throw new Error(`its draft has ${size} bytes, and not the ${this.offset} written`);
      appendToDraft(path, this.encode(frames));
      if (isFlushed) flushDraft(path);
      return [this.offset, ...wordsOf(this.digest)];
    })[writer];
    [this.offset, this.digest] = [offset, bytesOf(Uint32Array.from(words))];
  }

  private *encode(frames: Iterable<Frame>): Generator<Uint8Array> {
    if (this.offset === 0) {
      yield this.digest;
      this.offset = this.digest.length;
    }
    for (const frame of frames) {
      this.packer.useBuffer(this.buffer);
      const payload = this.packer.pack(frame);
      this.digest = digestOf(this.digest, payload);
      this.offset += 4 + payload.length + DIGEST_BYTES;
      yield* [word(payload.length), payload, this.digest];
    }
  }
}

function appendSector(draft: SharedDraft, { open, ...sector }: SectorToWrite, ranks: Ranks): void {
  let state = null as NamedState | null;
  const held = inStep(ranks, () => {
    state = open();
    return [state?.count ?? 0, state?.levels ?? 0, +(state?.isPart ?? false)];
  });
  const [, levels, isPart] = held[0];
  if (held.some((other) => other[2] !== isPart || (isPart && other[1] !== levels)))
    throw new Error("the ranks hold different vectors of a sector");
  // A state that every rank holds whole is written once.
  const counts = (isPart ? held : held.slice(0, 1)).map(([count]) => count);
  const others = [...counts.keys()].filter((rank) => rank > 0 && counts[rank] > 0);
  const [rowNames, columnNames] = [state?.rowNames, state?.columnNames].map((names) =>
    bytesOf(names ?? new Uint8Array(0)),
  );
  function* first(): Generator<Frame> {
    const count = counts.reduce((sum, own) => sum + own);
    yield { kind: "sector", ...sector, count, levels, rowNames, columnNames };
    yield* chunkFrames(state);
  }
  // Another machine sees only what has been flushed.
  draft.append(0, first(), others.length > 0);
  for (const rank of others) draft.append(rank, chunkFrames(state), true);
}

/** Collective, with the same sectors on every rank, and the header of rank 0. If it fails on any, it throws on all, and the old file stays. */
export function writeCheckpoint(
  path: string,
  header: CheckpointHeader,
  sectors: SectorToWrite[],
  ranks: Ranks = ALONE,
): void {
  const draftPath = beginSharedDraft(ranks, path);
  try {
    const draft = new SharedDraft(draftPath, ranks);
    draft.append(0, [{ kind: "header", ...header, ...(ranks.size > 1 && { ranks: ranks.size }) }], false);
    for (const sector of sectors) appendSector(draft, sector, ranks);
    draft.append(0, [{ kind: "end" }], true);
    inStep(ranks, () => {
      if (ranks.rank === 0) putInPlace([draftPath, path]);
      return [];
    });
  } catch (error) {
    if (ranks.rank === 0) discardDraft(draftPath);
    throw error;
  }
}
