import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { counts, sheet, workbook } from "./support.js";

const CLEAN = "gene,a,é\ng1,1,2.5\ng2,30,100000\ng3,0,7\n";
const ROWS = [
  ["a", "é"],
  ["g1", 1, 2.5],
  ["g2", 30, 100000],
  ["g3", 0, 7],
];
const utf16 = (text) => Buffer.from(text, "utf16le");

const FORMS = {
  tabs: (text) => text.replaceAll(",", "\t"),
  "semicolons and decimal commas": (text) => text.replaceAll(",", ";").replace(".", ","),
  "tabs and decimal commas": (text) => text.replaceAll(",", "\t").replace(".", ","),
  "aligned with spaces": (text) => text.replaceAll(",", "   ").replace(/^(?=.)/gm, " "),
  bars: (text) => text.replaceAll(",", "|"),
  "all quoted": (text) => text.replace(/[^,\n]+/g, '"$&"'),
  gzip: (text) => gzipSync(text),
  "a BOM": (text) => `\ufeff${text}`,
  "UTF-16 with a BOM": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16, big-endian and unmarked": (text) => utf16(text).swap16(),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "doubled CR": (text) => text.replaceAll("\n", "\r\r\n"),
  "bare CR": (text) => text.replaceAll("\n", "\r"),
  "no last line end": (text) => text.trimEnd(),
  comments: (text) => `# made by: tool, version 2, today\n#\n${text}# the end\n`,
  "a title": (text) => `Results of the second run\n\n${text}`,
  "a title with a comma": (text) => `Results, March\n${text}`,
  "a padded title": (text) => `Results,,\n,,\n${text}`,
  "Excel's sep line": (text) => `sep=,\n${text}`,
  "blank rows": (text) => `\n${text.replaceAll("\n", "\n\n,,\n  \n")}`,
  "trailing separators": (text) => text.replaceAll("\n", ",,\n"),
  "trailing separators on rows only": (text) => text.replace(/(\d)\n/g, "$1,\n"),
  "a trailing separator on the header only": (text) => text.replace("\n", ",\n"),
  padding: (text) => text.replaceAll(",", " , ").replaceAll("\n", " \n"),
  "an empty column before it": (text) => text.replace(/^(?=.)/gm, ","),
  "a short header": (text) => text.slice(5),
  "a blank first name": (text) => text.slice(4),
  "a header that starts with #": (text) => `#${text}`,
  "row numbers under a short header": (text) => text.replace(/^g(\d)/gm, "$1,g$1"),
  "row numbers under a blank name": (text) => `,${text.replace(/^g(\d)/gm, "$1,g$1")}`,
  "other spellings of numbers": (text) => text.replace("30", "30.0").replace("100000", "1e+05"),
};

describe.each([
  ["counts", counts],
  ["a sheet", sheet],
])("%s", (_, read) => {
  test.each(Object.keys(FORMS))("with %s", async (form) => {
    expect((await read(FORMS[form](CLEAN))).rows).toEqual(ROWS);
  });

  test("IDs arrive as written", async () => {
    const ids = ["NA", "nan", "007", "1-A", "5'UTR", "#7", "a#b", "1e5", "TRUE", 'x"y'];
    const { table } = await read(
      `id\t${ids.join("\t")}\n${ids.map((id) => `${id}${"\t1".repeat(ids.length)}\n`).join("")}`,
    );
    expect([table.rowNames, table.columnNames]).toEqual([ids, ids]);
  });

  test("a workbook, by its first sheet or a named one", async () => {
    const file = await workbook({
      first: [["Title"], ["gene", "a", "é"], ...ROWS.slice(1)],
      other: [
        ["id", "x"],
        ["007", 5],
      ],
    });
    expect(await read(file)).toMatchObject({
      rows: ROWS,
      notices: expect.stringContaining('read sheet "first" of first, other'),
    });
    expect((await read(file, { sheet: "other" })).rows).toEqual([["x"], ["007", 5]]);
    await expect(read(file, { sheet: "third" })).rejects.toThrow("its sheets are first, other");
  });
});

describe("counts", () => {
  test("a missing cell is null, and is warned of", async () => {
    const { rows, notices } = await counts("id,a,b\ng1,,NA\ng2,NaN,4\n");
    expect(rows.slice(1)).toEqual([
      ["g1", null, null],
      ["g2", Number.NaN, 4],
    ]);
    expect(notices).toContain("missing cells");
  });

  test("samples may be called by numbers", async () => {
    expect((await counts("gene_id,1,2\ng1,5,6\n")).rows).toEqual([
      ["1", "2"],
      ["g1", 5, 6],
    ]);
    expect((await counts("1\t2\ng1\t5\t6\ng2\t7\t8\n")).rows[0]).toEqual(["1", "2"]);
    expect((await counts("x,1,2\ng1,5,6\n", { headerLine: 1 })).rows[0]).toEqual(["1", "2"]);
    expect((await counts("x,1,2\ng1,5,6\n", { headerLine: 0 })).rows).toEqual([
      ["c_1", "c_2"],
      ["x", 1, 2],
      ["g1", 5, 6],
    ]);
  });

  test("Entrez IDs beside symbols are not taken for row numbers", async () => {
    expect((await counts(",symbol,a\n1,A1BG,5\n2,A2M,6\n9,NAT1,7\n")).table.rowNames).toEqual(["1", "2", "9"]);
  });

  test("1,046 is settled by another cell, or by an option", async () => {
    const file = (other) => `id\ta\ng1\t1,046\ng2\t${other}\n`;
    expect((await counts(file("2,5"))).rows[1]).toEqual(["g1", 1.046]);
    expect((await counts(file("1,200,300"))).rows.slice(1)).toEqual([
      ["g1", 1046],
      ["g2", 1200300],
    ]);
    expect((await counts(file("3"), { decimal: "," })).rows[1]).toEqual(["g1", 1.046]);
    expect((await counts(file("3"), { decimal: "." })).rows[1]).toEqual(["g1", 1046]);
  });

  test("a line end may lie anywhere on the border between two chunks", async () => {
    for (let pad = 0; pad < 20; pad++) {
      const { table } = await counts(`${"g".repeat(pad + 1)}\ta\r\n${"ENSG000000001\t567\r\n".repeat(120_000)}`);
      expect([new Set(table.rowNames), new Set(table.numbers("a")), table.nrow]).toEqual([
        new Set(["ENSG000000001"]),
        new Set([567]),
        120_000,
      ]);
    }
  });

  test.each([
    ["Raw counts\ngene\ta\ng1\t5\ng2\t6\n", [["a"], ["g1", 5], ["g2", 6]]],
    ["locus_tag\t101\ng1\t5\n", [["101"], ["g1", 5]]],
    ["g1\tNA\ng2\t1\n", [["c"], ["g1", null], ["g2", 1]]],
    ["#Sample\tWT1\n#Reads\t12345\ng1\t1\n", [["WT1"], ["g1", 1]]],
    [
      '"WT"\t"1"\n"g1"\t1\t2\n"g2"\t3\t4\n',
      [
        ["WT", "1"],
        ["g1", 1, 2],
        ["g2", 3, 4],
      ],
    ],
    [",Unnamed: 0,gene,a\n0,0,g1,1\n1,1,g2,3\n", [["a"], ["g1", 1], ["g2", 3]]],
    ['!Sample_title\t"x"\n"ID_REF"\t"GSM1"\n"g1"\t1\n!series_matrix_table_end\n', [["GSM1"], ["g1", 1]]],
    ['"desc"\t"a"\n"g1"\t"subunit B\\""\t2\n"g2"\t"y"\t3\n', [["a"], ["g1", 2], ["g2", 3]]],
    [
      "id,Gene start (bp),gene_chr,a,b,Total\ng1,5,1,1,2,3\ng2,6,X,3,4,7\n",
      [
        ["a", "b"],
        ["g1", 1, 2],
        ["g2", 3, 4],
      ],
    ],
    [
      "gene a b\ng1 0,01 1,1\ng2 0,01 29,48\n",
      [
        ["a", "b"],
        ["g1", 0.01, 1.1],
        ["g2", 0.01, 29.48],
      ],
    ],
  ])("%j", async (content, rows) => {
    expect((await counts(content)).rows).toEqual(rows);
  });

  test.each([
    ["id,a\ng1,1\n,2\ng3,9\n", "1 row without an ID, from line 3"],
    ["Liver, kidney, brain\ngene,a,b\ng1,1,2\ng2,3,4\n", "passed over 1 line above the table"],
    ["odd\t101\ng1\t5\n", 'has no header, so "odd" is a gene'],
    ["s1\ts2\ng1\t1\t\ng2\t3\t\n", '"s1" was taken for the header of the IDs'],
    ["# counts\tv2\nodd\t1\ng1\t1\n", "this comment was taken for the header"],
  ])("a doubt about %j is said", async (content, notice) => {
    expect((await counts(content)).notices).toContain(notice);
  });

  test("a row of totals is set aside, and dots that may group thousands are warned of", async () => {
    expect(await counts("id,a\ng1,1\ng2,2\nTotal,3\n")).toMatchObject({
      table: { nrow: 2 },
      notices: expect.stringContaining("summary row: Total"),
    });
    expect((await counts("id,a\ng1,1\ng2,2\nTotal,7\n")).table.nrow).toBe(3);
    expect((await counts("id\ta\tb\ng1\t1.969\t388\ng2\t12.040\t2.100\n")).notices).toContain(
      "if its dot groups thousands",
    );
  });

  test("an encoding and a separator can be named", async () => {
    const file = Buffer.concat([Buffer.from("id:"), Buffer.of(0x82, 0xa0), Buffer.from("\ng1:1\n")]);
    expect((await counts(file, { encoding: "shift_jis", delim: ":" })).rows).toEqual([["あ"], ["g1", 1]]);
    expect((await counts(Buffer.from("id,\x80\ng1,1\n", "latin1"))).rows[0]).toEqual(["€"]);
  });

  const LONG = Array.from({ length: 120_000 }, (_, i) => `gene${i},${i},1\n`).join("");

  test("a fraction, a huge count and an accent far down a file are read as well as at its top", async () => {
    const { table } = await counts(Buffer.from(`id,a,b\n${LONG}é,0.5,3000000000\n`, "latin1"));
    expect([table.nrow, table.get("gene119999", "a"), table.get("é", "a"), table.get("é", "b")]).toEqual([
      120_001, 119_999, 0.5, 3e9,
    ]);
  });

  test.each([
    ["a short row", "id,a,b\ng1,1,2\ng2,3\ng3,5,6\n", 'line 3, column "b": expected 3 fields'],
    ["a long row", "id,a,b\ng1,1,2\ng2,3,4,5\ng3,5,6\n", "line 3, column 4: expected 3 fields"],
    ["a long first row", "id,a,b\ng1,1,2,9\ng2,3,4\n", "line 2, column 4: expected 3 fields"],
    ["a long last row", "id,a,b\ng1,1,2\ng2,3,4,5\n", "line 3, column 4: expected 3 fields"],
    ["a header two fields short", "id,a\ng1,1,2,3\ng2,3,4,5\n", "line 2, column 3: expected 2 fields"],
    ["a header that lacks a sample", "gene_id,a\ng1,1,2\ng2,3,4\n", "a column has no name"],
    ["a sample without a name", "x,a,\ng1,1,2\ng2,3,4\n", "has no name"],
    ["a stray word", "id,a,S3\ng1,1,2\ng2,3,12a\n", 'line 3, column "S3": expected a number, found "12a"'],
    ["a stray word in a lone sample's first row", "id,a\nTP53,x\nMYC,1\n", 'line 2, column "a": expected a number'],
    [
      "a formula's error at the top, with no header",
      "TP53,#DIV/0!\nMYC,1\nFOS,2\n",
      "line 1, column 2: expected a number",
    ],
    ["a stray word in the first row", "id,a,b\ng1,x,y\ng2,3,4\ng3,5,6\n", 'line 2, column "a": expected a number'],
    ["a stray word far down", `id,a,b\n${LONG}g,1,x\n`, 'line 120002, column "b"'],
    ["1,046 alone", "id\ta\ng1\t5\ng2\t1,046\n", 'line 3, column "a": "1,046" could be 1.046 or 1046'],
    ["a quoted 1,046", 'id,a\ng1,"1,046"\ng2,5\n', "could be 1.046 or 1046"],
    ["1.046 among semicolons", "id;a\ng1;1.046\ng2;5\n", "could be 1.046 or 1046"],
    ["two decimal marks", "id\ta\ng1\t1.5\ng2\t2,5\n", "does not fit the decimal mark"],
    ["an open quote", 'id,a\ng1,1\n"g2,2\ng3,3\n', "line 3: a quote is opened and never closed"],
    ["no header over several samples", "g1,1,2\ng2,3,4\n", "--header-line"],
    ["no rows", "id,a,b\n", "no rows"],
    ["nothing", "", "the file is empty"],
    ["one column", "a\nb\n", "found one column"],
    ["a truncated gzip", gzipSync(`id,a,b\n${LONG}`).subarray(0, 100_000), "truncated"],
    [
      "mixed encodings",
      Buffer.concat([Buffer.from("id,a\né,1\n"), Buffer.from("è,2\n", "latin1")]),
      "line 3: the file mixes UTF-8",
    ],
    [
      "another code page",
      Buffer.from("id,a\n\xd2\xe0\xf1\xf3,1\n", "latin1"),
      "line 2: this is not UTF-8, nor does it look like Windows-1252",
    ],
    ["UTF-8 with a stray byte", Buffer.from("id,a\n\xc3\xa9\xff,1\n", "latin1"), "--encoding"],
    ["two stray quotes", 'gene,desc,s1\ng1,"foo,1\ng2,x,2\ng3,5",3\ng4,y,4\n', "line 2: a quote opens here"],
    ["dashes for counts", "id,a,b\ng1,-,1\ng2,-,2\ng3,-,3\ng4,5,4\n", 'found "-"'],
    ["pasted files that do not line up", "gene,a,gene,b\ng1,1,g2,2\ng2,3,g1,4\n", "do not line up"],
    ["binary data", Buffer.from([1, 2, 3, 0, 0, 5]), "zero byte"],
    ["an HDF5 file", Buffer.from("\x89HDF\r\n\x1a\n", "latin1"), "HDF5"],
    ["an endless line", gzipSync(Buffer.alloc(70e6, "1,"), { level: 1 }), "limit of 64 MiB in one line"],
  ])("%s is refused", async (_, content, message) => {
    await expect(counts(content)).rejects.toMatchObject({ code: "INPUT", message: expect.stringContaining(message) });
  });
});

describe("a sheet", () => {
  test("types only what loses nothing by it", async () => {
    const { rows } = await sheet(
      'id,n,lot,sex,ok,lanes,v,region,note\ns1,1,007,F,TRUE,"1,2",1.1,"NA","a\n""b"""\ns2,NA,8,F,FALSE,3,1.10,EU,\n',
    );
    expect(rows.slice(1)).toEqual([
      ["s1", 1, "007", "F", true, "1,2", "1.1", "NA", 'a\n"b"'],
      ["s2", null, "8", "F", false, "3", "1.10", "EU", null],
    ]);
  });

  test("of words alone keeps its header apart from a title, and from a short header's rows", async () => {
    expect((await sheet("My samples, March\nsample,group,site\ns1,a,x\n")).rows).toEqual([
      ["group", "site"],
      ["s1", "a", "x"],
    ]);
    expect((await sheet("site\tgroup\ns1\tlung cells\ta\ns2\tliver\tb\n")).rows[0]).toEqual(["site", "group"]);
    expect((await sheet('"group"\n"s1" "a \\"b\\" c"\n"s2" "d"\n')).rows).toEqual([
      ["group"],
      ["s1", 'a "b" c'],
      ["s2", "d"],
    ]);
  });

  test.each([
    "#SampleID\tgroup\n#comment\ns1\ta\ns2\tb\n",
    "sample-id\tgroup\n#q2:types\tcategorical\ns1\ta\ns2\tb\n",
    "#Tube\tgroup\ns1\ta\ns2\tb\n",
    '"#Tube",group\ns1,a\ns2,b\n',
    "#,Sample,group\n1,s1,a\n2,s2,b\n",
    "My samples\nsample\tgroup\ns1\ta\ns2\tb\n",
    "My samples,\nRun,group\ns1,a\ns2,b\n",
    "Tube,group,,\ns1,a,,redo\ns2,b,,\n",
    '"group"\t"note"\n"s1"\t"a"\t""\n"s2"\t"b"\t""\n',
    '"id"\t"group"\n"s1"\t11\t"a"\n"s2"\t12\t"b"\n',
  ])("%j has its samples and their groups", async (content) => {
    const { table } = await sheet(content);
    expect([table.rowNames, table.column("group")]).toEqual([
      ["s1", "s2"],
      ["a", "b"],
    ]);
  });

  test("that is long is read again when a numeric column turns to text", async () => {
    const { table } = await sheet(`id,a\n${Array.from({ length: 1000 }, (_, i) => `r${i},${i}\n`).join("")}last,007\n`);
    expect([table.get("r5", "a"), table.get("last", "a")]).toEqual(["5", "007"]);
  });
});
