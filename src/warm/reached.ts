import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** A package that a script asks R for. Without a library, it is only named in the script's text. */
export interface Wanted {
  name: string;
  library: string | null;
}

export interface Reached {
  /** In the order of asking, without what they import. */
  asked: Wanted[];
  /** Those of them that were not ready, each with the reason. */
  notReady: Record<string, string>;
}

const REASONS: Record<string, string> = {
  new: "% was not loaded ahead",
  library: "% comes from another library, or has changed",
  classes: "% was loaded ahead among other S4 classes",
  import: "an import of % was loaded anew",
  unloaded: "% was unloaded",
  seed: "% draws random numbers as it loads, and a seed is set",
  neighbour: "% looks for # as it loads",
  setting: "% reads # as it loads",
};

/** What the bridge has noted of a warm job's packages in its folder. */
export function readReached(folder: string): Reached {
  const path = join(folder, "reached");
  const reached: Reached = { asked: [], notReady: {} };
  for (const line of existsSync(path) ? readFileSync(path, "utf8").split("\n").slice(0, -1) : []) {
    const [kind, name, detail = ""] = line.split("\t");
    const root = reached.asked.at(-1)?.name ?? name;
    const [cause, setting] = detail.split(" ");
    if (kind === "asked") reached.asked.push({ name, library: detail });
    else if (!Object.hasOwn(reached.notReady, root))
      reached.notReady[root] = REASONS[cause]?.replace("%", name === root ? "it" : name).replace("#", () => setting);
  }
  return reached;
}

export function describeNotReady(notReady: Reached["notReady"]): string {
  return Object.entries(notReady)
    .map(([name, reason]) => `${name} (${reason})`)
    .join(", ");
}

/** R's default packages are always ready, and so are the two that forking takes. */
export function isWorthNaming(name: string): boolean {
  return !/^(datasets|utils|grDevices|graphics|stats|methods|tools|parallel)$/.test(name);
}
