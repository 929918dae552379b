import { join } from "node:path";
import { EventTail, LOOK_MS, progressFrom } from "../../engine/event-tail.js";
import { stringsOf } from "../../values/r-value.js";
import type { OutputOptions } from "../options.js";
import type { Printed, PrintedFiles } from "./printed.js";

/** A quarter of V8's longest string, so that more can be joined to it. */
const MOST_KEPT = 1 << 27;

/** All that R has said during a call. */
export interface Said extends Printed {
  warnings: string[];
  messages: string[];
}

export function isLive({ onStdout, onStderr, onMessage, onProgress }: OutputOptions): boolean {
  return Boolean(onStdout ?? onStderr ?? onMessage ?? onProgress);
}

export function openLiveEvents(folder: string): EventTail {
  return new EventTail(join(folder, "live.bin"));
}

/** Hands what R says during one call to the caller's callbacks, and keeps it for an error's result. */
export class Hearing {
  /** What a callback has thrown. It is the call's error, and ends the callbacks. */
  readonly thrown: unknown[] = [];
  readonly #options: OutputOptions;
  readonly #said: Said = { stdout: "", stderr: "", warnings: [], messages: [] };
  #events?: EventTail;
  #timer?: NodeJS.Timeout;

  constructor(options: OutputOptions) {
    this.#options = options;
  }

  get isLive(): boolean {
    return isLive(this.#options);
  }

  /** From now until `finish`, all that R says is this call's. */
  follow(printed: PrintedFiles, events: EventTail): void {
    this.#events = events;
    this.#timer = setInterval(() => this.#hear(printed.take(undefined, true)), LOOK_MS).unref();
  }

  /** Takes the rest, and gives the whole. */
  finish(rest: Partial<Said>): Said {
    clearInterval(this.#timer);
    this.#hear(rest);
    return this.#said;
  }

  #hear({ stdout = "", stderr = "", messages = [], warnings = [] }: Partial<Said>): void {
    const { onStdout, onStderr, onMessage, onWarning, onProgress } = this.#options;
    const said = this.#said;
    const hearMessage = (text: string): void => {
      said.messages.push(text);
      this.#call(onMessage, text.replace(/\n$/, ""));
    };
    said.stdout = (said.stdout + stdout).slice(-MOST_KEPT);
    said.stderr = (said.stderr + stderr).slice(-MOST_KEPT);
    said.warnings.push(...warnings);
    if (stdout) this.#call(onStdout, stdout);
    if (stderr) this.#call(onStderr, stderr);
    for (const { message, progress } of this.#takeEvents()) {
      if (message) hearMessage(stringsOf(message)[0]);
      if (progress) this.#call(onProgress, progressFrom(progress));
    }
    for (const message of messages) hearMessage(message);
    for (const warning of warnings) this.#call(onWarning, warning);
  }

  #takeEvents(): ReturnType<EventTail["take"]> {
    try {
      return this.#events?.take() ?? [];
    } catch {
      // On a full disk an event may be damaged, which must not cost the call its result.
      return [];
    }
  }

  #call<T>(callback: ((news: T) => void) | undefined, news: T): void {
    try {
      if (this.thrown.length === 0) callback?.(news);
    } catch (error) {
      this.thrown.push(error);
    }
  }
}
