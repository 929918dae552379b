// A service that analyses uploads: node service.ts [port]. Node before 22.18 needs it compiled first.
//   curl -F counts=@counts.tsv -F samples=@samples.csv 'localhost:8080/analysis?design=~condition'
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { InputError, RExecutionError, RPool, RunQueue, readInputs, WrapR, WraprError } from "wrapr-node";

const MOST_BYTES = 100e6;
const STATUS: Record<string, number> = { QUEUE_FULL: 503, R_TIMEOUT: 504 };

// Whole analyses each get an R of their own. Short calls share two that stay.
const queue = new RunQueue({ size: 2, maxQueue: 20 });
const pool = await RPool.start({ size: 2, maxQueue: 100, maxCalls: 1000, maxMemoryBytes: 1e9, timeoutMs: 10_000 });

async function readUploads(request: IncomingMessage): Promise<{ counts: File; metadata: File }> {
  if (!(Number(request.headers["content-length"]) <= MOST_BYTES))
    throw new InputError("send at most 100 MB, with its length");
  const headers = { "content-type": request.headers["content-type"] ?? "" };
  const form = await new Response(ReadableStream.from(request), { headers }).formData().catch(() => new FormData());
  const [counts, metadata] = [form.get("counts"), form.get("samples")];
  if (counts instanceof File && metadata instanceof File) return { counts, metadata };
  throw new InputError("send the files counts and samples as a form");
}

async function answer(request: IncomingMessage, response: ServerResponse, signal: AbortSignal): Promise<unknown> {
  const { pathname, searchParams } = new URL(request.url ?? "/", "http://localhost");
  if (pathname === "/status")
    return response.end(JSON.stringify({ runs: queue.running + queue.waiting, ...pool.status() }));
  if (pathname === "/analysis") {
    // Only these are the caller's to choose: a param of the type file would let it name the server's.
    const params = { design: searchParams.get("design"), contrast: searchParams.get("contrast")?.split(",") };
    const options = { params, outputFn: { name: "result.csv", to: response }, queue, timeoutMs: 600_000, signal };
    return new WrapR("edger", { ...(await readUploads(request)), ...options }).execute();
  }
  if (pathname !== "/sizes.png") return response.writeHead(404).end();
  const { counts, metadata } = await readInputs({ ...(await readUploads(request)), signal, onNotice: console.log });
  const code = "boxplot(colSums(counts) ~ samples$condition)";
  const [plot] = await pool.plot(code, { variables: { counts, samples: metadata }, signal });
  return response.writeHead(200, { "content-type": "image/png" }).end(plot.data);
}

const server = createServer((request, response) => {
  const gone = new AbortController();
  response.on("close", () => response.writableFinished || gone.abort());
  answer(request, response, gone.signal).catch((error: unknown) => {
    if (!(error instanceof WraprError)) console.error(error);
    if (response.headersSent) return response.destroy();
    if (error instanceof InputError) return response.writeHead(400).end(error.message);
    if (error instanceof RExecutionError) return response.writeHead(422).end(error.rMessage);
    return response.writeHead((error instanceof WraprError && STATUS[error.code]) || 500).end();
  });
});
server.listen(Number(process.argv[2] ?? 8080), "127.0.0.1", () => console.log(JSON.stringify(server.address())));
process.once("SIGTERM", () => server.close(() => pool.close()));
