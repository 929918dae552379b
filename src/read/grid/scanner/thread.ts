// The program of a thread that scans rows.
import { serveLabour } from "../../../threads/share-out.js";
import type { Scanned, ToScan } from "./ahead.js";
import { RowStore } from "./row-store.js";
import { scanRows } from "./rows.js";

let store: RowStore | undefined;

serveLabour<ToScan, Scanned>(({ bytes, plan }, share) => {
  const numberCount = plan.slots.filter((slot) => slot >= 0).length;
  store ??= new RowStore("", plan.slots.length - numberCount, numberCount, bytes.length / plan.slots.length / 2);
  store.clear();
  plan.line = 0;
  const end = scanRows(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), 0, plan, store);
  const { texts, lines, count } = store;
  return { end, lineCount: plan.line, rows: { count, lines, texts, numbers: store.finish().map(share) } };
});
