import { existsSync } from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";
import { isatty } from "node:tty";
import { currentUmask } from "../../engine/machine.js";
import {
  CHANNEL,
  connectTo,
  deputySocketOf,
  ENDED_MIDWAY,
  readFrames,
  securePrivateFolder,
  socketFolder,
  socketName,
  wantsDeputy,
} from "../../warm/socket.js";
import { abortOnSignals } from "../stopping.js";
import { type Errand, type FromDeputy, type StreamName, send } from "./protocol.js";

/** A deputy that listens is idle, and answers at once. */
const READY_LIMIT_MS = 1000;

const used = new Set<NodeJS.WriteStream>();

/** Has the warm server's deputy run a command line, and gives its exit code. Undefined if it has not been run. */
export async function handOver(words: string[]): Promise<number | undefined> {
  if (!wantsDeputy(process.env)) return undefined;
  let socket: Socket | undefined;
  let errand: Errand;
  try {
    const folder = socketFolder(process.env);
    const path = deputySocketOf(join(folder, socketName()));
    if (!existsSync(path)) return undefined;
    securePrivateFolder(folder);
    errand = { words, cwd: process.cwd(), env: process.env, umask: currentUmask(), terminals: terminalsOfProcess() };
    socket = await connectTo(path);
  } catch {
    // The run itself meets the same trouble, and tells of it.
    return undefined;
  }
  return socket && attend(socket, errand);
}

function terminalsOfProcess(): Errand["terminals"] {
  return {
    stdout: isatty(1) ? process.stdout.columns : undefined,
    stderr: isatty(2) ? process.stderr.columns : undefined,
  };
}

function attend(socket: Socket, errand: Errand): Promise<number | undefined> {
  return new Promise((resolve) => {
    let isTaken = false;
    const patience = setTimeout(() => socket.destroy(), READY_LIMIT_MS);
    const end = (code: number | undefined): void => {
      clearTimeout(patience);
      socket.off("close", onClose).unref();
      // Tearing Node down in order takes 2 ms.
      if (code !== undefined && [...used].every((stream) => stream.writableLength === 0)) process.exit(code);
      resolve(code);
    };
    const onClose = (): void => {
      if (isTaken && !errand.words.includes("--shut-up")) streamOf("stderr").write(`wrapr: ${ENDED_MIDWAY}\n`);
      end(isTaken ? 1 : undefined);
    };
    socket.on("close", onClose);
    readFrames(socket, (channel, bytes) => {
      if (channel !== CHANNEL.message) return print(socket, channel === CHANNEL.stdout ? "stdout" : "stderr", bytes);
      const message: FromDeputy = JSON.parse(bytes.toString());
      if (message.type === "ready") {
        send(socket, { type: "errand", ...errand });
        clearTimeout(patience);
      } else if (message.type === "taken") {
        isTaken = true;
        passSignals(socket);
      } else end(message.type === "exit" ? message.code : undefined);
    });
  });
}

function print(socket: Socket, stream: StreamName, bytes: Buffer): void {
  streamOf(stream).write(bytes, (failure?: NodeJS.ErrnoException | null) => {
    const error = failure ? { code: failure.code, message: failure.message } : undefined;
    if (socket.writable) send(socket, { type: "written", stream, error });
  });
}

/** The deputy hears of a failure, and decides what it means. */
function streamOf(name: StreamName): NodeJS.WriteStream {
  if (!used.has(process[name])) used.add(process[name].on("error", () => {}));
  return process[name];
}

/** A second signal ends this process at once, and with it the deputy. */
function passSignals(socket: Socket): void {
  const { signal } = abortOnSignals();
  signal.addEventListener("abort", () => socket.writable && send(socket, { type: "signal", name: signal.reason }));
}
