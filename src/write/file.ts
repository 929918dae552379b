import { closeSync, createWriteStream, openSync, writeFileSync } from "node:fs";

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
export async function* copies(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) yield Buffer.from(chunk);
}
