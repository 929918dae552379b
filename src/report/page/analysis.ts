// The program of a report with differential expression or gene sets, which also holds the plotting library.
import { Explorer } from "../sections/genes/page/explorer.js";
import { SetExplorer } from "../sections/sets/page/explorer.js";
import { showPlainTable } from "./grid.js";
import { start } from "./start.js";

void start((data) => {
  if (data.analysis) new Explorer(data, data.analysis).open();
  else if (data.enrichment) new SetExplorer(data, data.enrichment).open();
  else showPlainTable(data);
});
