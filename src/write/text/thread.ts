// The program of a thread that formats rows.
import { serveLabour } from "../../threads/share-out.js";
import type { Piece } from "./delimited.js";
import { RowWriter } from "./rows.js";

let writer: RowWriter | undefined;

serveLabour<Piece, Uint8Array>(({ columns, style }, share) => {
  writer ??= new RowWriter(style);
  return share(writer.format(columns));
});
