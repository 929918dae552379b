import { spawnSync } from "node:child_process";
import { closeSync, constants, openSync, rmSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";
import { socketsMayAdopt } from "../files.js";
import { takeTurnAlone } from "../threads/turns.js";
import { createTempFolder, removeScratch } from "./scratch.js";

/** Makes FIFOs that only the user can open. Returns what went wrong, if anything did. */
export function makeFifos(paths: string[]): string | undefined {
  const env = { PATH: `/usr/bin:/bin:${process.env.PATH}` };
  const { status, error, stderr } = spawnSync("mkfifo", ["-m", "600", ...paths], {
    env,
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
  });
  return status === 0 ? undefined : (error?.message ?? stderr.trim());
}

interface Ends {
  readers: number[];
  writers: number[];
}

/** Made ahead, and how many starts count on one of them. */
const spare: Ends[] = [];
let promised = 0;

/**
 * Real pipes for a child's two streams, or undefined where there are none to be had. Node's own are sockets, which a
 * script cannot open as /dev/stdout or /dev/stderr. `release` closes this process's copies of the writing ends.
 */
export function openOutputPipes(folder: string): { readers: Socket[]; writers: number[]; release(): void } | undefined {
  const ends = spare.pop() ?? openEnds(folder);
  return (
    ends && {
      readers: ends.readers.map((fd) => new Socket({ fd, writable: false })),
      writers: ends.writers,
      release: () => ends.writers.map((fd) => closeSync(fd)),
    }
  );
}

/** As takeTurnAlone, before a start with such pipes. Making them starts a process too, so that gets a turn before. */
export async function takeTurnsWithPipes(): Promise<void> {
  await takeTurnAlone();
  if (!hasPipes() || spare.length > promised) return;
  let folder: string | undefined;
  try {
    folder = createTempFolder();
    const ends = openEnds(folder);
    if (ends) spare.push(ends);
  } catch {
    // The start meets the same trouble, and tells of it.
  }
  if (folder) removeScratch(folder);
  promised++;
  await takeTurnAlone();
  promised--;
}

function hasPipes(): boolean {
  return process.platform === "linux" && socketsMayAdopt();
}

function openEnds(folder: string): Ends | undefined {
  const paths = ["stdout.pipe", "stderr.pipe"].map((name) => join(folder, name));
  if (!hasPipes() || makeFifos(paths) !== undefined) return undefined;
  const readers = paths.map((path) => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
  const writers = paths.map((path) => openSync(path, constants.O_WRONLY));
  for (const path of paths) rmSync(path);
  return { readers, writers };
}
