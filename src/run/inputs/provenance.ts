import { relative } from "node:path";
import { tryStat } from "../../files.js";
import { fileOptions } from "../../options/named-files.js";
import { RUN } from "../../options/table.js";
import { isStandardInput, readChunks } from "../../read/bytes/chunks.js";
import { filesOf } from "../../read/files-of.js";
import type { Inputs } from "../../read/inputs.js";
import type { Plan } from "../plan.js";
import type { InputRecord } from "../result.js";

export function listInputs(
  { script, options, paramFiles }: Plan,
  { counts, metadata, results, genes, leftOut, summed }: Inputs,
): InputRecord[] {
  const details: Record<string, Partial<InputRecord>> = {
    counts: script.header.readsResults
      ? { role: "results", rows: results?.frame.nrow, columns: results && results.frame.names.length - 1 }
      : { format: counts?.format, rows: counts?.features.length, columns: counts?.samples.length },
    genes: { format: genes?.source.format },
    metadata: { rows: metadata?.typed.nrow, columns: metadata?.typed.names.length },
  };
  Object.assign(details[counts ? "counts" : "metadata"], leftOut?.length ? { leftOut } : {}, summed && { summed });
  const given = fileOptions(RUN, "read").flatMap((role): InputRecord[] => {
    const source: unknown = Reflect.get(options, role);
    if (source === undefined || source === false || (role === "params" && typeof source !== "string")) return [];
    const file = typeof source === "string" ? source : Array.isArray(source) ? counts?.file : undefined;
    return [{ role, file: file ?? null, ...details[role] }];
  });
  return [
    { role: "script", file: script.path ?? null },
    ...given,
    ...paramFiles.map(({ name, path }) => ({ role: "param", name, file: path })),
  ];
}

export async function withChecksums(records: InputRecord[]): Promise<InputRecord[]> {
  return Promise.all(
    records.map(async (record) => ({
      ...record,
      sha256: record.file === null ? undefined : await checksumOf(record.file),
    })),
  );
}

/** The SHA-256 of a file, or of the names and contents of a folder's files. A pipe has none. */
export async function checksumOf(path: string): Promise<string | undefined> {
  try {
    const files = filesOf(path);
    if (isStandardInput(path) || !files.every((file) => tryStat(file)?.isFile())) return undefined;
    // Loaded only now: most runs take no checksum.
    const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
    for (const file of files) {
      if (files.length > 1) hash.update(`${relative(path, file)}\0`);
      for await (const chunk of readChunks(file, { notify: () => {} }, { size: 0, reuse: true })) hash.update(chunk);
    }
    return hash.digest("hex");
  } catch {
    // Whoever reads the file will say what is wrong with it.
    return undefined;
  }
}
