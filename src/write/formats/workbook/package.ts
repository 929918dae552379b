// The parts of an .xlsx file, as ECMA-376 lays them out.
import type { NamedFrame } from "../format.js";
import { columnLetters, escapeXml, MAIN_NAMESPACE, worksheet } from "./worksheet.js";
import { zip } from "./zip.js";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/** The cell formats are: general, text, bold text, a day, and a time. */
const STYLES = `<styleSheet xmlns="${MAIN_NAMESPACE}">
<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/><numFmt numFmtId="165" formatCode="yyyy-mm-dd hh:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="5">${[cellFormat(0), cellFormat(49), cellFormat(49, 1), cellFormat(164), cellFormat(165)].join("")}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

export function workbookBytes(sheets: NamedFrame[], signal?: AbortSignal): AsyncGenerator<Buffer> {
  const paths = sheets.map((_, i) => `worksheets/sheet${i + 1}.xml`);
  const parts: [string, Iterable<string>][] = [
    ["[Content_Types].xml", [contentTypes(paths)]],
    ["_rels/.rels", [relationships([["officeDocument", "xl/workbook.xml"]])]],
    ["xl/workbook.xml", [workbook(sheets)]],
    [
      "xl/_rels/workbook.xml.rels",
      [relationships([...paths.map((path) => ["worksheet", path]), ["styles", "styles.xml"]])],
    ],
    ["xl/styles.xml", [STYLES]],
    ...sheets.map(({ frame }, i): [string, Iterable<string>] => [`xl/${paths[i]}`, worksheet(frame)]),
  ];
  return zip(
    parts.map(([path, text]) => [path, declared(text)]),
    signal,
  );
}

function* declared(text: Iterable<string>): Generator<string> {
  yield DECLARATION;
  yield* text;
}

function cellFormat(numberFormat: number, font = 0): string {
  return `<xf numFmtId="${numberFormat}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
}

function contentTypes(sheetPaths: string[]): string {
  const parts = [
    ["workbook.xml", "sheet.main"],
    ["styles.xml", "styles"],
    ...sheetPaths.map((path) => [path, "worksheet"]),
  ];
  return [
    `<Types xmlns="${PACKAGE}/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    ...parts.map(([path, type]) => `<Override PartName="/xl/${path}" ContentType="${MEDIA_TYPE}.${type}+xml"/>`),
    "</Types>",
  ].join("");
}

function relationships(targets: string[][]): string {
  const entries = targets.map(
    ([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${PACKAGE}/relationships">${entries.join("")}</Relationships>`;
}

/** Excel keeps the range of each sheet's filter under a hidden name. */
function workbook(sheets: NamedFrame[]): string {
  const entries = sheets.map(
    ({ name }, i) => `<sheet name="${escapeXml(name)}" sheetId="${i + 1}" r:id="rId${i + 1}"/>`,
  );
  const filters = sheets.map(({ name, frame: { names, rowNames, nrow } }, i) => {
    const last = columnLetters(Math.max(0, names.length - (rowNames ? 0 : 1)));
    const range = `'${name.replaceAll("'", "''")}'!$A$1:$${last}$${nrow + 1}`;
    return `<definedName name="_xlnm._FilterDatabase" localSheetId="${i}" hidden="1">${escapeXml(range)}</definedName>`;
  });
  return [
    `<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews>`,
    `<sheets>${entries.join("")}</sheets><definedNames>${filters.join("")}</definedNames></workbook>`,
  ].join("");
}
