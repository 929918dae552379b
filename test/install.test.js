import { cpSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { EXAMPLE, needing, ROOT, workspace } from "./support/index.js";

const CONSUMER = `import { RSession, Table, WrapR } from "wrapr-node";
const table: Table = Table.fromColumns({ a: [1] });
// @ts-expect-error
const wrong: string = table.nrow;
export const later = async (): Promise<number> => (await RSession.start()).call<number>("sum", [1]);
console.log(wrong, new WrapR("pseudocount", { counts: table }).success);
`;

needing("git webr", "installed from a copy of the sources", () => {
  let source;
  const npm = (space, ...args) =>
    space.exec("npm", [...args, "--prefer-offline"], { reject: true, env: { npm_config_allow_git: "all" } });

  beforeAll(async () => {
    source = workspace();
    const { stdout } = await source.exec("git", ["ls-files", "-co", "--exclude-standard", "--deduplicate"], {
      cwd: ROOT,
      reject: true,
    });
    for (const name of stdout.trim().split("\n")) cpSync(join(ROOT, name), source.path(name));
    await source.sh(
      "git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm copy",
      { reject: true },
    );
  });

  async function install(...args) {
    const app = workspace({ "package.json": '{"type": "module"}', "main.ts": CONSUMER });
    await npm(app, "install", ...args);
    const compiled = await app.exec(join(ROOT, "node_modules/.bin/tsc"), [
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",

      "main.ts",
    ]);
    expect([compiled.stdout, (await app.exec(process.execPath, ["main.js"])).stdout]).toEqual(["", "1 false\n"]);
    return (...words) => app.exec(app.path("node_modules/.bin/wrapr"), words);
  }

  test("npm start builds and shows the example, and the tarball works without the optional packages", async () => {
    expect((await npm(source, "start")).stdout).toMatch(/gene_id,control1[\s\S]*300 genes in all/);
    await npm(source, "pack", "--pack-destination", source.tmp);
    const wrapr = await install(
      `${source.tmp}/${source.json("package.json").name}-${source.json("package.json").version}.tgz`,
      "--omit=optional",
    );
    expect((await wrapr("inspect", EXAMPLE.counts)).stdout).toContain("300 features x 6 samples");
    expect(await wrapr("run", "pseudocount", "--engine", "embedded")).toMatchObject({
      exitCode: 127,
      stderr: expect.stringContaining("--omit=optional"),
    });
  }, 300_000);

  test("a git URL gives the command, with the embedded R", async () => {
    const wrapr = await install(`git+file://${source.dir}`);
    expect((await wrapr("run", "pseudocount", EXAMPLE.counts, "--engine", "embedded")).stdout.split("\n").length).toBe(
      302,
    );
  }, 300_000);
});
