// Builds dist/report: the renderer, and the program and the styles that a report carries, with their libraries' licences.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

export async function buildReport({ build }, shared, asCommonJs) {
  const root = shared.absWorkingDir;
  const folder = join(root, "dist", "report");
  const small = { ...shared, outdir: folder, minify: true, legalComments: "none", metafile: true, write: false };
  const inPage = { ...small, platform: "browser", target: ["es2022", "safari16.4"], format: "iife" };
  const builds = await Promise.all([
    ...["main.ts", "style.css", "live.css"].map((name) =>
      build({ ...inPage, entryPoints: [`src/report/page/${name}`] }),
    ),
    build({
      ...small,
      ...asCommonJs,
      outExtension: { ".js": ".cjs" },
      entryPoints: ["src/report/pages.ts"],
    }),
  ]);
  mkdirSync(folder, { recursive: true });
  for (const { outputFiles, metafile } of builds) {
    const [{ path, text }] = outputFiles;
    // Either would change where a browser sees the end of the element that holds the program.
    if (path.endsWith(".js") && /<\/script|<!--/i.test(text))
      throw new Error(`${basename(path)} cannot stand in a page`);
    writeFileSync(path, text);
    if (!path.endsWith(".css")) writeFileSync(path.replace(/\.c?js$/, ".licences.txt"), licencesOf(root, metafile));
  }
}

function licencesOf(root, { outputs }) {
  const used = Object.entries(Object.values(outputs)[0].inputs).filter(([, { bytesInOutput }]) => bytesInOutput > 0);
  const folders = new Set(used.flatMap(([path]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...new Set([...folders].map((folder) => licenceOf(join(root, folder))))].join("\n\n");
}

function licenceOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = [folder, join(folder, "licenses")]
    .flatMap((place) =>
      existsSync(place) ? readdirSync(place, { withFileTypes: true }).map((entry) => [place, entry]) : [],
    )
    .filter(([, entry]) => entry.isFile() && /^(licen[sc]e|notice)/i.test(entry.name))
    .map(([place, entry]) => readFileSync(join(place, entry.name), "utf8").trim());
  if (files.length === 0) throw new Error(`${name} has no licence file`);
  return [`== ${name} ${version} ==`, ...files].join("\n\n");
}
