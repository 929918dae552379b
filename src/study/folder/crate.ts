// ro-crate-metadata.json: the folder's files with their checksums, and the steps that made them, as RO-Crate 1.1.

import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { InputError, reasonOf } from "../../errors.js";
import { packageVersion } from "../../files.js";
import { sha256Of } from "../../hash.js";
import type { Origin } from "../inputs/origin.js";
import type { Outcome } from "../steps/step.js";
import type { Product } from "./product.js";

export const CRATE_FILE = "ro-crate-metadata.json";
const SPECIFICATION = "https://w3id.org/ro/crate/1.1";
const [WRAPR, R, READING, WRITING] = ["#wrapr", "#R", "#reading-the-inputs", "#writing-the-folder"];
/** The checksum of the crate's text without it. */
const IDENTIFIER = /("identifier": "sha256:)(\w*)/;

const MEDIA_TYPES: Record<string, string | undefined> = {
  ".csv": "text/csv",
  ".gmt": "text/tab-separated-values",
  ".html": "text/html",
  ".json": "application/json",
  ".lock": "application/json",
  ".pdf": "application/pdf",
  ".png": "image/png",
  ".py": "text/x-python",
  ".r": "text/x-r",
  ".svg": "image/svg+xml",
  ".tsv": "text/tab-separated-values",
  ".txt": "text/plain",
  ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  ".yaml": "application/yaml",
};

export interface CrateFile extends Pick<Product, "path" | "description" | "madeBy"> {
  sha256: string;
  bytes: number;
}

export interface CrateContent {
  title: string;
  notes?: string;
  date: string;
  rVersion: string;
  origin: Origin;
  files: CrateFile[];
  /** Each with the paths of the files that it read, and the commands that do the same. */
  steps: { outcome: Outcome; script?: string; inputs: string[]; commands: string[] }[];
}

type Entity = { "@id": string } & Record<string, unknown>;

export function formatCrate({ title, notes, date, rVersion, origin, files, steps }: CrateContent): string {
  const scripts = steps.flatMap(({ script }) => script ?? []);
  const sources = origin.sources.map(({ key, path, sha256 }, i) => ({
    "@id": `#source-${i + 1}`,
    "@type": "CreativeWork",
    name: path,
    description: `The study's ${key} as given, which the folder does not hold`,
    sha256,
  }));
  const paths = (test: (file: CrateFile) => boolean): string[] => files.filter(test).map(({ path }) => idOf(path));
  const isRead = ({ path }: CrateFile): boolean => path in origin.made || path === "inputs/origin.json";
  const ownAction = (id: string, name: string, object: string[], result: string[]): Entity => ({
    "@id": id,
    "@type": "CreateAction",
    name,
    endTime: date,
    instrument: links([WRAPR]),
    object: links(object),
    result: links(result),
  });
  const actions = [
    ownAction(
      READING,
      "Reading and matching the inputs",
      sources.map((source) => source["@id"]),
      paths(isRead),
    ),
    ...steps.map(({ outcome, script, inputs, commands }): Entity => {
      const { step, status, error, result, durationMs } = outcome;
      return {
        "@id": `#${idOf(step.id)}`,
        "@type": "CreateAction",
        name: step.name,
        description: commands.join("\n") || undefined,
        actionStatus: links([
          `http://schema.org/${{ failed: "Failed", pending: "Potential", ok: "Completed", skipped: "Completed" }[status]}ActionStatus`,
        ]),
        error: error ?? undefined,
        startTime: result?.startedAt,
        endTime: result ? new Date(Date.parse(result.startedAt) + durationMs).toISOString() : date,
        instrument: links([script ? idOf(script) : WRAPR]),
        object: links(inputs.map(idOf)),
        result: links(paths(({ madeBy }) => madeBy.includes(outcome))),
      };
    }),
    ownAction(
      WRITING,
      "Writing the report and the records",
      paths(({ path }) => path.startsWith("tables/")),
      paths(({ path, madeBy }) => !path.includes("/") && madeBy.length === 0),
    ),
  ];
  const graph: Entity[] = [
    { "@id": CRATE_FILE, "@type": "CreativeWork", conformsTo: links([SPECIFICATION]), about: links(["./"]) },
    {
      "@id": "./",
      "@type": "Dataset",
      identifier: "sha256:",
      name: title,
      description: notes ?? "The results of a study of gene counts, with all that it takes to repeat it.",
      datePublished: date,
      license: "No licence is stated. Ask the study's authors before you use it.",
      hasPart: links(paths(() => true)),
      mentions: links(actions.map((action) => action["@id"])),
    },
    ...files.map(({ path, description, sha256, bytes }) => ({
      "@id": idOf(path),
      "@type": scripts.includes(path) ? ["File", "SoftwareSourceCode"] : "File",
      name: path,
      description,
      encodingFormat: MEDIA_TYPES[extname(path).toLowerCase()] ?? "application/octet-stream",
      contentSize: String(bytes),
      sha256,
    })),
    ...sources,
    ...actions,
    {
      "@id": WRAPR,
      "@type": "SoftwareApplication",
      name: "wrapr",
      version: packageVersion(),
      softwareRequirements: links([R]),
    },
    { "@id": R, "@type": "SoftwareApplication", name: "R", version: rVersion, url: "https://www.r-project.org/" },
  ];
  // The context of version 1.1 lacks this term of schema.org.
  const context = [`${SPECIFICATION}/context`, { sha256: "http://schema.org/sha256" }];
  const text = `${JSON.stringify({ "@context": context, "@graph": graph }, null, 2)}\n`;
  return text.replace(IDENTIFIER, `$1${sha256Of(text)}`);
}

/** The crate's own checksum, or none if someone has changed it, as by adding an author. */
export function checksumsIfUnedited(folder: string): string[] {
  const text = readFileSync(join(folder, CRATE_FILE), "utf8");
  return IDENTIFIER.exec(text)?.[2] === sha256Of(text.replace(IDENTIFIER, "$1")) ? [sha256Of(text)] : [];
}

/** The specification asks for one link as itself, and not as a list. */
function links(ids: string[]): object | undefined {
  const all = ids.map((id) => ({ "@id": id }));
  return all.length > 1 ? all : all[0];
}

/** Letters beyond ASCII stay as they are. */
function idOf(path: string): string {
  return path.replace(
    /[^\w./+~\u00a0-\u{10ffff}-]/gu,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

function readGraph(folder: string): Entity[] {
  const file = join(folder, CRATE_FILE);
  try {
    const graph: Entity[] = JSON.parse(readFileSync(file, "utf8"))["@graph"];
    if (graph.some((entity) => entity["@id"] === WRAPR)) return graph;
  } catch (error) {
    throw new InputError(`cannot read it: ${reasonOf(error)}; is ${folder} the folder of a finished study?`, { file });
  }
  throw new InputError("this is not of wrapr study", { file });
}

/** The checksum of each file that a folder's crate lists, by its path. */
export function filesOfCrate(folder: string): Map<string, string> {
  const files = readGraph(folder).filter((entity) => [entity["@type"]].flat().includes("File"));
  return new Map(
    files
      .map((file): [string, string] => [decodeURIComponent(file["@id"]), String(file.sha256)])
      .filter(([path]) => isInside(path)),
  );
}

export function wraprVersionOfCrate(folder: string): string {
  return String(readGraph(folder).find((entity) => entity["@id"] === WRAPR)?.version);
}

/** A folder may come from someone else, and what it says of itself must not lead out of it. */
export function isInside(path: string): boolean {
  return !/^([\\/]|[A-Za-z]:)/.test(path) && path.split(/[\\/]/).every((part) => part !== ".." && part !== "");
}
