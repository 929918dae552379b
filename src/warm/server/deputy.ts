import { type ChildProcess, spawn } from "node:child_process";
import { residentBytes } from "../../engine/kill.js";
import { packageFile } from "../../files.js";
import { deputySocketOf, type ServerStatus } from "../socket.js";

/** The server's hold on the process that runs `wrapr run` for its callers. That ends when its descriptor 3 is closed. */
export class Deputy {
  readonly #path: string;
  #child?: ChildProcess;
  #jobs = 0;
  #isDismissed = false;

  constructor(serverSocket: string) {
    this.#path = deputySocketOf(serverSocket);
  }

  /** Told of each run that the command of this id has ended. Starts a deputy for the next, if there is none. */
  note(command: number): void {
    if (command === this.#child?.pid) this.#jobs++;
    if (this.#child || this.#isDismissed) return;
    const forget = (): void => {
      [this.#child, this.#jobs] = [undefined, 0];
    };
    this.#child = spawn(process.execPath, [packageFile("dist", "warm-deputy.cjs"), this.#path], {
      stdio: ["ignore", "ignore", "ignore", "pipe"],
    });
    this.#child.on("error", forget).on("exit", forget);
  }

  /** It finishes the run that it is at. */
  dismiss(): void {
    this.#isDismissed = true;
    this.#child?.stdio[3]?.destroy();
  }

  describe(): ServerStatus["deputy"] {
    const pid = this.#child?.pid;
    return pid === undefined ? undefined : { pid, jobs: this.#jobs, memoryBytes: residentBytes(pid) };
  }
}
