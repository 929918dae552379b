import { close, closeSync, openSync, read } from "node:fs";
import { Decoder, type Gap, wireError } from "./decode.js";
import type { RValue } from "./r-value.js";

/**
 * The value in a file, whose large vectors another thread reads in: they hold their numbers once `filled` has settled.
 * The file may be removed meanwhile.
 */
export function decodeLarge(path: string): { value: RValue; filled?: Promise<void> } {
  const fd = openSync(path, "r");
  const gaps: Gap[] = [];
  let filled: Promise<void> | undefined;
  try {
    const value = new Decoder(fd, gaps).readValue();
    if (gaps.length > 0) filled = fill(fd, gaps).finally(() => new Promise((done) => close(fd, done)));
    // Whoever wants the value meets the failure.
    filled?.catch(() => {});
    return { value, filled };
  } finally {
    if (!filled) closeSync(fd);
  }
}

async function fill(fd: number, gaps: Gap[]): Promise<void> {
  for (const { into, position } of gaps) {
    for (let done = 0; done < into.byteLength; ) {
      const part = new Uint8Array(into.buffer, done, Math.min(into.byteLength - done, 1 << 30));
      const got = await new Promise<number>((resolve, reject) =>
        read(fd, part, 0, part.length, position + done, (error, count) => (error ? reject(error) : resolve(count))),
      );
      if (got === 0) throw wireError("cut short");
      done += got;
    }
  }
}
