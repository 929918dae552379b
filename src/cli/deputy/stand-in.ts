import { EventEmitter } from "node:events";
import type { Socket } from "node:net";
import { CHANNEL, sendFrame } from "../../warm/socket.js";
import type { Errand, StreamName } from "./protocol.js";

/** Gives this process the working directory, variables and mask of the command that it stands in for. */
export function adoptSurroundings({ cwd, env, umask }: Pick<Errand, "cwd" | "env" | "umask">): void {
  process.chdir(cwd);
  process.umask(umask);
  for (const name of Object.keys(process.env)) if (!Object.hasOwn(env, name)) delete process.env[name];
  for (const [name, value] of Object.entries(env)) if (process.env[name] !== value) process.env[name] = value;
}

/** Takes the place of process.stdout or process.stderr. A write is done once the command has made it. */
export class RelayedStream extends EventEmitter {
  readonly isTTY: boolean;
  readonly columns?: number;
  readonly #socket: Socket;
  readonly #channel: number;
  readonly #unanswered: (((error?: Error) => void) | undefined)[] = [];

  constructor(socket: Socket, name: StreamName, { terminals }: Errand) {
    super();
    [this.#socket, this.#channel] = [socket, CHANNEL[name]];
    [this.isTTY, this.columns] = [terminals[name] !== undefined, terminals[name]];
    Object.defineProperty(process, name, { value: this, configurable: true });
  }

  write(chunk: string | Buffer, done?: (error?: Error) => void): boolean {
    this.#unanswered.push(done);
    return sendFrame(this.#socket, this.#channel, typeof chunk === "string" ? Buffer.from(chunk) : chunk);
  }

  answer(error?: { code?: string; message: string }): void {
    this.#unanswered.shift()?.(error && Object.assign(new Error(error.message), error));
  }
}
