import type { Plan } from "../plan.js";
import { bridgeRunner } from "./bridge.js";
import type { Runner } from "./runner.js";

export async function chooseRunner(plan: Plan): Promise<Runner> {
  const { environment, job } = plan;
  if (!("engine" in environment)) return (await import("./interpreter.js")).interpreterRunner(plan);
  if (job.exec) return (await import("../exec/runner.js")).execRunner(plan, environment, job.exec);
  if (job.interactive) return (await import("./prompt.js")).promptRunner(plan, environment);
  return bridgeRunner(plan, environment);
}
