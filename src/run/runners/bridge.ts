import { bridgeCommand, writeBoot, writeInput } from "../../engine/bridge-command.js";
import { type Running, type Streams, startPiped } from "../../engine/process.js";
import type { Environment } from "../../environment/resolve.js";
import { reasonOf } from "../../errors.js";
import type { ReadContext } from "../../read/options.js";
import { codeOf, describeScript, openingOf, packagesOf } from "../../script/script.js";
import type { Plan } from "../plan.js";
import { judgeR } from "./judge-r.js";
import type { Runner } from "./runner.js";
import { TICKET, writeTicket } from "./ticket.js";

/** A script that does one of these may get other packages than an R that has loaded them ahead. */
const PREPARES_LOADING =
  /\.libPaths\([^)]|lib\.loc|renv::|packrat::|java\.parameters|Sys\.setenv\([\s\S]*\b(library|require)\(/;

/** An R that waits for its ticket. */
interface Launched extends Running {
  /** The name of the file that it waits for. */
  ticket: string;
  warm: boolean;
}

/** Runs the script in R, cold or warm. R starts up while the inputs are read. */
export function bridgeRunner(plan: Plan, environment: Environment): Runner {
  return {
    command: (folder) => bridgeCommand(environment, folder, { input: true }),
    async standBy(run, streams, signal) {
      const waiting = await launchR(plan, environment, run.folder, streams, { ...run.context, signal });
      return {
        waiting,
        warm: waiting.warm,
        async start(staged, paths) {
          writeTicket(run, environment.engine, waiting.ticket, staged, paths);
          return waiting;
        },
      };
    },
    judge: (run, exit, events) => judgeR(run, environment, exit, events),
  };
}

/** Starts R, or takes a warm one. The script cannot start before the ticket is written, so a retry is safe. */
async function launchR(
  plan: Plan,
  environment: Environment,
  folder: string,
  streams: Streams,
  context: ReadContext,
): Promise<Launched> {
  const { options, script, job } = plan;
  if (options.warm ?? /^(1|true|yes)$/i.test(environment.env.WRAPR_WARM ?? "")) {
    if (streams.inheritStdin && /["'](\/dev\/)?stdin["']/.test(codeOf(script))) {
      context.notify(`${script.name} reads standard input, so it runs cold`, "note");
    } else {
      const [{ usersServer }, { WARM_TICKET }] = await Promise.all([
        import("../../warm/client/users-server.js"),
        import("../../warm/socket.js"),
      ]);
      try {
        const source = job.warmSource ?? usersServer;
        const running = await source.take({ environment, folder, ...aheadOf(plan) }, streams, context.signal);
        return { ...running, ticket: WARM_TICKET, warm: true };
      } catch (error) {
        context.signal?.throwIfAborted();
        context.notify(`running cold, without the warm server: ${reasonOf(error)}`, "warning");
      }
    }
  }
  writeBoot(environment, folder, { mode: "script", ticket: TICKET });
  writeInput(folder, plan.code.text);
  return {
    ...startPiped(bridgeCommand(environment, folder, { input: true }), folder, streams),
    ticket: TICKET,
    warm: false,
  };
}

/** What a warm R may do before the script starts. */
export function aheadOf({ script, options }: Plan): { preload: string[]; opening: string } {
  const opening = openingOf(script);
  const early = PREPARES_LOADING.test(codeOf(script)) ? describeScript(script.name, undefined, opening) : script;
  return { preload: [...packagesOf(early), ...(options.preload ?? [])], opening };
}
