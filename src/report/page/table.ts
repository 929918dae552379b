// The program of a report whose output is any table.
import { Grid } from "./grid.js";
import { start } from "./start.js";

void start((data) => new Grid(data).show([...Array(data.table.nrow).keys()]));
