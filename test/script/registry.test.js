import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { call, loadScript } from "wrapr-node";
import { installPackage, needing, workspace } from "../support/index.js";

needing("R", "the registry", () => {
  const open = (files) => {
    const home = workspace().dir;
    return {
      home,
      ...workspace({ "s.R": "#' Says hello\nsay <- function() tiny::hello()\n", ...files }, { WRAPR_HOME: home }),
    };
  };

  test("a name brings the script and its environment, from anywhere", async () => {
    const space = open({ "s.R": "#' Says hello\n\nsay <- function() tiny::hello()\ncat(say())" });
    installPackage(space, space.path("lib"), "tiny");
    expect((await space.wrapr("register hello s.R --lib lib")).exitCode).toBe(0);
    expect((await space.wrapr("run hello", { cwd: "/" })).stdout).toBe("hello from tiny");
    expect((await space.wrapr("list")).stdout).toMatch(/hello +\S+s\.R +Says hello[\s\S]*deseq2 +Differential/);
    vi.stubEnv("WRAPR_HOME", space.home);
    expect([(await loadScript("hello")()).stdout, await call("hello", "say")]).toEqual([
      "hello from tiny",
      "hello from tiny",
    ]);
    vi.unstubAllEnvs();
    await space.wrapr("unregister hello");
    expect(await space.wrapr("run hello")).toMatchObject({ exitCode: 2, stderr: "wrapr: hello: no such script\n" });
    expect((await space.wrapr("register ../up s.R")).stderr).toContain("no valid name");
  });

  test("writers at once lose nothing", async () => {
    const space = open();
    const names = Array.from({ length: 12 }, (_, i) => `n${i % 10}`);
    await Promise.all(names.map((name) => space.wrapr(`register ${name} s.R`)));
    expect(
      JSON.parse((await space.wrapr("list --json")).stdout).registered.map(({ name, title }) => name + title),
    ).toEqual(names.slice(0, 10));
  });

  test("version 1 is read, and a later version is refused without hiding the rest", async () => {
    const space = open({ "one.R": "cat(1)" });
    const store = (name, version) =>
      space.write(
        join("home/registry", `${name}.json`),
        JSON.stringify({ version, name, script: space.path("one.R"), options: { engine: "system" } }),
      );
    store("old", 1);
    store("new", 2);
    const env = { WRAPR_HOME: space.path("home") };
    expect((await space.wrapr("run old", { env })).stdout).toBe("1");
    expect((await space.wrapr("list", { env })).stdout).toMatch(/new .*format version 2[\s\S]*old/);
  });
});
