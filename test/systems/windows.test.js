// Node for Windows under Wine, which stands in for Windows. No R for Windows is at hand, so R is the embedded one.
import { afterAll, beforeAll, expect, test } from "vitest";
import { COUNTS, EXAMPLE, needing, ROOT, TOOLS, WRAPR, workspace } from "../support/index.js";

needing("wine tools/windows webr", "on Windows", () => {
  let home;
  let env;
  beforeAll(async () => {
    home = workspace();
    env = {
      WINEPREFIX: home.path("wine"),
      WINEDEBUG: "-all",
      WINEDLLOVERRIDES: "mscoree,mshtml=",
      LANG: "C.UTF-8",
      WRAPR_HOME: undefined,
      TMPDIR: undefined,
    };
    await home.sh("wineboot -i >log 2>&1 && wine winecfg -v win10 >log 2>&1", { env, reject: true });
  });
  afterAll(() => home.exec("wineserver", ["-k"], { env }));

  const onDrive = (path) => `Z:${path.replaceAll("/", "\\")}`;
  // Under Wine, Node cannot use a pipe of the host's.
  async function node(space, ...words) {
    const { exitCode } = await space.exec(
      "sh",
      ["-c", 'exec wine "$@" </dev/null >.out 2>.err', "sh", `${TOOLS}/windows/node.exe`, ...words],
      { env },
    );
    return { exitCode, stdout: space.read(".out"), stderr: space.read(".err") };
  }
  const wrapr = (space, ...words) => node(space, onDrive(WRAPR), ...words);
  const LIBRARY = `import { RSession } from "file:///Z:${ROOT}dist/index.js";\n`;

  test("inspect reads a table", async () => {
    expect(await wrapr(workspace(), "inspect", onDrive(EXAMPLE.counts))).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining("300 features x 6 samples"),
    });
  });

  test("run writes its outputs and a report, or names the line that failed", async () => {
    const space = workspace({
      "my dätä/c.csv": COUNTS,
      "s.R": 'cat("hi"); write_output(read_counts() + params$add)',
      "bad.R": "1\r\nstop('no good')\r\n",
    });
    expect(
      await wrapr(space, "run", "s.R", "my dätä\\c.csv", "my dätä\\o.csv", "-p", "add=1", "--report", "r.html"),
    ).toMatchObject({ exitCode: 0, stdout: "hi" });
    expect([
      space.read("my dätä/o.csv"),
      space.list("my dätä"),
      space.read("r.html").includes("2 rows x 2 columns"),
    ]).toEqual(["gene,a,b\ng1,2,3\ng2,31,41\n", ["c.csv", "o.csv"], true]);
    expect(await wrapr(space, "run", "bad.R")).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("bad.R failed at line 2: no good"),
    });
  });

  test("exec gives a script its arguments, and --timeout ends one", async () => {
    const space = workspace({ "s.R": "cat(commandArgs(TRUE), sep = '|')", "slow.R": "repeat 1" });
    expect(await wrapr(space, "exec", "--engine", "embedded", "s.R", "a b", "c")).toMatchObject({
      stderr: "",
      exitCode: 0,
      stdout: "a b|c",
    });
    expect((await wrapr(space, "run", "slow.R", "--timeout", "3")).exitCode).toBe(124);
  });

  test("batch runs its jobs once", async () => {
    const space = workspace({ "a.csv": COUNTS, "b.csv": COUNTS, "s.R": "write_output(read_counts())" });
    const batch = () => wrapr(space, "batch", "s.R", "a.csv", "b.csv", "--out-dir", "o");
    expect([await batch(), space.read("o/b.csv")]).toMatchObject([{ exitCode: 0 }, COUNTS]);
    expect((await batch()).stdout).toContain("2 skipped");
  });

  test("a session calls, prints, fails and closes", async () => {
    const space = workspace({
      "main.mjs": `${LIBRARY}const R = await RSession.start({ env: { path: "C:\\\\own", Mine: "yes" } });
        const said = [];
        for (const word of ["one", "two"]) await R.call("cat", [word], { onStdout: (text) => said.push(text) });
        const long = await R.call("rev", [Array.from({ length: 20000 }, (_, i) => i)]);
        const variables = await R.call("Sys.getenv", [["PATH", "Path", "Mine"]]);
        console.log(JSON.stringify([said, long[0], variables, await R.call("stop", ["no"]).catch((error) => error.rMessage)]));
        await R.close();`,
    });
    const run = await node(space, "main.mjs");
    expect([run.exitCode, run.stdout], run.stderr).toEqual([
      0,
      `${JSON.stringify([["one", "two"], 19999, { PATH: "C:\\own", Path: "", Mine: "yes" }, "no"])}\n`,
    ]);
  });

  test("--conda keeps the system's PATH", async () => {
    const space = workspace({ "env/conda-meta/history": "", "s.js": "console.log(process.env.PATH)" });
    const { stdout } = await wrapr(
      space,
      "run",
      "s.js",
      "--conda",
      ".\\env",
      "--interpreter",
      onDrive(`${TOOLS}/windows/node.exe`),
    );
    expect(stdout).toMatch(/^Z:.*\\env;.*\\Scripts;.*;C:\\windows\\system32/i);
  });
});
