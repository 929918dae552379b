import { flagName, type Option, type Options } from "../options/option.js";
import * as options from "../options/table.js";

export interface Command {
  /** The positional arguments: <required>, [optional], [many...]. */
  usage: string;
  summary: string;
  /** Option groups, by their heading in the help. */
  groups?: Record<string, Options>;
  /** wrapr's flags end at the script, and may be mixed with Rscript's options. */
  likeRscript?: boolean;
}

const Input = { ...options.INPUTS, ...options.PARAM, ...options.PARAMS };
const Running = { ...options.STOPPING, ...options.WARM, ...options.INTERPRETER };
const Environment = options.ENVIRONMENT;

export const COMMANDS: Record<string, Command> = {
  init: {
    usage: "<counts> [files...]",
    summary: "Write a study file for these counts, with a guess at the design",
    groups: { Input: options.INPUTS, Output: options.INIT },
  },
  study: {
    usage: "<study.yaml>",
    summary: "Carry out a study: from counts to one folder with a report, tables and figures",
    groups: {
      Study: {
        ...options.STUDY,
        timeoutMs: { ...options.STOPPING.timeoutMs, help: "Give up a step after this many seconds" },
      },
      Slurm: options.STUDY_SLURM,
      Environment,
    },
  },
  run: {
    usage: "<script> [counts] [out]",
    summary: "Run a script on counts; - is standard input or output",
    groups: {
      Input,
      Output: { ...options.OUTPUTS, ...options.RECORDS, ...options.DRY_RUN, ...options.WRITING },
      Running,
      Environment,
      detk: options.DETK,
    },
  },
  exec: {
    usage: "<script.R> [arguments...]",
    summary: "Run any R script as Rscript does, also with -e, --vanilla and its other options",
    groups: {
      Running: { ...options.STOPPING, ...options.WARM, ...options.SEED },
      Output: { ...options.RECORDS, ...options.PLOTS },
      Environment,
    },
    likeRscript: true,
  },
  shim: { usage: "<folder>", summary: "Write an Rscript that runs scripts warm, for a folder that is first on PATH" },
  check: {
    usage: "[script]",
    summary: "Diagnose R, or what a script needs of it",
    groups: {
      Check: { ...options.REQUIRE, ...options.AS_JSON },
      Environment,
      detk: { ...options.DETK, outDelim: { ...options.DETK.reportDir, alias: "d" } },
    },
  },
  inspect: {
    usage: "<counts>",
    summary: "Show how a counts file is understood, and why",
    groups: { Input: options.READING, Output: options.AS_JSON },
  },
  merge: {
    usage: "<file> [files...]",
    summary: "Join files of one sample each, or a folder or archive of them, into one matrix",
    groups: { Input: options.READING, Output: options.MERGING },
  },
  call: {
    usage: "<source> <function> [json-args]",
    summary: "Call a function of a script or a package, and print its value as JSON",
    groups: { Running: { ...options.STOPPING, ...options.SEED }, Environment },
  },
  batch: {
    usage: "<script> [counts...]",
    summary: "Run a script on many inputs, here or on Slurm",
    groups: {
      Batch: options.BATCH,
      Slurm: options.SLURM,
      Input,
      Output: options.WRITING,
      Running,
      Environment,
    },
  },
  server: {
    usage: "<status|stop>",
    summary: "Look at the warm server, or stop it",
    groups: { Output: options.AS_JSON },
  },
  env: {
    usage: "<create|restore|list|remove> [script|project|name]",
    summary: "Build, restore, list and remove R environments",
    groups: { Building: options.BUILDING, Output: options.AS_JSON },
  },
  register: {
    usage: "<name> <script>",
    summary: "Give a script and its environment a name",
    groups: { Environment: { ...Environment, ...options.INTERPRETER } },
  },
  unregister: { usage: "<name>", summary: "Forget a registered name" },
  list: {
    usage: "",
    summary: "List the registered and the ready scripts",
    groups: { Output: options.AS_JSON },
  },
  shell: {
    usage: "[counts] [out]",
    summary: "Open R's prompt with a script's variables and helpers in place",
    groups: { Prompt: options.PROMPT, Input, Environment },
  },
  completion: { usage: "[bash|zsh]", summary: "Print a completion script for bash or zsh" },
};

/** The flags of a group, by their names without the dashes. */
export function flagsIn(group: Options): Record<string, Option> {
  const entries = Object.entries(group).flatMap(([name, option]): [string, Option][] => {
    if (!option.type) return [];
    const flag = flagName(name, option);
    const negation: [string, Option] = [`no-${flag}`, { type: "boolean", help: option.negation }];
    return option.negation ? [[flag, option], negation] : [[flag, option]];
  });
  return Object.fromEntries(entries);
}

export function flagsOf(command: Command): Options {
  return Object.assign({}, ...[...Object.values(command.groups ?? {}), options.GENERAL].map(flagsIn));
}
