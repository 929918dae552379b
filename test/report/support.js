import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";

/** Gives `visit`, which opens a file in Chromium with the network off. A page that asks for more, or errs, fails its test. */
export function withBrowser() {
  let browser;
  const faults = [];
  beforeAll(async () => {
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    browser = await chromium.launch({ executablePath, args: ["--disable-quic", "--disable-background-networking"] });
  });
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(() => browser.close());
  return async (path, { width = 1300, ...options } = {}) => {
    const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true, ...options });
    page.on("request", (request) => /^(file|data|blob):/.test(request.url()) || faults.push(request.url()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("dialog", (dialog) => faults.push(dialog.message()));
    await page.goto(pathToFileURL(path).href);
    if (options.javaScriptEnabled !== false && (await page.$("#data"))) await page.waitForSelector("#rows td");
    return page;
  };
}

export function fits(page) {
  return page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth);
}

/** The text of the cells of a table's body, without the marks for up and down. */
export function cellsOf(page, table = "#rows") {
  return page.$$eval(`${table} tbody tr`, (rows) =>
    rows.map((row) => [...row.cells].map((cell) => cell.textContent.replace(/^[▲▼]/, ""))),
  );
}

export async function idsOf(page) {
  return (await cellsOf(page)).map(([id]) => id);
}

export async function savedCsv(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  return readFileSync(await download.path(), "utf8");
}

export function recordsOf(text) {
  return parse(text, { columns: true, bom: true });
}

/** The places of a plot's pixels that are near a colour. */
export function pixelsOf(page, plot, colour) {
  return page.$eval(
    `${plot} canvas`,
    (canvas, wanted) => {
      const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const places = [];
      // The legend stands in the first rows.
      for (let i = 30 * width; i < data.length / 4; i++)
        if (wanted.every((value, k) => Math.abs(data[4 * i + k] - value) < 45))
          places.push({ x: i % width, y: Math.floor(i / width) });
      return places;
    },
    colour,
  );
}
