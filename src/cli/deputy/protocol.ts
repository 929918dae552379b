import { sendMessage } from "../../warm/socket.js";

export type StreamName = "stdout" | "stderr";

/** A command line, and all that it takes from the process that was given it. */
export interface Errand {
  words: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  umask: number;
  /** The width of each stream that is a terminal. */
  terminals: Partial<Record<StreamName, number>>;
}

/** The command sends its errand only once the deputy is ready, so that one who has stopped waiting may run it. */
export type ToDeputy =
  | ({ type: "errand" } & Errand)
  | { type: "signal"; name: NodeJS.Signals }
  /** One for each frame of a stream. */
  | { type: "written"; stream: StreamName; error?: { code?: string; message: string } };

export type FromDeputy = { type: "ready" | "declined" | "taken" } | { type: "exit"; code: number };

export const send = sendMessage<ToDeputy | FromDeputy>;
