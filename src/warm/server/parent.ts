import type { ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { readProc } from "../../engine/kill.js";
import type { Exit } from "../../engine/process.js";
import { removeScratch } from "../../engine/scratch.js";
import { pathInR } from "../../environment/choose-r.js";
import { decode } from "../../values/decode.js";
import { encodeWhole } from "../../values/encode.js";
import { rRecord, stringsOf } from "../../values/r-value.js";
import { CHANNEL, type ServerStatus } from "../socket.js";
import { type Family, familyOf, JobProcesses } from "./job-processes.js";
import { keyOf, type RunRequest, stampOf } from "./key.js";
import { splitMarked } from "./marked-stream.js";
import { startParent } from "./start-parent.js";

/** A job as the server sees it. */
export interface WarmJob {
  request: RunRequest;
  /** While a returned promise is pending, no more is read. */
  print(channel: number, bytes: Buffer): Promise<void> | undefined;
  finish(exit: Exit): void;
}

/** An R with packages loaded, which serves one job at a time: in a fork, or once and in itself. */
export class Parent {
  readonly key: string;
  readonly request: RunRequest;
  /** Settles when its R has ended and its folder is gone. */
  readonly ended: Promise<void>;
  state: "starting" | "idle" | "busy" | "gone" = "starting";
  forks = false;
  lastUsed = Date.now();
  #jobs = 0;
  #job?: WarmJob;
  #family?: Family;
  /** Those of the current job, or else of the last one. */
  #processes?: JobProcesses;
  /** What R printed while it started, which a cold run would print too. */
  readonly #greeting: [number, Buffer][] = [];
  readonly #heard = new Map<string, number>();
  #watched = { paths: [] as string[], stamp: "", seenAt: 0 };
  readonly #folder: string;
  readonly #child: ChildProcess;
  readonly #streams: { stdout: Readable; stderr: Readable };
  readonly #stop: () => void;
  readonly #onChange: (parent: Parent, failedToStart?: boolean) => void;

  constructor(request: RunRequest, onChange: (parent: Parent, failedToStart?: boolean) => void) {
    [this.key, this.request, this.#onChange] = [keyOf(request), request, onChange];
    const marker = `\x1e${randomUUID()}`;
    const { folder, child, done, stop, stdout, stderr } = startParent(request, marker);
    [this.#folder, this.#child, this.#stop, this.#streams] = [folder, child, stop, { stdout, stderr }];
    const closed = Promise.all([stdout, stderr].map((stream) => new Promise((resolve) => stream.on("close", resolve))));
    const drained = (): Promise<unknown> => Promise.race([closed, new Promise((resolve) => this.#whenQuiet(resolve))]);
    this.ended = done
      .catch((): Exit => ({ code: 127, signal: null }))
      .then((exit) => drained().then(() => this.#end(exit)));
    this.#child.stdin?.on("error", () => {});
    this.#listen("stdout", marker);
    this.#listen("stderr", marker);
  }

  isStale(trustMs: number): boolean {
    if (performance.now() - this.#watched.seenAt < trustMs) return false;
    this.#watched.seenAt = performance.now();
    return stampOf(this.#watched.paths) !== this.#watched.stamp;
  }

  run(job: WarmJob): void {
    [this.state, this.#job] = ["busy", job];
    this.#jobs++;
    for (const [channel, bytes] of this.#greeting) void job.print(channel, bytes);
    const { environment, folder } = job.request;
    const [was, now] = [this.request.environment.env, environment.env];
    const names = [...new Set([...Object.keys(was), ...Object.keys(now)])].filter(
      (name) => was[name] !== now[name] && name !== "TMPDIR",
    );
    const values = (env: NodeJS.ProcessEnv): { type: "character"; values: (string | null)[] } => ({
      type: "character",
      values: names.map((name) => env[name] ?? null),
    });
    const [inR, cwd] = [folder, environment.cwd].map((path) => pathInR(environment.engine, path));
    const fresh = this.#processes?.stopped ?? false;
    this.#processes = this.#family && new JobProcesses(this.#family, folder);
    this.#child.stdin?.write(
      encodeWhole(rRecord({ folder: inR, cwd, fresh, names, was: values(was), now: values(now) })),
    );
    if (!this.forks) this.#child.stdin?.end();
  }

  cancel(job: WarmJob): void {
    if (this.#job !== job) return;
    this.#processes?.stop();
    if (!this.forks || !this.#processes) this.#stop();
  }

  retire(): void {
    this.state = "gone";
    this.#stop();
  }

  describe(): ServerStatus["parents"][number] {
    const pid = this.#child.pid ?? 0;
    const [, kilobytes] = /^VmRSS:\s*(\d+)/m.exec(readProc(pid, "status")) ?? [];
    const { environment, preload: packages } = this.request;
    return {
      pid,
      r: environment.engine.path,
      packages,
      state: this.state,
      forks: this.forks,
      jobs: this.#jobs,
      memoryBytes: kilobytes ? Number(kilobytes) * 1024 : null,
    };
  }

  #listen(name: "stdout" | "stderr", marker: string): void {
    const stream = this.#streams[name];
    let started = false;
    const onText = (bytes: Buffer): void => {
      if (!started && this.#greeting.length < 1000) this.#greeting.push([CHANNEL[name], bytes]);
      const pending = this.#job?.print(CHANNEL[name], bytes);
      if (!pending) return;
      stream.pause();
      void pending.then(() => stream.resume());
    };
    splitMarked(stream, Buffer.from(marker), onText, (words) => {
      started = true;
      // An announcement counts once it has come on both streams, after all that was printed before it.
      const count = (this.#heard.get(words[0]) ?? 0) + 1;
      this.#heard.set(words[0], count % 2);
      if (count === 2) this.#onAnnouncement(words);
    });
  }

  #onAnnouncement([word, first, second]: string[]): void {
    if (word === "started" || this.state === "gone") return;
    if (word === "ready") {
      if (!this.#watchFiles()) return;
      this.forks = first === "forks";
      this.#family = familyOf(Number(second), this.#child.pid ?? 0);
    } else this.#finishJob(exitFrom(Number(first)));
    [this.state, this.lastUsed] = ["idle", Date.now()];
    this.#onChange(this);
  }

  /** On a full disk R cannot hand over the list, and then counts as having failed to start. */
  #watchFiles(): boolean {
    try {
      const listed = stringsOf(decode(readFileSync(join(this.#folder, "watched.bin"))));
      const paths = [this.request.environment.engine.path, ...listed];
      this.#watched = { paths, stamp: stampOf(paths), seenAt: performance.now() };
      return true;
    } catch {
      this.#stop();
      return false;
    }
  }

  #finishJob(exit: Exit): void {
    const job = this.#job;
    this.#job = undefined;
    if (!job) return;
    this.#processes?.end(exit.signal !== null);
    job.finish(exit);
  }

  /** A daemon that a script started may hold the pipes open for good. */
  #whenQuiet(callback: (value: unknown) => void): void {
    const paused = (): boolean => Object.values(this.#streams).some((stream) => !stream.destroyed && stream.isPaused());
    setTimeout(() => (paused() ? this.#whenQuiet(callback) : setTimeout(callback, 200).unref()), 300).unref();
  }

  #end(exit: Exit): void {
    const failedToStart = this.state === "starting";
    this.state = "gone";
    this.#finishJob(exit);
    for (const stream of [this.#child.stdin, ...Object.values(this.#streams)]) stream?.destroy();
    removeScratch(this.#folder);
    this.#onChange(this, failedToStart);
  }
}

/** Reads a status as waitpid() gives it. */
function exitFrom(status: number): Exit {
  const signal = Object.entries(constants.signals).find(([, number]) => number === (status & 127))?.[0];
  return signal ? { code: null, signal: signal as NodeJS.Signals } : { code: (status >> 8) & 255, signal: null };
}
