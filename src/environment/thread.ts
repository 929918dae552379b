// The program of a thread that activates an environment.
import { serveAside } from "../threads/aside.js";
import { type Resolved, resolveQuietly, type ToResolve } from "./aside.js";

serveAside<ToResolve, Resolved>(async (task) => resolveQuietly(task));
