import { crc32, createDeflateRaw } from "node:zlib";
import { WraprError } from "../../../errors.js";
import { yieldToEventLoop } from "../../../workers/event-loop.js";

/** Larger archives need the extension ZIP64, which not every spreadsheet reads. */
const MAX_BYTES = 2 ** 32 - 1;
const SIGNATURES = { file: 0x04034b50, directory: 0x02014b50, end: 0x06054b50 };
const [VERSION, DEFLATED] = [20, 8];
/** 1 January 1980, so that the same content gives the same bytes. */
const DATE = 0x21;

/** A ZIP archive of texts by their paths, each given in pieces. */
export async function* zip(
  files: [path: string, text: Iterable<string>][],
  signal?: AbortSignal,
): AsyncGenerator<Buffer> {
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [path, text] of files) {
    const { packed, checksum, size } = await deflate(text, signal);
    if (Math.max(size, offset + packed.length) > MAX_BYTES)
      throw new WraprError("OUTPUT", "the table is too large for a workbook; name the output .csv or .rds");
    const name = Buffer.from(path);
    const about = [short(VERSION, 0, DEFLATED, 0, DATE), long(checksum, packed.length, size), short(name.length, 0)];
    directory.push(long(SIGNATURES.directory), short(VERSION), ...about, short(0, 0, 0), long(0, offset), name);
    const entry = Buffer.concat([long(SIGNATURES.file), ...about, name, packed]);
    offset += entry.length;
    yield entry;
  }
  const listing = Buffer.concat(directory);
  const end = [long(SIGNATURES.end), short(0, 0, files.length, files.length), long(listing.length, offset), short(0)];
  yield Buffer.concat([listing, ...end]);
}

/** zlib works in a thread of its own, while the next piece is made. */
async function deflate(
  text: Iterable<string>,
  signal?: AbortSignal,
): Promise<{ packed: Buffer; checksum: number; size: number }> {
  const stream = createDeflateRaw({ level: 2, chunkSize: 1 << 20 });
  const chunks = stream.toArray();
  let [checksum, size] = [0, 0];
  let previous: Promise<unknown> | undefined;
  try {
    for (const piece of text) {
      const bytes = Buffer.from(piece);
      [checksum, size] = [crc32(bytes, checksum), size + bytes.length];
      await previous;
      previous = new Promise((done) => stream.write(bytes, done));
      await yieldToEventLoop();
      signal?.throwIfAborted();
    }
  } finally {
    stream.end();
  }
  return { packed: Buffer.concat(await chunks), checksum, size };
}

function short(...values: number[]): Buffer {
  const bytes = Buffer.alloc(2 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt16LE(value, 2 * i);
  return bytes;
}

function long(...values: number[]): Buffer {
  return short(...values.flatMap((value) => [value & 0xffff, value >>> 16]));
}
