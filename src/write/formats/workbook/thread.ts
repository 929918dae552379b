// The program of a thread that makes a workbook.
import { serveAside } from "../../../threads/aside.js";
import { buildWorkbook } from "./build.js";

serveAside(buildWorkbook);
