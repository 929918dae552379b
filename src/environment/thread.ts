// The program of a thread that activates an environment.
import { serveAside } from "../threads/aside.js";
import type { Notice, ToResolve } from "./aside.js";
import { resolveSurroundings } from "./resolve.js";
import type { Surroundings } from "./surroundings.js";

serveAside<ToResolve, Surroundings, Notice>(async ({ options, scriptFolder }, tell) =>
  resolveSurroundings(options, scriptFolder, (...notice) => tell(notice)),
);
