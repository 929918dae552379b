// Finds the files that a user's step reads, by the paths that stand in quotes in it.
import { dirname, isAbsolute, join, normalize, relative, resolve, sep } from "node:path";
import { filesIn, isWithin, tryReadDir, tryStat } from "../../files.js";
import { readText } from "../../read/bytes/text-file.js";
import type { Json } from "../../script/json.js";
import { codeOf, type Script } from "../../script/script.js";
import { STATE_FOLDER } from "../state/state.js";
import type { Fields } from "./fields.js";
import type { Params, UserStep } from "./study.js";

/** For a folder that only a word in quotes points to, which may as well be the name of a column. */
const [MAX_FILES, MAX_BYTES] = [1000, 100e6];

/** Whether this path of a step's working folder is that of an earlier table. */
export function isTablePath(path: string, earlier: string[]): boolean {
  return earlier.includes(/^tables[\\/]([^.\\/]+)(\.[\w-]+)?\.csv$/.exec(normalize(path))?.[1] ?? "");
}

/**
 * What `files` lists, and what the script, the scripts that it names, and its params name. A step runs in a folder
 * that has only these, so one that is missed here cannot go stale. `folders` are where to look.
 */
export function findFiles(
  fields: Fields,
  { script, params }: Pick<UserStep, "script" | "params">,
  folders: string[],
  earlier: string[],
): Pick<UserStep, "files" | "absolutePaths" | "largeFolders"> {
  const files = new Map<string, string>();
  const [absolutePaths, largeFolders, seen] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const locate = (name: string): string | undefined =>
    folders.map((folder) => join(folder, name)).find((path) => tryStat(path));
  const holdsStudy = (path: string): boolean => folders.some((folder) => isWithin(folder, path));
  const add = (name: string, path: string): void => {
    if (files.has(normalize(name)) || isTablePath(name, earlier) || resolve(path) === script.path) return;
    files.set(normalize(name), path);
  };
  const addNamed = (name: string): void => {
    if (seen.has(name) || isTablePath(name, earlier)) return;
    seen.add(name);
    if (isAbsolute(name) || name.startsWith("~/")) {
      if (mayBeUsersPath(name)) absolutePaths.add(name);
      return;
    }
    const path = locate(name);
    // As in sprintf("signatures/%s.txt", name).
    if (!path) return void addNamed(dirname(name));
    if (tryStat(path)?.isFile()) {
      add(name, path);
      if (/\.(R|py|sh)$/i.test(name)) quotedTexts(codeOf({ ...script, text: readText(path) })).forEach(addNamed);
    } else if (!holdsStudy(path)) {
      const within = filesOfSmallFolder(path);
      if (!within) largeFolders.add(normalize(name));
      for (const file of within ?? []) add(join(name, relative(path, file)), file);
    }
  };
  const listed = fields.texts("files") ?? [];
  for (const name of listed) {
    if (isAbsolute(name)) fields.fail("files", `files takes paths from the study's folder, and not ${name}`);
    const path = locate(name) ?? fields.existingPath("files", name);
    if (holdsStudy(path)) fields.fail("files", `${name} holds the study itself; list the files or folders within it`);
    for (const file of filesIn(path)) add(join(name, relative(path, file)), file);
    if (tryStat(path)?.isFile()) addNamed(name);
  }
  [...quotedTexts(codeOf(script)), ...textsOfParams(params, script)].forEach(addNamed);
  const isListed = (folder: string): boolean => listed.some((name) => isWithin(name, folder));
  return { files, absolutePaths: [...absolutePaths], largeFolders: [...largeFolders].filter((own) => !isListed(own)) };
}

/** A script that reads ../data/x.txt has to run, and to be kept, that far below the top of its folder. */
export function nestingOf({ files }: Pick<UserStep, "files">): string {
  const depths = [...files.keys()].map((path) => path.split(sep).filter((part) => part === "..").length);
  return join(...Array<string>(Math.max(0, ...new Set(depths))).fill("script"));
}

/** Undefined past the limits. A folder with a study's results counts as empty. */
function filesOfSmallFolder(folder: string): string[] | undefined {
  const [files, queue]: string[][] = [[], [folder]];
  let bytes = 0;
  for (const path of queue) {
    const stats = tryStat(path);
    if (stats?.isFile()) {
      files.push(path);
      bytes += stats.size;
    }
    const names = stats?.isDirectory() ? tryReadDir(path) : [];
    if (queue.length + names.length > MAX_FILES || bytes > MAX_BYTES) return undefined;
    if (!names.includes(STATE_FOLDER)) queue.push(...names.sort().map((name) => join(path, name)));
  }
  return files;
}

/** Not a separator, a pattern or a program. A file need not exist yet, if its folder does. */
function mayBeUsersPath(path: string): boolean {
  if (path.startsWith("~/")) return true;
  if (!/\p{L}/u.test(path) || /^\/(dev|proc|usr|bin)(\/|$)/.test(path)) return false;
  const isBelowTop = /[\\/].+[\\/]./.test(path);
  return tryStat(isBelowTop ? dirname(path) : path) !== undefined;
}

function quotedTexts(code: string): string[] {
  return [...code.matchAll(/(?=(["'])([^"'\n\\]{1,300})\1)/g)].map(([, , text]) => text);
}

/** A param that is declared as a file is copied as such. */
function textsOfParams(params: Params, { header }: Script): string[] {
  const within = (value: Json): string[] => {
    if (value instanceof Map) return [...value.values()].flatMap(within);
    return Array.isArray(value) ? value.flatMap(within) : typeof value === "string" && value !== "" ? [value] : [];
  };
  const isFile = (name: string): boolean =>
    header.params.some((spec) => spec.name === name && spec.type.startsWith("file"));
  return [...params].flatMap(([name, value]) => (isFile(name) ? [] : within(value)));
}
