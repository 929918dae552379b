// The program of a thread that makes a report.
import { serveAside } from "../threads/aside.js";
import { renderHere } from "./render.js";

serveAside(renderHere);
