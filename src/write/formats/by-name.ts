import { csv } from "./csv.js";
import type { OutputFormat } from "./format.js";
import { rds } from "./rds.js";
import { tsv } from "./tsv.js";
import { xlsx } from "./xlsx.js";

const FORMATS: OutputFormat[] = [csv, tsv, xlsx, rds];

/** The format that a file's name asks for. A name that asks for none gets CSV. */
export function formatOfName(path: string): OutputFormat {
  const name = path.replace(/\.gz$/i, "");
  return FORMATS.find(({ ending }) => ending.test(name)) ?? csv;
}
