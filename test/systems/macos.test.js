// No Mac is at hand. Node on Linux is told that it is on one, which runs wrapr's code for macOS but not the system's.
import { expect, test } from "vitest";
import { needing, ROOT, workspace } from "../support/index.js";

needing("R linux", "as on macOS", () => {
  function open(files) {
    const space = workspace({ "mac.cjs": 'Object.defineProperty(process, "platform", { value: "darwin" })', ...files });
    return {
      ...space,
      env: { NODE_OPTIONS: `--require ${space.path("mac.cjs")}`, HOME: space.path("home"), WRAPR_HOME: undefined },
    };
  }

  test("a session's replies of any size come by way of cat", async () => {
    const space = open({
      "main.mjs": `import { execFileSync } from "node:child_process";
        import { RSession } from "${ROOT}dist/index.js";
        const R = await RSession.start();
        const sizes = [100, 9000, 20000, 32000, 200000];
        const texts = await Promise.all(sizes.map((size) => R.call("toupper", ["x".repeat(size)])));
        const children = execFileSync("ps", ["-o", "comm=", "--ppid", process.pid], { encoding: "utf8" });
        console.log(texts.every((text, i) => text === "X".repeat(sizes[i])), children.match(/^cat$/gm).length);
        await R.close();`,
    });
    expect(await space.exec(process.execPath, ["main.mjs"], { env: space.env })).toMatchObject({
      exitCode: 0,
      stdout: "true 2\n",
    });
  });

  test("new environments have no space in their path, and earlier ones are still found", async () => {
    const old = "home/Library/Application Support/wrapr/envs/old";
    const space = open({
      [`${old}/wrapr-env.json`]: '{"version": 1, "name": "old", "type": "lib", "packages": [], "ready": true}',
      [`${old}/lib/.keep`]: "",
      "s.R": "cat(.libPaths()[[1]])",
    });
    const wrapr = async (words) => (await space.wrapr(words, { env: space.env })).stdout;
    await wrapr("env create --require stats --name new --repos file:///nowhere");
    expect([await wrapr("run s.R --env new"), await wrapr("run s.R --env old")]).toEqual([
      space.path("home/.local/share/wrapr/envs/new/lib"),
      space.path(`${old}/lib`),
    ]);
    expect(await wrapr("env list")).toMatch(/^new .*\nold /);
    await wrapr("env remove old");
    expect(space.has(old)).toBe(false);
  });
});
