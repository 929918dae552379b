import { basename } from "node:path";
import { stemOf } from "../files.js";
import type { Reported } from "./run-record.js";

/** A page's title, and what the names of its saved files begin with. `subject` is what its main result is about. */
export function namePage(
  { script, inputs, job }: Reported,
  subject: string | undefined,
): { title: string; name: string } {
  const files = inputs.flatMap(({ role, file }) => (file !== null && ["counts", "results"].includes(role) ? file : []));
  const data = files.length > 1 ? `${files.length} files` : files.map((file) => basename(file))[0];
  const about = job && job.name !== stemOf(files[0] ?? "") ? `${job.name}${data ? ` (${data})` : ""}` : data;
  const source = job?.name ?? (files.length === 1 ? stemOf(files[0]) : "");
  return {
    title: [about, subject ?? basename(script)].filter(Boolean).join(": "),
    name: `${source}_${stemOf(script)}`.replace(/^_/, ""),
  };
}
