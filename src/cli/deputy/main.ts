// The deputy's program: node warm-deputy <socket>. It is the command `run` kept loaded, and serves one caller at a time.
import { rmSync } from "node:fs";
import { createServer, Socket } from "node:net";
import { basename, dirname } from "node:path";
import { currentUmask } from "../../engine/machine.js";
import { hasLeftScratch, sweepAnew } from "../../engine/scratch.js";
import { readFrames } from "../../warm/socket.js";
import { main as run } from "../commands/run.js";
import { tellFailure } from "../failure.js";
import { type Invocation, parseCommand } from "../parse.js";
import { SIGNALS, wasCutShort } from "../stopping.js";
import { COMMANDS } from "../usage.js";
import { type Errand, send, type ToDeputy } from "./protocol.js";
import { adoptSurroundings, RelayedStream } from "./stand-in.js";
import { isSuitable } from "./suitable.js";

/** Past one of these it ends, and the server starts another. A caller's limit on processor time is meant for one run. */
const MOST = { seconds: 15, bytes: 300e6 };
const FAREWELL_MS = 5000;

const [path] = process.argv.slice(2);
const home = { cwd: dirname(path), env: { ...process.env }, umask: currentUmask() };
let caller: Socket | undefined;
let isLeaving = false;
// While it is busy nobody listens, so that other commands need not wait to learn that.
const listener = createServer(welcome).on("error", () => process.exit());

process.on("exit", () => listener.close());
// The server holds the other end. Standard input stays empty, since an R that has to run cold inherits it.
new Socket({ fd: 3 })
  .on("error", () => {})
  .on("close", leaveWhenIdle)
  .resume();
listen();

function listen(): void {
  adoptSurroundings(home);
  rmSync(path, { force: true });
  caller = undefined;
  // Relative to the working directory, since a socket's path must be short.
  listener.listen({ path: basename(path) });
}

function leaveWhenIdle(): void {
  isLeaving = true;
  if (!caller) process.exit();
}

function welcome(socket: Socket): void {
  socket.on("error", () => {});
  if (caller) return void socket.destroy();
  caller = socket;
  listener.close();
  let streams: Record<string, RelayedStream> | undefined;
  // A command that is killed takes its run with it, and the watchdog tidies up.
  socket.on("close", () => caller === socket && (streams || isSpent() ? process.exit() : listen()));
  readFrames(socket, (_, bytes) => {
    if (caller !== socket) return;
    const message: ToDeputy = JSON.parse(bytes.toString());
    if (message.type === "signal") process.emit(message.name, message.name);
    else if (message.type === "written") streams?.[message.stream].answer(message.error);
    else {
      const invocation = accept(message);
      if (!invocation) return dismiss(socket, undefined);
      streams = {
        stdout: new RelayedStream(socket, "stdout", message),
        stderr: new RelayedStream(socket, "stderr", message),
      };
      send(socket, { type: "taken" });
      void perform(socket, invocation);
    }
  });
  send(socket, { type: "ready" });
}

/** What is wrong with a command line is for its own process to tell. */
function accept(errand: Errand): Invocation | undefined {
  try {
    adoptSurroundings(errand);
    const invocation = parseCommand("run", COMMANDS.run, errand.words.slice(1));
    return isSuitable(invocation) ? invocation : undefined;
  } catch {
    return undefined;
  }
}

async function perform(socket: Socket, invocation: Invocation): Promise<void> {
  const onFault = (error: Error): void => {
    process.stderr.write(`${error.stack}\n`);
    send(socket, { type: "exit", code: 1 });
    process.exit();
  };
  process.on("uncaughtException", onFault);
  sweepAnew();
  const code = await run(invocation).catch((error) => tellFailure(error, invocation.words));
  process.off("uncaughtException", onFault);
  for (const name of SIGNALS) process.removeAllListeners(name);
  // A run that was cut short may have left work under way.
  isLeaving ||= wasCutShort(code);
  dismiss(socket, code);
}

function dismiss(socket: Socket, code: number | undefined): void {
  send(socket, code === undefined ? { type: "declined" } : { type: "exit", code });
  socket.end(() => {
    if (caller !== socket) return;
    // A caller that wrote to a closed socket would lose what it has yet to read.
    if (isSpent()) setTimeout(() => process.exit(), FAREWELL_MS);
    else listen();
  });
}

/** The watchdog removes what a run could not, but only once this process has ended. */
function isSpent(): boolean {
  const { user, system } = process.cpuUsage();
  return (
    isLeaving || hasLeftScratch() || (user + system) / 1e6 > MOST.seconds || process.memoryUsage.rss() > MOST.bytes
  );
}
