import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { crc32 } from "node:zlib";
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
  return async (path, { width = 1300, hash = "", ...options } = {}) => {
    const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true, ...options });
    page.on("request", (request) => /^(file|data|blob):/.test(request.url()) || faults.push(request.url()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("dialog", (dialog) => faults.push(dialog.message()));
    await page.goto(pathToFileURL(path).href + hash);
    if (options.javaScriptEnabled !== false && (await page.$("#data"))) await page.waitForSelector("table.rows td");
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

/** The file that a button saves. */
export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export async function savedCsv(page) {
  return (await saved(page, "#save")).bytes.toString();
}

export function recordsOf(text) {
  return parse(text, { columns: true, bom: true });
}

export const [UP, DOWN] = ["#d55e00", "#0072b2"];

/** The points of one colour in a plot, in pixels. The first path of that colour is the legend's. */
export async function pointsOf(page, plot, colour) {
  const paths = await page.$$eval(`${plot} path:is([fill="${colour}"], [stroke="${colour}"])`, (all) =>
    all.slice(1).map((path) => path.getAttribute("d")),
  );
  return [...paths.join("").matchAll(/M([\d.]+) ([\d.]+)/g)].map(([, x, y]) => ({ x: Number(x), y: Number(y) }));
}

export function wordsOf(page, plot) {
  return page.locator(`${plot} svg text`).allTextContents();
}

/** The size and the dots per inch of a PNG whose chunks all have the right checksum. */
export function measurePng(bytes) {
  const chunks = {};
  for (let start = 8; start < bytes.length; ) {
    const end = start + 8 + bytes.readUInt32BE(start);
    expect(bytes.readUInt32BE(end)).toBe(crc32(bytes.subarray(start + 4, end)));
    chunks[bytes.toString("latin1", start + 4, start + 8)] = bytes.subarray(start + 8, end);
    start = end + 4;
  }
  const { IHDR, pHYs } = chunks;
  return { width: IHDR.readUInt32BE(0), height: IHDR.readUInt32BE(4), dpi: Math.round(pHYs.readUInt32BE(0) * 0.0254) };
}
