// Reads the frames of a checkpoint. docs/checkpoints.md describes them.
import { Unpackr } from "msgpackr/unpack";
import {
  type ChunkSpan,
  type NamedState,
  type StateChunk,
  spanOf,
} from "../../solvers/matrices/named-state.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { ALONE, type Ranks } from "../../solvers/runtime/ranks.ts";
import { CHECKPOINT_VERSION, DIGEST_BYTES, digestOf, PLAIN, wordsOf } from "./checkpoint-frames.ts";
import { CHECKPOINT_MAGIC } from "./checkpoint-magic.ts";
import type { Checkpoint, CheckpointHeader, Frame } from "./checkpoint-schema.ts";
import { causeOf } from "./file-error.ts";
import { type KeptFile, keepFile } from "./kept-file.ts";
import { inStep } from "./shared-files.ts";

const PREAMBLE_BYTES = CHECKPOINT_MAGIC.length + 4;
/** How a chunk's frame begins in MessagePack: a map of four fields, of which the first is its `kind`. */
const CHUNK_START = Buffer.from("\x84\xa4kind\xa5chunk", "latin1");

/** Of a chunk in the file. Only ranks need its span. */
interface Place {
  at: number;
  length: number;
  span?: ChunkSpan;
}

interface Scan extends Omit<Checkpoint, "close" | "path"> {
  lastDigest: Uint8Array;
  places: Place[];
}

const integersOf = (bytes: Uint8Array): Int32Array => new Int32Array(new Uint8Array(bytes).buffer);

class FrameReader {
  private readonly unpacker = new Unpackr({ ...PLAIN, mapsAsObjects: true });
  private buffer = Buffer.alloc(0);

  constructor(private readonly file: KeptFile) {}

  /** Valid until the next call. */
  bytes(at: number, length: number): Buffer {
    if (this.buffer.length < length) this.buffer = Buffer.allocUnsafeSlow(length);
    return this.buffer.subarray(0, this.file.read(this.buffer.subarray(0, length), at));
  }

  decode(payload: Buffer): Frame {
    return this.unpacker.unpack(payload);
  }

  *chunks(places: Place[], levels: number): Generator<StateChunk> {
    const spare = Array.from({ length: 2 + levels }, () => new ArrayBuffer(0));
    // A frame's arrays are not aligned.
    const copied = (bytes: Uint8Array, slot: number): ArrayBuffer => {
      if (spare[slot].byteLength !== bytes.length) spare[slot] = new ArrayBuffer(bytes.length);
      new Uint8Array(spare[slot]).set(bytes);
      return spare[slot];
    };
    for (const { at, length } of places) {
      const { rows, columns, amplitudes } = this.decode(this.bytes(at, length)) as Frame & { kind: "chunk" };
      yield {
        rows: new Int32Array(copied(rows, 0)),
        columns: new Int32Array(copied(columns, 1)),
        amplitudes: amplitudes.map((level, k) => new Float64Array(copied(level, 2 + k))),
      };
    }
  }
}

/** The ranks check the chunks in turn, which they can since the digest before each is in the file. */
function scan(file: KeptFile, { rank, size: ranks }: Ranks, fail: (cause: string) => never): Scan {
  const [reader, { size }] = [new FrameReader(file), file];
  const cutShort = (): never =>
    fail(`the checkpoint is truncated: it ends early, at byte ${size}; use another copy, or start anew`);
  let digest: Uint8Array = Buffer.from(reader.bytes(0, PREAMBLE_BYTES));
  if (!CHECKPOINT_MAGIC.subarray(0, size).equals(digest.subarray(0, CHECKPOINT_MAGIC.length)))
    fail("this is not a checkpoint, or its start is corrupted; give a file that --checkpoint wrote");
  if (size < PREAMBLE_BYTES) cutShort();
  const version = Buffer.from(digest).readUInt32LE(CHECKPOINT_MAGIC.length);
  if (version > CHECKPOINT_VERSION)
    fail(
      `the checkpoint has format version ${version}, newer than this program's ${CHECKPOINT_VERSION}; upgrade hubbard-fci`,
    );
  const sectors: Checkpoint["sectors"] = [];
  const places: Place[] = [];
  let [header, ofSector] = [null as CheckpointHeader | null, [] as Place[]];
  const note = (place: Place): void => {
    places.push(place);
    ofSector.push(place);
  };
  for (let at = PREAMBLE_BYTES, length = 0; ; at += 4 + length + DIGEST_BYTES) {
    length = at + 4 > size ? cutShort() : reader.bytes(at, 4).readUInt32LE();
    if (at + 4 + length + DIGEST_BYTES > size) cutShort();
    if (places.length % ranks !== rank && reader.bytes(at + 4, CHUNK_START.length).equals(CHUNK_START)) {
      digest = Buffer.from(reader.bytes(at + 4 + length, DIGEST_BYTES));
      note({ at: at + 4, length });
      continue;
    }
    const bytes = length < 2 ** 30 ? reader.bytes(at + 4, length + DIGEST_BYTES) : Buffer.alloc(0);
    digest = digestOf(digest, bytes.subarray(0, length));
    if (!bytes.subarray(length).equals(digest))
      fail(
        `the checkpoint is corrupted: the checksum fails after byte ${at}; use another copy, or start anew`,
      );
    const frame = reader.decode(bytes.subarray(0, length));
    if (frame.kind === "end") {
      if (at + 4 + length + DIGEST_BYTES < size)
        fail("the checkpoint is corrupted: there are bytes after its end; use another copy, or start anew");
      return { header: header as CheckpointHeader, sectors, places, lastDigest: digest };
    }
    if (frame.kind === "header") header = frame;
    else if (frame.kind === "chunk")
      note({
        at: at + 4,
        length,
        span: ranks > 1 ? spanOf(integersOf(frame.rows), integersOf(frame.columns)) : undefined,
      });
    else {
      const { labels, dropped, record, course, piece, count, levels } = frame;
      const [rowNames, columnNames] = [frame.rowNames, frame.columnNames].map(
        (names) => new Uint32Array(new Uint8Array(names).buffer),
      );
      const own: Place[] = [];
      const state: NamedState = {
        count,
        levels,
        rowNames,
        columnNames,
        chunks: (isWanted) =>
          reader.chunks(
            own.filter(({ span }) => !span || !isWanted || isWanted(span)),
            levels,
          ),
      };
      sectors.push({ labels, dropped, record, course, piece, state: levels > 0 ? state : null });
      ofSector = own;
    }
  }
}

/** Each rank knows the spans of the chunks that it has checked, and learns the others. */
function shareSpans(ranks: Ranks, places: Place[]): void {
  const own = places.flatMap(({ span }, index) =>
    span ? [index, span.firstRow, span.lastRow, span.lastColumn] : [],
  );
  for (const list of ranks.gather(own))
    for (let i = 0; i < list.length; i += 4)
      places[list[i]].span = { firstRow: list[i + 1], lastRow: list[i + 2], lastColumn: list[i + 3] };
}

/**
 * Checks the whole file, of which each of the `ranks` reads a share: the call is collective. Its vectors are read when they
 * are needed, also after a newer checkpoint has replaced it.
 */
export function openCheckpoint(path: string, ranks: Ranks = ALONE): Checkpoint {
  const fail = (cause: string): never => {
    throw new InputError(`${path}: ${cause}.`);
  };
  let [file, found] = [null as KeptFile | null, null as Scan | null];
  try {
    const digests = inStep(ranks, () => {
      try {
        file = keepFile(path);
        found = scan(file, ranks, fail);
        return wordsOf(found.lastDigest);
      } catch (error) {
        if (error instanceof InputError) throw error;
        return fail(`cannot be read (${causeOf(error)}); check the path`);
      }
    });
    const other = digests.findIndex((words) => words.join() !== digests[0].join());
    if (other >= 0)
      fail(
        `rank ${other} finds another checkpoint there than rank 0; give one on a file system that all nodes mount`,
      );
    const { header, sectors, places } = found as Scan;
    shareSpans(ranks, places);
    return { path, header, sectors, close: (file as KeptFile).close };
  } catch (error) {
    file?.close();
    throw error;
  }
}
