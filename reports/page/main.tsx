// The code of the HTML report, which runs in the browser. It reads the data that ../html/ put into the page,
// and draws it with Preact: `ScriptsPage` for a run of scripts, and `FilesPage` for a replace or an undo.
//
// suite.ts holds a run's data and loads details on demand, and view.ts keeps the filters in the address. Each
// other file is a section of the page, or a part of one.

import { render } from "preact";
import { DATA_ID, type PageRun } from "../html/page-data.js";
import { FilesPage } from "./files-page.js";
import { ScriptsPage } from "./scripts-page.js";
import { Suite } from "./suite.js";
import { restoreTheme } from "./theme.js";
import "./styles/base.css";
import "./styles/overview.css";
import "./styles/lists.css";
import "./styles/dialog.css";
import "./styles/evidence.css";
import "./styles/trace.css";
import "./styles/charts.css";
import "./styles/files.css";

function takeData<T>(id: string): T {
  const element = document.getElementById(id) as HTMLElement;
  element.remove();
  return JSON.parse(element.textContent);
}

restoreTheme();
const run = takeData<PageRun>(DATA_ID.run);
const page = run.files ? (
  <FilesPage run={run} counts={run.files} files={takeData(DATA_ID.rows)} facts={takeData(DATA_ID.tables)} />
) : (
  <ScriptsPage
    suite={new Suite(run, takeData(DATA_ID.rows), takeData(DATA_ID.tables), takeData(DATA_ID.details))}
  />
);
render(page, document.body.appendChild(document.createElement("div")));
document.getElementById("plain")?.remove();
