import { createReadStream, readdirSync } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { text as textOf } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  compareTables,
  environments,
  Matrix,
  RunQueue,
  readCounts,
  readInputs,
  readTable,
  registry,
  runBatch,
  Table,
  WrapR,
  wrapr,
  writeTable,
} from "wrapr-node";
import { COUNTS, eventually, needing, workspace, writePackage } from "../support/index.js";

const SHEET = "sample,condition\nb,treated\na,control\n";
const space = workspace({ "c.csv": COUNTS, "s.csv": SHEET });
const bytes = (text) => Buffer.from(text);

function useOwn(name, path) {
  vi.stubEnv(name, path);
  onTestFinished(() => vi.unstubAllEnvs());
}

test.each([
  ["a Buffer", () => bytes(COUNTS)],
  ["gzipped bytes", () => new Uint8Array(gzipSync(COUNTS)).buffer],
  ["a Blob", () => new Blob([COUNTS])],
  ["a stream of Node", () => createReadStream(space.path("c.csv"))],
  ["a stream of text", () => Readable.from([...COUNTS])],
  ["a stream of the web", () => new Response(COUNTS).body],
  ["a file URL", () => pathToFileURL(space.path("c.csv"))],
])("counts are read from %s, and nothing is left", async (_, source) => {
  useOwn("TMPDIR", space.tmp);
  expect((await readCounts(source())).column("b")).toEqual([2, 40]);
  expect((await readTable(source())).rowNames).toEqual(["g1", "g2"]);
  expect(readdirSync(space.tmp)).toEqual([]);
});

test("a message has the upload's name, and no path", async () => {
  const bad = `${COUNTS}g3,x,1\n`;
  for (const [source, name] of [
    [bytes(bad), "counts"],
    [new File([bad], "mine.csv"), "mine.csv"],
    [{ name: "../../up\\load.csv", data: bytes(bad) }, "up/load.csv"],
    [{ name: "..", data: bytes(bad) }, "counts"],
  ]) {
    const error = await readCounts(source).catch((reason) => reason);
    expect(error).toMatchObject({
      file: name,
      line: 4,
      message: expect.stringMatching(`^${name}, line 4, column "a": expected a number`),
    });
    expect(error.stack).not.toContain(".wrapr-");
  }
});

test("uploads of one sample each are named after their files", async () => {
  const files = [1, 2].map((n) => new File([`g1\t${n}\ng2\t5\n__no_feature\t9\n`], `s${n}.counts.txt`));
  const notices = [];
  expect((await readCounts(files, { onNotice: (text) => notices.push(text) })).toRecords()[0]).toEqual({
    s1: 1,
    s2: 2,
  });
  expect(notices.join()).toMatch(/^[^/]*summary row[^/]*$/);
});

test("their folders name them where their files are named alike", async () => {
  const quant = (name, n) => ({
    name,
    data: bytes(`Name\tLength\tEffectiveLength\tTPM\tNumReads\nt1\t9\t8\t1\t${n}\n`),
  });
  const table = await readCounts([quant("s1/quant.sf", 1), quant("s2/quant.sf", 2)], { onNotice() {} });
  expect(table.toRecords()).toEqual([{ s1: 1, s2: 2 }]);
  await expect(readCounts([quant("quant.sf", 1), quant("quant.sf", 2)])).rejects.toThrow(
    "quant.sf: two files have this name",
  );
});

test("a stream that fails or stalls is an error, and so is another kind of URL", async () => {
  const [broken, stalled] = [new PassThrough(), new PassThrough()];
  const reading = readInputs({ counts: stalled, metadata: { name: "s.csv", data: broken } });
  broken.destroy(new Error("connection lost"));
  await expect(reading).rejects.toThrow("s.csv: cannot read it: connection lost");
  await expect(readCounts(new PassThrough(), { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    code: "ABORTED",
  });
  await expect(readCounts(new URL("https://example.org/c.csv"))).rejects.toThrow("no file URL");
});

test("readInputs matches the sheet to the counts, and readCounts says that it does not", async () => {
  const notices = [];
  const onNotice = (text) => notices.push(text);
  await readCounts(space.path("c.csv"), { metadata: space.path("s.csv"), onNotice });
  expect(notices).toEqual([
    'readCounts() ignores the unknown option "metadata"; readInputs() matches counts and a sample sheet',
  ]);
  const { counts, metadata, lengths } = await readInputs({ counts: bytes(COUNTS), metadata: bytes(SHEET), onNotice });
  expect([counts.columnNames, metadata.rowNames, metadata.column("condition"), lengths]).toEqual([
    ["a", "b"],
    ["a", "b"],
    ["control", "treated"],
    null,
  ]);
});

test("every function that takes any option warns of one that it does not know", async () => {
  const warn = vi.spyOn(process, "emitWarning").mockReturnValue();
  onTestFinished(() => warn.mockRestore());
  const table = Table.fromColumns({ a: [1] }, { rownames: ["g"] });
  Table.fromRecords([], { indx: "a" });
  table.toRecords({ id: "a" });
  compareTables(table, table, { tolerence: 1 });
  await readTable(space.path("c.csv"), { sep: "," });
  await writeTable(table, { name: "t.csv" }, { sep: "," });
  await readInputs({ counts: table, meta: 1 });
  expect(warn.mock.calls.map(([text]) => text.split(" ")[0])).toEqual(
    "Table.fromColumns() Table.fromRecords() toRecords() compareTables() readTable() writeTable() readInputs()".split(
      " ",
    ),
  );
  expect(warn.mock.calls[0][0]).toContain("did you mean rowNames?");
});

test("a table is written to bytes and to streams", async () => {
  const table = await readCounts(space.path("c.csv"));
  expect(String(gunzipSync(await writeTable(table, { name: "t.csv.gz" })))).toBe(COUNTS);
  const [node, web] = [new PassThrough(), new TransformStream()];
  const texts = Promise.all([node, web.readable].map(textOf));
  await Promise.all([writeTable(table, node), writeTable(table, { name: "t.tsv", to: web.writable })]);
  expect(await texts).toEqual([COUNTS, COUNTS.replaceAll(",", "\t")]);
});

needing("R", "a run in a service", () => {
  test("takes its inputs and params as they were at the call, also in a queue", async () => {
    const [queue, counts, params] = [new RunQueue({ size: 1 }), bytes("id,a\ng,0\n"), { by: [0] }];
    const runs = [1, 2, 3].map((n) => {
      counts.write(String(n), 7);
      params.by[0] = 10 * n;
      return wrapr("cat(read_counts() + params$by)", { counts, params, queue });
    });
    expect((await Promise.all(runs)).map(({ stdout }) => stdout)).toEqual(["11", "22", "33"]);
  });

  test("waits in its queue, which a signal ends and a limit bounds", async () => {
    const [queue, { dir, write }, controller] = [
      new RunQueue({ size: 1, maxQueue: 2 }),
      workspace(),
      new AbortController(),
    ];
    const first = wrapr('while (!file.exists("go")) Sys.sleep(0.01)', { queue, cwd: dir });
    const [second, third] = [controller.signal, undefined].map((signal) =>
      wrapr('cat(file.exists("go"))', { queue, cwd: dir, signal }),
    );
    await expect(wrapr("1", { queue })).rejects.toMatchObject({ code: "QUEUE_FULL" });
    expect([queue.running, queue.waiting]).toEqual([1, 2]);
    controller.abort();
    await expect(second).rejects.toMatchObject({ code: "ABORTED" });
    write("go", "");
    expect([(await first).success, (await third).stdout, queue.running]).toEqual([true, "TRUE", 0]);
  });

  test("gives its outputs to streams and as Buffers, only if it succeeds", async () => {
    const code =
      'write_output(read_counts()); write_metadata(read_metadata()); write_params(list(n = 1)); if (params$fail) stop("no")';
    const start = (to, fail) =>
      wrapr(code, {
        counts: bytes(COUNTS),
        metadata: new File([SHEET], "s.csv"),
        params: { fail },
        outputFn: to,
        metadataOutFn: { name: "m.tsv" },
      });
    const stream = new PassThrough();
    await expect(start(stream, true)).rejects.toThrow("no");
    expect([stream.readableLength, stream.writableEnded]).toEqual([0, false]);
    const run = await start(stream, false);
    expect([await textOf(stream), run.buffers]).toEqual([
      COUNTS,
      { "m.tsv": bytes("sample\tcondition\na\tcontrol\nb\ttreated\n") },
    ]);
    expect(run.notices).toEqual([expect.stringMatching(/^[^/]*s\.csv[^/]*$/)]);
    await expect(start(new PassThrough().destroy(), false)).rejects.toMatchObject({ code: "OUTPUT" });
  });

  test("gets a Table and a Matrix in its params as they are", async () => {
    const X = Matrix.fromRows(
      [
        [1, 2, Infinity],
        [4, null, 6],
      ],
      [["a", "b"], null],
    );
    const t = Table.fromColumns(
      { n: Int32Array.of(1, 2), f: ["y", "x"] },
      { rowNames: ["g1", "g2"], levels: { f: ["y", "x"] } },
    );
    const code = `#' @param by number = 1
      X <- matrix(c(1, 4, 2, NA, Inf, 6), 2, dimnames = list(c("a", "b"), NULL))
      t <- data.frame(n = 1:2, f = factor(c("y", "x"), c("y", "x")), row.names = c("g1", "g2"))\n`;
    expect(
      (await wrapr(`${code}cat(identical(params, list(by = 1, X = X, t = t)))`, { params: { X, t } })).stdout,
    ).toBe("TRUE");
    const nested = `${code.slice(code.indexOf("\n"))}stopifnot(identical(params, list(all = list(X, X), in_one = list(t = t, v = 1:2))))`;
    const params = { all: [X, X], in_one: { t, v: [1, 2] } };
    expect((await wrapr(nested, { params })).success).toBe(true);
    const batch = await runBatch(space.write("nested.R", nested), {
      counts: [space.path("c.csv")],
      outDir: space.path("out"),
      params,
    });
    expect(batch.jobs[0]).toMatchObject({ status: "ok", error: null });
  });

  test("can keep the first column that it prints as data", async () => {
    const { output } = await wrapr("write.csv(data.frame(x = c(1.5, 1.5), y = 1:2), row.names = FALSE)", {
      captureTable: { rowNames: false },
    });
    expect(output.toRecords()).toEqual([
      { x: 1.5, y: 1 },
      { x: 1.5, y: 2 },
    ]);
  });

  test("says when paramsOut has lost an order", async () => {
    expect((await wrapr("write_params(c(`7157` = 1, `672` = 2))")).notices).toEqual([
      expect.stringContaining("lost the order"),
    ]);
  });

  test("tells its progress and its notices while it runs", async () => {
    const { dir, write } = workspace();
    const heard = [];
    const code = `until <- function(name) while (!file.exists(name)) Sys.sleep(0.01)
      write_notice("early"); until("1"); write_progress(1, text = "é"); until("2"); for (i in 1:1e4) write_progress(i, 1e4)`;
    const hear = (news) => write(String(heard.push(news)), "");
    const run = await wrapr(code, { cwd: dir, onNotice: hear, onProgress: hear });
    expect([heard[0], heard[1], heard.at(-1)]).toEqual([
      "early",
      { done: 1, total: null, text: "é" },
      { done: 1e4, total: 1e4, text: "" },
    ]);
    expect([heard.length < 1000, run.notices]).toEqual([true, ["early"]]);
    await expect(wrapr('write_progress("half")')).rejects.toThrow("each as one number");
  });

  test("can be a dry one", async () => {
    const text = await new WrapR("pseudocount", {
      counts: new File([COUNTS], "up.csv"),
      outputFn: space.path("dry.csv"),
    }).dryRun();
    expect([/counts\.fn: +up\.csv \(table\), 2 x 2/.test(text), space.has("dry.csv")]).toEqual([true, false]);
  });

  test("can be of a script and an environment that the program has set up", async () => {
    useOwn("WRAPR_HOME", space.path("home"));
    writePackage(space, "tiny");
    const made = await space.sh(
      "mkdir -p repo/src/contrib && cd repo/src/contrib && R CMD build ../../../source/tiny && Rscript -e 'tools::write_PACKAGES()'",
    );
    expect(made.exitCode).toBe(0);
    let printed = "";
    const repos = [pathToFileURL(space.path("repo")).href];
    const built = await environments.create({
      name: "own",
      require: "tiny",
      repos,
      onOutput: (text) => (printed += text),
    });
    expect([environments.list(), printed]).toEqual([[built], expect.stringContaining("tiny")]);
    registry.add("greet", space.write("greet.R", "cat(tiny::hello())"), { envName: "own" });
    expect((await new WrapR("greet").execute()).stdout).toBe("hello from tiny");
    expect(registry.list().registered.map(({ name }) => name)).toEqual(["greet"]);
    registry.remove("greet");
    environments.remove("own");
    expect([registry.list().registered, environments.list()]).toEqual([[], []]);
  });
});

needing("R tmux", "on a terminal", () => {
  test("a run shows its progress and its time, and leaves no trace of them", async () => {
    const { sh, write, dir } = workspace({
      "s.R": `until <- function(name) while (!file.exists(name)) Sys.sleep(0.01)
        until("1"); write_progress(3, 4, "fitting"); until("2"); cat("go on? "); until("3"); cat("yes\\n")`,
    });
    const tmux = `tmux -S ${dir}/socket`;
    onTestFinished(() => sh(`${tmux} kill-server`));
    await sh(`${tmux} new-session -d -x 80 -y 10 '"${process.execPath}" "$WRAPR" run s.R; echo over; sleep 100'`);
    const screen = async () => (await sh(`${tmux} capture-pane -p`)).stdout.trim();
    await eventually(screen).toMatch(/^0:\d\d s\.R$/);
    write("1", "");
    await eventually(screen).toMatch(/^\[#{15}-{5}\] 0:\d\d 3\/4 s\.R: fitting$/);
    write("2", "");
    await eventually(screen).toBe("go on?");
    await sh("sleep 0.6; touch 3");
    await eventually(screen).toBe("go on? yes\nover");
  });
});
