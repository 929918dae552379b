import type { Writable } from "node:stream";
import type { Progress } from "../engine/event-tail.js";
import type { Sink } from "../engine/process.js";
import type { Notify } from "../errors.js";
import { shellLine } from "../text.js";
import type { Invocation } from "./parse.js";

/** A run shows its elapsed time after this long. */
const TIMER_DELAY_SECONDS = 2;

/** Gives a stream to write to in place of the process's own. */
type StreamOpener = (name: "stdout" | "stderr") => Writable | undefined;

/** Writes wrapr's own messages to standard error, at the verbosity that the flags set. */
export class Terminal {
  readonly #level: number;
  readonly #open?: StreamOpener;
  #drawnAt = Date.now();
  #drawn = false;
  /** The script's last line is unfinished, as with a prompt, and a progress bar would erase it. */
  #midLine = false;
  #reported?: Partial<Progress>;

  constructor({ verbose, quiet, shutUp }: Invocation["general"], open?: StreamOpener) {
    this.#open = open;
    this.#level = shutUp ? 0 : quiet ? 1 : verbose ? 3 : 2;
  }

  readonly notify: Notify = (text, level) =>
    this.#log(level === "warning" ? 1 : 2, level === "warning" ? `warning: ${text}` : text);

  error(text: string): void {
    this.#log(1, text);
  }

  detail(text: string): void {
    this.#log(3, text);
  }

  /** Redraws the progress bar. It shows only on a terminal, and only after a short delay. */
  progress(label: string, fraction: number | undefined, detail: string): void {
    if (Date.now() - this.#drawnAt < (this.#drawn ? 100 : 300) || this.#midLine || !this.#showsBars) return;
    const filled = Math.round(Math.min(1, fraction ?? 0) * 20);
    const line = `${fraction === undefined ? "" : `[${"#".repeat(filled).padEnd(20, "-")}] `}${detail} ${label}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    [this.#drawnAt, this.#drawn] = [Date.now(), true];
  }

  readonly onProgress = (progress: Partial<Progress>): void => {
    this.#reported = progress;
  };

  /** Shows the elapsed time and the progress that R reports, until `done` settles. */
  trackProgress(label: string, done: Promise<unknown>): void {
    const started = Date.now();
    const draw = (): void => {
      const seconds = Math.floor((Date.now() - started) / 1000);
      if (seconds < TIMER_DELAY_SECONDS && !this.#reported) return;
      const { done: count, total, text = "" } = this.#reported ?? {};
      const parts = [
        `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`,
        total ? `${count}/${total}` : count,
      ];
      const name = [label, text]
        .filter(Boolean)
        .join(": ")
        .replace(/\p{Cc}/gu, " ");
      this.progress(name, total ? Math.max(0, (count ?? 0) / total) : undefined, parts.join(" ").trim());
    };
    const timer = setInterval(draw, 200).unref();
    const stop = (): void => {
      clearInterval(timer);
      this.clear();
    };
    done.then(stop, stop);
  }

  get #showsBars(): boolean {
    return this.#level >= 2 && process.stderr.isTTY === true;
  }

  readonly onRead = (file: string, done: number, total: number, unit?: "files" | "entries"): void => {
    if (done === total) this.clear();
    else
      this.progress(
        `reading ${file}`,
        total > 0 ? done / total : undefined,
        unit ? `${done}/${total} ${unit}` : `${Math.round(done / 1e6)} MB`,
      );
  };

  clear(): void {
    if (this.#drawn) process.stderr.write("\r\x1b[K");
    this.#drawn = false;
  }

  /** Forwards bytes with backpressure. Once the reader has gone, it drops them and calls `onClosed`. */
  sink(name: "stdout" | "stderr", onClosed?: () => void): Sink {
    let closed = false;
    return (chunk) => {
      if (closed) return undefined;
      this.clear();
      if (chunk.length > 0 && standardStream(name, this.#open).isTTY) this.#midLine = chunk.at(-1) !== 10;
      return new Promise((done) => {
        standardStream(name, this.#open).write(chunk, (error) => {
          if (error && !closed) onClosed?.();
          closed ||= Boolean(error);
          done();
        });
      });
    };
  }

  #log(level: number, text: string): void {
    if (this.#level < level) return;
    this.clear();
    standardStream("stderr", this.#open).write(`wrapr: ${text}\n`);
  }
}

/** Ignores write errors, so that a closed pipe, as with `| head`, does not crash the process. */
function standardStream(name: "stdout" | "stderr", open?: StreamOpener): Writable & { isTTY?: boolean } {
  const stream = open?.(name) ?? process[name];
  return stream.listenerCount("error") > 0 ? stream : stream.on("error", () => {});
}

export function print(text: string | string[]): void {
  standardStream("stdout").write(Array.isArray(text) ? text.map((line) => `${line}\n`).join("") : text);
}

export function printJson(value: unknown): void {
  print([JSON.stringify(value, null, 2)]);
}

/** The shell command that repeats this one. */
export function commandLine({ args }: Invocation): string {
  return `${shellLine(["cd", process.cwd()])}\n${shellLine(["wrapr", ...args])}`;
}
