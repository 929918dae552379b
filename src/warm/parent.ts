import type { ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pathInR } from "../engine/engine.js";
import { bridgeCommand, writeBoot } from "../engine/environment.js";
import { findOffspring, readProc, sendSignal } from "../engine/kill.js";
import { type Exit, startWithOutput } from "../engine/process.js";
import { createTempFolder, removeScratch } from "../engine/scratch.js";
import { CHANNEL, type ServerStatus, WARM_TICKET } from "../engine/warm-socket.js";
import { decode } from "../values/decode.js";
import { encodeWhole } from "../values/encode.js";
import { rRecord, stringsOf } from "../values/r-value.js";
import { keyOf, type RunRequest, stampOf } from "./key.js";
import { splitMarked } from "./marked-stream.js";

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
  state: "starting" | "idle" | "busy" | "gone" = "starting";
  forks = false;
  lastUsed = Date.now();
  #jobs = 0;
  #job?: WarmJob;
  #killer?: NodeJS.Timeout;
  /** What R printed while it started, which a cold run would print too. */
  readonly #greeting: [number, Buffer][] = [];
  readonly #heard = new Map<string, number>();
  #watched = { paths: [] as string[], stamp: "" };
  readonly #folder: string;
  readonly #child: ChildProcess;
  readonly #streams: { stdout: Readable; stderr: Readable };
  readonly #stop: () => void;
  readonly #onChange: (parent: Parent, failedToStart?: boolean) => void;

  constructor(request: RunRequest, onChange: (parent: Parent, failedToStart?: boolean) => void) {
    const { environment, preload, opening, umask } = request;
    [this.key, this.request, this.#onChange] = [keyOf(request), request, onChange];
    this.#folder = createTempFolder();
    const marker = `\x1e${randomUUID()}`;
    const mayFork =
      process.platform === "linux" && environment.engine.kind === "system" && environment.env.WRAPR_WARM_FORK !== "0";
    writeBoot(environment, this.#folder, {
      mode: "parent",
      ticket: WARM_TICKET,
      marker,
      preload,
      opening,
      may_fork: mayFork,
    });
    const own = process.umask(umask);
    try {
      const { child, done, stop, stdout, stderr } = startWithOutput(
        bridgeCommand(environment, this.#folder),
        this.#folder,
        "pipe",
      );
      [this.#child, this.#stop, this.#streams] = [child, stop, { stdout, stderr }];
      const closed = Promise.all(
        [stdout, stderr].map((stream) => new Promise((resolve) => stream.on("close", resolve))),
      );
      const drained = (): Promise<unknown> =>
        Promise.race([closed, new Promise((resolve) => this.#whenQuiet(resolve))]);
      void done.catch((): Exit => ({ code: 127, signal: null })).then((exit) => drained().then(() => this.#end(exit)));
    } finally {
      process.umask(own);
    }
    this.#child.stdin?.on("error", () => {});
    this.#listen("stdout", marker);
    this.#listen("stderr", marker);
  }

  get isStale(): boolean {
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
    this.#child.stdin?.write(encodeWhole(rRecord({ folder: inR, cwd, names, was: values(was), now: values(now) })));
    if (!this.forks) this.#child.stdin?.end();
  }

  /** Ends the job. The fork may not exist yet, so this is repeated until its end is heard of. */
  cancel(job: WarmJob): void {
    if (this.#job !== job || this.#killer) return;
    this.#killer = setInterval(() => this.#killJob(job), 50);
    this.#killJob(job);
    if (!this.forks) this.#stop();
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
      const paths = [
        this.request.environment.engine.path,
        ...stringsOf(decode(readFileSync(join(this.#folder, "watched.bin")))),
      ];
      this.#watched = { paths, stamp: stampOf(paths) };
      this.forks = first === "forks";
    } else this.#finishJob(exitFrom(Number(second)), Number(first));
    [this.state, this.lastUsed] = ["idle", Date.now()];
    this.#onChange(this);
  }

  /** A parent leads its session and serves one job, so all else in that session is the job's. */
  #killJob({ request }: WarmJob, since = 0): void {
    const own = this.#child.pid;
    for (const pid of findOffspring(({ session }) => session === own, request.folder, since))
      if (pid !== own) sendSignal(pid, "SIGKILL");
  }

  #finishJob(exit: Exit, fork: number): void {
    const job = this.#job;
    clearInterval(this.#killer);
    [this.#job, this.#killer] = [undefined, undefined];
    if (!job) return;
    this.#killJob(job, fork);
    job.finish(exit);
  }

  /** A daemon that a script started may hold the pipes open for good. */
  #whenQuiet(callback: (value: unknown) => void): void {
    const paused = (): boolean => Object.values(this.#streams).some((stream) => !stream.destroyed && stream.isPaused());
    setTimeout(() => (paused() ? this.#whenQuiet(callback) : setTimeout(callback, 200)), 300);
  }

  #end(exit: Exit): void {
    const failedToStart = this.state === "starting";
    this.state = "gone";
    this.#finishJob(exit, 0);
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
