import type { Progress } from "../engine/event-tail.js";
import type { RunningProcess, Sink } from "../engine/process.js";
import type { ProcessEnvironment } from "../environment/process-environment.js";
import type { Environment } from "../environment/resolve.js";
import type { Notify } from "../errors.js";
import type { NamedFile } from "../options/named-files.js";
import type { ValuesOf } from "../options/option.js";
import type { RUN } from "../options/table.js";
import type { Inputs } from "../read/inputs.js";
import type { ReadContext } from "../read/options.js";
import type { Header } from "../script/header.js";
import type { Json } from "../script/json.js";
import type { RegisteredOptions } from "../script/registry.js";
import type { Script } from "../script/script.js";
import type { WarmSource } from "../warm/client/user-server.js";

/** A run's options, from Node or from flags. */
export interface RunOptions extends ValuesOf<typeof RUN> {}

/** A file, a registered or ready script's name, or code. */
export type ScriptSource = ({ given: string } | { code: string }) & {
  /** The file's text as it was when a batch was planned. */
  text?: string;
  /** Declarations that add to the script's own header. */
  header?: Pick<Header, "params" | "requires">;
};

/** What Rscript would be given, for a script that runs as it stands. Nothing is staged for it, and nothing put into R. */
export interface Exec {
  rOptions: readonly string[];
  /** The code of each -e, in place of a file. */
  expressions?: readonly string[];
  args: readonly string[];
  /** All of its standard input. */
  stdin?: string | Uint8Array;
  /** The result needs no copy of what it prints, so R may have this process's own streams. */
  direct?: boolean;
}

/** The part of a plan that the jobs of a batch have in common. */
export interface SharedPlan {
  script: Script;
  registered?: RegisteredOptions;
  /** The R code, and for a translated script the source line of each of its lines. */
  code: { text: string; lines?: number[] };
  environment: Environment | ProcessEnvironment;
}

/** What a study tells each of its steps. It is plain data, since Slurm's tasks read it from a file. */
export interface StudyContext extends Pick<Inputs, "lengthsOrigin" | "summed"> {
  /** In place of the param `contrasts`. `place` stands before an error about one. */
  comparisons?: { name?: string; contrast: string[]; at: string[]; across: string[]; place?: string }[];
  /** fit_each() leaves its results beside the output, for the steps that test sets and draw figures. */
  savesFits?: boolean;
  /** What the sets of a file are called, where it holds those of an ontology. */
  setSources?: Record<string, string>;
  /** The files of the earlier tables, by their names for read_results(). */
  tables?: Record<string, string>;
}

/** What the command, the library, batches and studies all pass to runJob(). */
export interface Job {
  script: ScriptSource;
  options: RunOptions;
  exec?: Exec;
  study?: StudyContext;
  /** `key=value` params, which win over `options.params`. */
  assignments?: readonly string[];
  /** Those of one job of a batch, which win over the batch's without a warning. */
  ownAssignments?: readonly string[];
  /** In place of `options.params`: JSON that was read when a batch was planned. */
  paramsText?: string;
  /** In place of `options.params`: those of a program, as they were at its call. */
  params?: Json;
  /** In place of resolving it from the options. */
  environment?: Environment | ProcessEnvironment;
  /** The plan of another job of the same batch, whose script and environment this one shares. */
  sharedPlan?: SharedPlan;
  onStdout?: Sink;
  onStderr?: Sink;
  notify?: Notify;
  onStart?: (running: RunningProcess) => void;
  /** Gets the lines of --verbose. */
  onDetail?: (text: string) => void;
  onProgress?: ReadContext["onProgress"];
  /** Gets what the script gives write_progress(). */
  onScriptProgress?: (progress: Progress) => void;
  /** How much of the end of each stream the result keeps. */
  keepBytes: number;
  /** Put the output tables into the result. */
  readBack?: boolean;
  withChecksums?: boolean;
  /** Add checksums and the data of a report to the result. */
  forReport?: boolean;
  /** Outputs whose path the user did not name, so that their absence needs no warning. */
  optionalOutputs?: ("table" | "metadata" | "params")[];
  /** Files beyond those of the options that its command reads or writes, and that the run must not replace. */
  otherFiles?: NamedFile[];
  inBatch?: boolean;
  inheritStdin?: boolean;
  /** Nothing else in this process waits for the event loop. */
  ownsProcess?: boolean;
  /** In place of the user's warm server. */
  warmSource?: WarmSource;
  /** Open R's prompt in place of running the script. */
  interactive?: boolean;
}
