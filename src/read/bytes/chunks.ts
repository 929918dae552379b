import { closeSync, constants, createReadStream, fstatSync, openSync, readSync } from "node:fs";
import type { Readable } from "node:stream";
import { InputError, reasonOf, systemCode, WraprError } from "../../errors.js";
import { socketsMayAdopt, statOf } from "../../files.js";
import { checkLimit } from "../../table/limits.js";
import type { ReadContext } from "../options.js";

export const CHUNK_BYTES = 1 << 20;

interface Source {
  size: number;
  reuse?: boolean;
}

export interface Bytes {
  /** For plain text, each chunk after the first may be overwritten by the next. */
  chunks: AsyncGenerator<Buffer>;
  gzip: boolean;
  zip: boolean;
  /** The file's size, when it is known and is the size of the content. */
  size: number;
}

const OTHER_FORMATS: [RegExp, string][] = [
  [/^425a683.314159265359/, "compressed with bzip2; decompress it, or use gzip"],
  [/^fd377a585a00/, "compressed with xz; decompress it, or use gzip"],
  [/^28b52ffd/, "compressed with zstd; decompress it, or use gzip"],
  [/^d0cf11e0/, "an old or encrypted Excel workbook; save it as .xlsx or CSV"],
  [/^89484446/, "an HDF5 file; export it as a table or a MatrixMarket folder, or hand it over with --as-is"],
  [/^(580a0000|5244583[23]0a)/, "an R data file; hand it over with --as-is and read it in the script"],
  [/^50415231(15|00)/, "a Parquet file; export it as a table, or hand it over with --as-is"],
];

export function isStandardInput(path: string): boolean {
  return path === "-" || path === "/dev/stdin" || path === "/dev/fd/0";
}

export function labelOf(path: string, context: ReadContext): string {
  return context.label ?? (path === "-" ? "standard input" : path);
}

/** Opens a file, a pipe or standard input, and undoes gzip. The kind is told from the first bytes. */
export async function openBytes(path: string, context: ReadContext): Promise<Bytes> {
  const file = labelOf(path, context);
  const known: Source = { size: 0 };
  let [start, chunks] = await peek(readChunks(path, context, known));
  const gzip = start[0] === 0x1f && start[1] === 0x8b;
  if (gzip) [start, chunks] = await peek(gunzip(chunks, file));
  const magic = start.toString("hex", 0, 12);
  const tar =
    start.toString("latin1", 257, 263).match(/^ustar[\0 ]/) &&
    "a tar archive; unpack it, and give the file or folder in it";
  const other = tar || OTHER_FORMATS.find(([pattern]) => pattern.test(magic))?.[1];
  if (other) {
    await chunks.next();
    await chunks.return(undefined);
    throw new InputError(`this is ${other}`, { file });
  }
  const zip = magic.startsWith("504b0304");
  known.reuse = !gzip && !zip;
  return { chunks, gzip, zip, size: gzip ? 0 : known.size };
}

/** The bytes as they are. */
export async function* readChunks(
  path: string,
  context: ReadContext,
  known: Source = { size: 0 },
): AsyncGenerator<Buffer> {
  const file = labelOf(path, context);
  let done = 0;
  try {
    for await (const chunk of await open(path, known, context.signal)) {
      context.signal?.throwIfAborted();
      done += chunk.length;
      context.onProgress?.(file, done, known.size);
      yield chunk;
    }
  } catch (error) {
    context.signal?.throwIfAborted();
    throw new InputError(`cannot read it: ${reasonOf(error)}`, { file });
  }
}

async function open(path: string, known: Source, signal?: AbortSignal): Promise<AsyncIterable<Buffer>> {
  const abortable = async (stream: Readable): Promise<Readable> =>
    signal ? (await import("node:stream")).addAbortSignal(signal, stream) : stream;
  if (isStandardInput(path)) return abortable(process.stdin);
  if (statOf(path)?.isFIFO() && !socketsMayAdopt()) return abortable(createReadStream(path));
  // A blocking open or read of a pipe would hold a thread that no timeout or signal can free.
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const stats = fstatSync(fd);
  if (stats.isFIFO()) return abortable(new (await import("node:net")).Socket({ fd, writable: false }));
  known.size = stats.size;
  return stats.isFile() ? readFile(fd, known) : createReadStream(path, { fd, highWaterMark: CHUNK_BYTES });
}

/** Fresh memory costs more than reading into it, so a reader that keeps no chunk gets the same buffer each time. */
async function* readFile(fd: number, known: Source): AsyncGenerator<Buffer> {
  try {
    let buffer: Buffer | undefined;
    for (let position = 0, count = 0; position < known.size || known.size === 0; count++) {
      if (!buffer || !known.reuse || count < 2)
        buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, known.size || CHUNK_BYTES));
      const got = readSync(fd, buffer, 0, buffer.length, position);
      if (got === 0) return;
      position += got;
      yield buffer.subarray(0, got);
      // Lets a signal or a timeout through.
      if (got === CHUNK_BYTES) await new Promise(setImmediate);
    }
  } finally {
    closeSync(fd);
  }
}

/** The first `least` bytes or more, and the stream from its start again. */
export async function peek(chunks: AsyncGenerator<Buffer>, least = 64): Promise<[Buffer, AsyncGenerator<Buffer>]> {
  const parts: Buffer[] = [];
  for (let size = 0; size < least; ) {
    const next = await chunks.next();
    if (next.done) break;
    parts.push(next.value);
    size += next.value.length;
  }
  const start = parts.length === 1 ? parts[0] : Buffer.concat(parts);
  async function* again(): AsyncGenerator<Buffer> {
    try {
      yield start;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return [start, again()];
}

async function* gunzip(chunks: AsyncGenerator<Buffer>, file: string): AsyncGenerator<Buffer> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  let size = 0;
  try {
    for await (const chunk of pipeline(chunks, createGunzip({ chunkSize: CHUNK_BYTES }), () => {})) {
      size += chunk.length;
      checkLimit("bytes", size, { file });
      yield chunk;
    }
  } catch (error) {
    if (error instanceof WraprError || !systemCode(error)?.startsWith("Z_")) throw error;
    const cut = systemCode(error) === "Z_BUF_ERROR";
    throw new InputError(
      `the gzip data is ${cut ? "truncated; copy or download the file again" : `damaged: ${reasonOf(error)}`}`,
      { file },
    );
  }
}
