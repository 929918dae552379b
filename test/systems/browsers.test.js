// Pasting, saving and printing in the other two engines, which Playwright does not drive. So this speaks WebDriver.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { measurePng, recordsOf } from "../report/support.js";
import { EXAMPLE, needing, workspace } from "../support/index.js";

const CONTROL = "\uE009";
const BROWSERS = [
  {
    name: "Firefox",
    needs: "firefox-esr tools/geckodriver",
    driver: () => [join(process.env.WRAPR_TEST_TOOLS, "geckodriver/bin/geckodriver"), "--websocket-port=0"],
    capabilities: (downloads) => ({
      "moz:firefoxOptions": {
        binary: execFileSync("sh", ["-c", 'realpath "$(command -v firefox-esr)"'], { encoding: "utf8" }).trim(),
        args: ["-headless"],
        prefs: {
          "network.dns.disabled": true,
          "browser.download.folderList": 2,
          "browser.download.dir": downloads,
        },
      },
    }),
    hasFullDriver: true,
  },
  {
    name: "WebKitGTK",
    needs: "WebKitWebDriver xvfb-run",
    driver: () => ["xvfb-run", "-a", "WebKitWebDriver"],
    capabilities: () => ({}),
    // Its driver has no command to print, and its test browser asks where to save.
    hasFullDriver: false,
  },
];

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

for (const { name, needs, driver, capabilities, hasFullDriver } of BROWSERS)
  needing(`R edgeR statmod pdftotext ${needs}`, `a report in ${name}`, () => {
    const space = workspace({ "saved/.keep": "" });
    let child;
    let address;
    async function send(path, body, method = body ? "POST" : "GET") {
      const response = await fetch(address + path, {
        method,
        headers: { "content-type": "application/json" },
        body: body && JSON.stringify(body),
      });
      const { value } = await response.json();
      if (!response.ok) throw new Error(`${path}: ${value.error}: ${value.message}`);
      return value;
    }
    const run = (script, ...args) => send("/execute/sync", { script, args });
    const find = async (value) =>
      `/element/${Object.values(await send("/element", { using: "css selector", value }))[0]}`;
    const textOf = async (selector) => send(`${await find(selector)}/text`);
    async function press(selector, letter) {
      await send(`${await find(selector)}/click`, {});
      const keys = [...letter].flatMap((value) => ["keyDown", "keyUp"].map((type) => ({ type, value })));
      const actions = [{ type: "keyDown", value: CONTROL }, ...keys, { type: "keyUp", value: CONTROL }];
      await send("/actions", { actions: [{ type: "key", id: "keys", actions }] });
    }
    async function downloaded(button, ending) {
      await send(`${await find(button)}/click`, {});
      const isDone = (file) => file.endsWith(ending) && statSync(space.path(`saved/${file}`)).size > 0;
      return readFileSync(space.path(`saved/${await vi.waitUntil(() => space.list("saved").find(isDone), 20_000)}`));
    }
    /** The file as the page hands it to the browser. */
    async function intercepted(button) {
      await run(`window.saved = null;
        URL.createObjectURL = (blob) => blob.arrayBuffer().then((bytes) => { window.saved = [...new Uint8Array(bytes)]; });
        HTMLAnchorElement.prototype.click = () => {};`);
      await send(`${await find(button)}/click`, {});
      await expect.poll(() => run("return window.saved !== null"), { timeout: 20_000 }).toBe(true);
      return Buffer.from(await run("return window.saved"));
    }
    const saved = hasFullDriver ? downloaded : intercepted;

    beforeAll(async () => {
      await space.wrapr(`run edger ${EXAMPLE.counts} de.csv --meta-in ${EXAMPLE.samples} --report r.html`);
      const [[file, ...args], port] = [driver(), await freePort()];
      const env = { ...process.env, HOME: space.dir };
      child = spawn(file, [...args, `--port=${port}`], { detached: true, stdio: "ignore", env });
      address = `http://127.0.0.1:${port}`;
      await vi.waitFor(() => send("/status"), 20_000);
      address += `/session/${(await send("/session", { capabilities: { alwaysMatch: capabilities(space.path("saved")) } })).sessionId}`;
      await send("/timeouts", { implicit: 20_000 });
      await send("/url", { url: `${pathToFileURL(space.path("r.html"))}#fdr=0.001` });
      await find("#rows td");
    }, 120_000);
    afterAll(async () => {
      await send("", undefined, "DELETE").finally(() => process.kill(-child.pid));
    });

    test("takes a pasted column, and saves its rows and its plot", async () => {
      await run(
        `document.querySelector("main").prepend(Object.assign(document.createElement("textarea"), { value: arguments[0] }))`,
        "gene001\ngene002\nNONE\n",
      );
      await press("textarea", "ac");
      await press("#search", "v");
      expect(await textOf("#found")).toMatch(/^2 of 3 found.\s*Not in the table: NONE$/);
      const rows = recordsOf(space.read("de.csv")).slice(0, 2);
      expect(recordsOf((await saved("#save", ".csv")).toString())).toEqual(expect.arrayContaining(rows));
      await expect.poll(() => run(`return document.querySelector("#volcano").textContent`)).toContain("searched");
      const svg = (await saved("figure:has(#volcano) [value=svg]", ".svg")).toString();
      const [width] = /(?<=^<svg xmlns="http:..www.w3.org.2000.svg" width=")\d+/.exec(svg);
      expect([
        svg.includes(">gene002</text>"),
        measurePng(await saved("figure:has(#volcano) [value=png]", ".png")),
      ]).toMatchObject([true, { width: Math.round((width * 300) / 96), dpi: 300 }]);
    });

    if (hasFullDriver)
      test("prints the view", async () => {
        writeFileSync(space.path("r.pdf"), Buffer.from(await send("/print", {}), "base64"));
        const text = execFileSync("pdftotext", [space.path("r.pdf"), "-"], { encoding: "utf8" }).replace(/\s+/g, " ");
        const up = recordsOf(space.read("de.csv")).filter(({ FDR, logFC }) => FDR < 0.001 && logFC > 0).length;
        expect([text.match(/\d+(?= went up)/g), text.includes("log10 p-value")]).toEqual([[String(up)], true]);
      });
  });
