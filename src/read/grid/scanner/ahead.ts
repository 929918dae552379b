import { type Labour, shareOut } from "../../../threads/share-out.js";
import type { Rows } from "./row-store.js";
import type { ScanPlan } from "./rows.js";

export interface ToScan {
  bytes: Uint8Array;
  plan: ScanPlan;
}

/** The ordinary rows that a chunk starts with. Their lines count from 0. */
export interface Scanned {
  rows: Rows;
  /** The offset of the first row that is left. */
  end: number;
  lineCount: number;
}

const SCANNING: Labour<ToScan> = {
  program: "scan-thread.cjs",
  // A line that spans two reads comes by itself.
  isSlight: ({ bytes }) => bytes.indexOf(10) === bytes.length - 1,
  copy: ({ bytes, plan }, share) => ({ bytes: share(bytes), plan }),
};

/** Gives each chunk, in a long file with what a thread has scanned of it. That holds only if the chunk starts a row. */
export async function* scanAhead(
  chunks: AsyncIterable<Buffer>,
  plan: ScanPlan,
  size: number,
): AsyncGenerator<[Buffer, Scanned?]> {
  let done = 0;
  async function* inputs(): AsyncGenerator<ToScan> {
    for await (const bytes of chunks) {
      done += bytes.length;
      yield { bytes, plan };
    }
  }
  for await (const [{ bytes }, scanned] of shareOut<ToScan, Scanned>(SCANNING, inputs(), () => done / size))
    yield [Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), scanned];
}
