import { readCounts, readTable } from "wrapr-node";
import { workspace } from "../support/index.js";

/** Reads content as a file of that name, and gives the table as rows: the header first, each row led by its ID. */
async function readAs(read, content, options = {}, name = "c.txt") {
  const notices = [];
  const table = await read(workspace({ [name]: content }).path(name), {
    ...options,
    onNotice: (text) => notices.push(text),
  });
  const rows = [
    table.columnNames,
    ...table.rowNames.map((id, i) => [id, ...table.columnNames.map((_, j) => table.get(i, j))]),
  ];
  return { rows, notices: notices.join("\n"), table };
}

export const counts = (...args) => readAs(readCounts, ...args);
export const sheet = (...args) => readAs(readTable, ...args);

/** An .xlsx file with these sheets, each an array of rows. `{ day }` is a number with a date's style, `hidden` names a sheet, and `merged` is a range in each. */
export async function workbook(sheets, { hidden, merged } = {}) {
  const { strToU8, zipSync } = await import("fflate");
  const names = Object.keys(sheets);
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const cell = (value, at) =>
    typeof value !== "string"
      ? `<c r="${at}"${value.day ? ' s="1"' : ""}><v>${value.day ?? value}</v></c>`
      : `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const row = (cells, i) =>
    `<row r="${i + 1}">${cells.map((value, j) => cell(value, String.fromCharCode(65 + j) + (i + 1))).join("")}</row>`;
  const files = {
    "xl/styles.xml": `<styleSheet ${main}><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
    "xl/workbook.xml": `<workbook ${main} xmlns:r="${relations}"><sheets>${names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"${name === hidden ? ' state="hidden"' : ""}/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${names.map((_, i) => `<Relationship Id="r${i}" Type="${relations}/worksheet" Target="worksheets/sheet${i}.xml"/>`).join("")}<Relationship Id="s" Type="${relations}/styles" Target="styles.xml"/></Relationships>`,
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/worksheets/sheet${i}.xml`,
        `<worksheet ${main}><sheetData>${sheets[name].map(row).join("")}</sheetData>${merged ? `<mergeCells><mergeCell ref="${merged}"/></mergeCells>` : ""}</worksheet>`,
      ]),
    ),
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, strToU8(xml)]))));
}

/** What the command makes of these files, with the matrix as "samples; id counts; ...". */
export async function merged(files, words) {
  const space = workspace(files);
  const run = await space.wrapr(["merge", ...(Array.isArray(words) ? words : words.split(" "))]);
  const [header = "", ...rows] = run.stdout.trim().split("\n");
  return { ...run, space, matrix: [header.replace(/^[^,]*,/, ""), ...rows].join("; ").replaceAll(",", " ") };
}

export const tabs = (text) => text.replaceAll(" ", "\t");
