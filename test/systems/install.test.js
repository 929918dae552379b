import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { EXAMPLE, needing, ROOT, TOOLS, workspace } from "../support/index.js";

const CONSUMER = `import { RSession, Table, WrapR } from "wrapr-node";
const table: Table = Table.fromColumns({ a: [1] });
// @ts-expect-error
const wrong: string = table.nrow;
export const later = async (): Promise<number> => (await RSession.start()).call<number>("sum", [1]);
console.log(wrong, new WrapR("pseudocount", { counts: table }).success);
`;

needing("git webr R DESeq2 edgeR", "installed from a copy of the sources", () => {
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
    expect((await npm(source, "start")).stdout).toMatch(/treatment +300 +16 +12\nThe report is results.report.html\n/);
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

  needing("tools/npm tools/node24", "by the README's way", () => {
    const MANAGERS = { "npm 10": "npm10/bin/npm-cli.js", "npm 12": "npm12/bin/npm-cli.js", pnpm: "pnpm/bin/pnpm.cjs" };
    const env = { PATH: `${TOOLS}/node24/bin:${process.env.PATH}` };
    const manage = (space, manager, ...args) =>
      space.exec(`${TOOLS}/node24/bin/node`, [`${TOOLS}/npm/node_modules/${MANAGERS[manager]}`, ...args], {
        env,
        reject: true,
      });
    const IMPORT = ["--input-type=module", "-e", 'console.log(typeof (await import("wrapr-node")).WrapR)'];

    test("a folder that is not built says what to do, and that works with npm 12", async () => {
      rmSync(source.path("dist"), { recursive: true });
      const app = workspace({ "package.json": "{}" });
      await manage(app, "npm 12", "install", source.dir);
      expect(await app.exec(app.path("node_modules/.bin/wrapr"), ["check"])).toMatchObject({
        exitCode: 127,
        stderr: expect.stringMatching(/is not built.*\n {2}run npm start there\n$/),
      });
      expect((await app.exec(process.execPath, IMPORT)).stderr).toContain("if-missing--npm-start");
      await manage(source, "npm 12", "start");
      expect((await app.exec(process.execPath, IMPORT)).stdout).toBe("function\n");
      await manage(source, "npm 12", "pack");
    }, 300_000);

    test.each(Object.keys(MANAGERS))(
      "the tarball works with %s",
      async (manager) => {
        const app = workspace({ "package.json": "{}" });
        const tarball = source.path(source.list().find((name) => name.endsWith(".tgz")));
        await manage(
          app,
          manager,
          "install",
          tarball,
          ...(manager === "pnpm" ? ["--store-dir", app.tmp] : ["--prefer-offline"]),
        );
        const words = ["run", "pseudocount", EXAMPLE.counts, "o.xlsx", "--engine", "embedded", "--report", "r.html"];
        expect(await app.exec(app.path("node_modules/.bin/wrapr"), words, { env })).toMatchObject({ exitCode: 0 });
        expect([
          app.read("r.html").includes("300 rows x 6 columns"),
          (await app.exec(process.execPath, IMPORT)).stdout,
        ]).toEqual([true, "function\n"]);
      },
      300_000,
    );
  });

  test("a git URL gives the command, with the embedded R", async () => {
    const wrapr = await install(`git+file://${source.dir}`);
    expect((await wrapr("run", "pseudocount", EXAMPLE.counts, "--engine", "embedded")).stdout.split("\n").length).toBe(
      302,
    );
  }, 300_000);
});
