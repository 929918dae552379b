import { tryStat } from "../../files.js";

/** Whether --genes names an installed package of Bioconductor's annotation, such as org.Hs.eg.db, and no file. */
export function isOrgDb(source: unknown): source is string {
  return typeof source === "string" && /^org\.[A-Za-z\d.]+\.db$/.test(source) && !tryStat(source)?.isFile();
}
