import { stringify } from "csv-stringify/sync";
import { InputError, reasonOf } from "../errors.js";
import { listNames, quote } from "../text.js";
import { checkLimit } from "./limits.js";
import type { ReadContext } from "./options.js";

/** One sheet of an .xlsx file as tab-separated text, a line for each row, so that one reader serves both. */
export async function readWorkbook(
  bytes: AsyncGenerator<Buffer>,
  file: string,
  wanted: string | number | undefined,
  context: ReadContext,
): Promise<{ sheet: string; chunks: AsyncGenerator<Buffer> }> {
  const sheets = await parseWorkbook(await readArchive(bytes, file), file);
  const names = sheets.map(({ sheet }) => sheet);
  const filled = sheets.filter(({ data }) => data.length > 0);
  const chosen =
    wanted === undefined
      ? (filled[0] ?? sheets[0])
      : (sheets[names.indexOf(String(wanted))] ?? sheets[Number(wanted) - 1]);
  if (!chosen) throw new InputError(`no sheet ${quote(String(wanted))}; its sheets are ${listNames(names)}`, { file });
  if (wanted === undefined && filled.length > 1) {
    const flag = context.borrowed ? "--meta-sheet" : "--sheet";
    context.notify(`${file}: read sheet ${quote(chosen.sheet)} of ${listNames(names)}; ${flag} picks another`, "note");
  }
  async function* chunks(): AsyncGenerator<Buffer> {
    for (let row = 0; row < chosen.data.length; row += 1000) {
      const rows = chosen.data.slice(row, row + 1000).map((cells) => cells.map(cellText));
      yield Buffer.from(stringify(rows, { delimiter: "\t" }));
    }
  }
  return { sheet: chosen.sheet, chunks: chunks() };
}

async function readArchive(bytes: AsyncGenerator<Buffer>, file: string): Promise<Buffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    checkLimit("workbook", size, { file });
    parts.push(chunk);
  }
  const archive = Buffer.concat(parts);
  checkLimit("workbook", unpackedSize(archive), { file });
  return archive;
}

/** The sum of the sizes that a zip archive's directory declares. */
function unpackedSize(archive: Buffer): number {
  const end = archive.lastIndexOf("504b0506", undefined, "hex");
  if (end < 0 || end + 20 > archive.length) return 0;
  let total = 0;
  let at = archive.readUInt32LE(end + 16);
  while (at + 46 <= archive.length && archive.readUInt32LE(at) === 0x02014b50) {
    const size = archive.readUInt32LE(at + 24);
    // All ones stand for a size that is kept elsewhere (zip64).
    if (size !== 0xffffffff) total += size;
    at += 46 + archive.readUInt16LE(at + 28) + archive.readUInt16LE(at + 30) + archive.readUInt16LE(at + 32);
  }
  return total;
}

async function parseWorkbook(archive: Buffer, file: string): Promise<{ sheet: string; data: unknown[][] }[]> {
  const { default: readExcelFile } = await import("read-excel-file/node");
  try {
    return await readExcelFile(archive);
  } catch (error) {
    throw new InputError(`this zip archive is no readable .xlsx workbook (${reasonOf(error)})`, { file });
  }
}

function cellText(cell: unknown): string {
  if (cell instanceof Date) return (cell.toJSON() ?? "").replace("T00:00:00.000Z", "");
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  return String(cell ?? "");
}
