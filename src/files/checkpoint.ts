// Reads the frames of a checkpoint. docs/checkpoints.md describes them.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { Unpackr } from "msgpackr/unpack";
import type { NamedState, StateChunk } from "../../solvers/matrices/named-state.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { CHECKPOINT_VERSION, DIGEST_BYTES, digestOf, PLAIN } from "./checkpoint-frames.ts";
import { CHECKPOINT_MAGIC } from "./checkpoint-magic.ts";
import type { Checkpoint, CheckpointHeader, Frame } from "./checkpoint-schema.ts";
import { causeOf } from "./file-error.ts";

const PREAMBLE_BYTES = CHECKPOINT_MAGIC.length + 4;

class FrameReader {
  private readonly unpacker = new Unpackr({ ...PLAIN, mapsAsObjects: true });
  private buffer = Buffer.alloc(0);

  constructor(private readonly file: number) {}

  /** Valid until the next call. */
  bytes(at: number, length: number): Buffer {
    if (this.buffer.length < length) this.buffer = Buffer.allocUnsafeSlow(length);
    let done = 0;
    for (let read = 1; read > 0 && done < length; done += read)
      read = readSync(this.file, this.buffer, done, length - done, at + done);
    return this.buffer.subarray(0, done);
  }

  decode(payload: Buffer): Frame {
    return this.unpacker.unpack(payload);
  }

  *chunks(places: [at: number, length: number][], levels: number): Generator<StateChunk> {
    const spare = Array.from({ length: 2 + levels }, () => new ArrayBuffer(0));
    // A frame's arrays are not aligned.
    const copied = (bytes: Uint8Array, slot: number): ArrayBuffer => {
      if (spare[slot].byteLength !== bytes.length) spare[slot] = new ArrayBuffer(bytes.length);
      new Uint8Array(spare[slot]).set(bytes);
      return spare[slot];
    };
    for (const [at, length] of places) {
      const { rows, columns, amplitudes } = this.decode(this.bytes(at, length)) as Frame & { kind: "chunk" };
      yield {
        rows: new Int32Array(copied(rows, 0)),
        columns: new Int32Array(copied(columns, 1)),
        amplitudes: amplitudes.map((level, k) => new Float64Array(copied(level, 2 + k))),
      };
    }
  }
}

function scan(file: number, fail: (cause: string) => never): Omit<Checkpoint, "close" | "path"> {
  const [reader, { size }] = [new FrameReader(file), fstatSync(file)];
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
  let [header, places] = [null as CheckpointHeader | null, [] as [number, number][]];
  for (let at = PREAMBLE_BYTES; ; ) {
    const length = at + 4 > size ? cutShort() : reader.bytes(at, 4).readUInt32LE();
    if (at + 4 + length + DIGEST_BYTES > size) cutShort();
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
      return { header: header as CheckpointHeader, sectors };
    }
    if (frame.kind === "header") header = frame;
    else if (frame.kind === "chunk") places.push([at + 4, length]);
    else {
      const { labels, dropped, record, course, piece, count, levels } = frame;
      const [rowNames, columnNames] = [frame.rowNames, frame.columnNames].map(
        (names) => new Uint32Array(new Uint8Array(names).buffer),
      );
      const own: typeof places = [];
      const state: NamedState = {
        count,
        levels,
        rowNames,
        columnNames,
        chunks: () => reader.chunks(own, levels),
      };
      sectors.push({ labels, dropped, record, course, piece, state: levels > 0 ? state : null });
      places = own;
    }
    at += 4 + length + DIGEST_BYTES;
  }
}

/** Checks the whole file. Its vectors are read when they are needed, also after a newer checkpoint has replaced it. */
export function openCheckpoint(path: string): Checkpoint {
  const fail = (cause: string): never => {
    throw new InputError(`${path}: ${cause}.`);
  };
  let file: number | null = null;
  try {
    const opened = openSync(path, "r");
    file = opened;
    return { path, ...scan(opened, fail), close: () => closeSync(opened) };
  } catch (error) {
    if (file !== null) closeSync(file);
    if (error instanceof InputError) throw error;
    return fail(`cannot be read (${causeOf(error)}); check the path`);
  }
}
