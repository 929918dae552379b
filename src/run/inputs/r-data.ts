import type { ProcessEnvironment } from "../../environment/process-environment.js";
import type { Environment } from "../../environment/resolve.js";
import type { ReadContext } from "../../read/options.js";

/** How the reader has R open its files: with a job's own R, or else with the one that wrapr would find. */
export function readersInR(
  environment?: Environment | ProcessEnvironment,
): Pick<ReadContext, "openRData" | "openOrgDb"> {
  return {
    openRData: async (source, request, context) =>
      (await import("./open-in-r.js")).openInR(source, request, context, environment),
    openOrgDb: async (name, wanted, ontologies, context) =>
      (await import("./org-db.js")).openOrgDb(name, wanted, ontologies, context, environment),
  };
}
