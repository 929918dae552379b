import { bridgeCommand, writeBoot, writeInput } from "../../engine/bridge-command.js";
import { type Running, type Streams, startPiped } from "../../engine/process.js";
import type { Environment } from "../../environment/resolve.js";
import { reasonOf } from "../../errors.js";
import type { ReadContext } from "../../read/options.js";
import { codeOf } from "../../script/script.js";
import type { Plan } from "../plan.js";
import { aheadOf } from "./ahead.js";
import { judgeR } from "./judge-r.js";
import type { Runner } from "./runner.js";
import { TICKET, writeTicket } from "./ticket.js";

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
