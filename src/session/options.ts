import type { EnvironmentOptions } from "../environment/resolve.js";
import type { ValueOptions } from "../values/from-r.js";

/** What R said during one call. Each is called before the call's promise settles. */
export interface OutputOptions {
  onStdout?: (text: string) => void;
  onStderr?: (text: string) => void;
  onWarning?: (warning: string) => void;
  onMessage?: (message: string) => void;
}

export const CALL_OPTIONS = "scalars typed onStdout onStderr onWarning onMessage timeoutMs signal seed";

export interface CallOptions extends ValueOptions, OutputOptions {
  /** Counted from when R starts on the call. */
  timeoutMs?: number;
  signal?: AbortSignal;
  seed?: number;
}

/** The call options among these are the defaults of each call, but `seed` is set once and `signal` closes the session. */
export interface SessionOptions extends EnvironmentOptions, CallOptions {
  /** Files whose functions can be called, each loaded into an environment of its own. */
  scripts?: readonly string[];
  /** Packages to attach. */
  packages?: readonly string[];
  onNotice?: (notice: string) => void;
}
