import { closeSync, createWriteStream, openSync, writeFileSync } from "node:fs";
import { withTable } from "../read/grid/body.js";
import type { ReadContext } from "../read/options.js";
import { formatText, type Style } from "./text/delimited.js";

/** The separator that a file's name asks for. */
export function delimiterOfName(path: string): string {
  return /\.(tsv|tab)(\.gz)?$/i.test(path) ? "\t" : ",";
}

export function isGzipName(path: string): boolean {
  return /\.gz$/i.test(path);
}

/** Writes chunks to a file. Between long stretches it yields, so that a signal or a timeout gets through. */
export async function writeChunks(
  path: string,
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  options: { gzip?: boolean; signal?: AbortSignal } = {},
): Promise<void> {
  const { gzip, signal } = options;
  if (gzip) {
    const [{ createGzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream/promises")]);
    // The fastest level makes counts about a sixth larger than the default does, in a fifth of the time.
    return pipeline(copies(chunks), createGzip({ level: 1, chunkSize: 1 << 20 }), createWriteStream(path), { signal });
  }
  const fd = openSync(path, "w");
  try {
    let unbroken = 0;
    for await (const chunk of chunks) {
      writeFileSync(fd, chunk);
      unbroken += chunk.length;
      if (unbroken < 1 << 22) continue;
      unbroken = 0;
      await new Promise(setImmediate);
      signal?.throwIfAborted();
    }
  } finally {
    closeSync(fd);
  }
}

/** A stream holds on to its chunks, which their source may overwrite. */
async function* copies(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) yield Buffer.from(chunk);
}

/**
 * Copies a delimited file in another style, with every field's text unchanged.
 * Returns false, having written nothing, when the file has that style already.
 */
export function restyle(from: string, to: string, style: Partial<Style>, context: ReadContext): Promise<boolean> {
  return withTable(from, {}, context, async ({ lines, head, delim }) => {
    const wanted = { ...style, delim: style.delim ?? delim };
    if (wanted.delim === delim && !style.escapeFormulas) return false;
    const [{ parse }, { pipeline }] = await Promise.all([import("csv-parse"), import("node:stream")]);
    async function* source(): AsyncGenerator<Buffer> {
      yield head.bytes;
      yield* copies(lines.chunks);
    }
    const parser = parse({
      delimiter: delim,
      record_delimiter: ["\r\n", "\n"],
      relax_column_count: true,
      relax_quotes: true,
    });
    async function* records(): AsyncGenerator<Buffer> {
      let text = "";
      for await (const fields of pipeline(source(), parser, () => {}) as AsyncIterable<string[]>) {
        text += `${fields.map((field) => (field === "NA" ? field : formatText(field, wanted))).join(wanted.delim)}\n`;
        if (text.length < 1 << 16) continue;
        yield Buffer.from(text);
        text = "";
      }
      yield Buffer.from(text);
    }
    await writeChunks(to, records(), { signal: context.signal });
    return true;
  });
}
