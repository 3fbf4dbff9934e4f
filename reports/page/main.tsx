// The code of the HTML report, which runs in the browser. It reads the data that ../html/ put into the page,
// and draws it with Preact: `ScriptsPage` for a run of scripts, and `FilesPage` for a replace or an undo.
//
// suite.ts holds a run's data and loads details on demand, and view.ts keeps the filters in the address.
// live.tsx keeps a served page up to date. The other loose files are parts that several sections share.
// - sections/: the sections of `ScriptsPage` that sum a run up, such as its failures and its timeline
// - list/: the list of all scripts and their cases
// - details/: what is shown of one script: its dialog, its failure, its attachments and its trace
// - files/: `FilesPage`

import { render } from "preact";
import { ContentPage, readContent } from "./content.js";
import { LivePage } from "./live.js";
import { restoreTheme } from "./theme.js";
import "./styles/base.css";
import "./styles/overview.css";
import "./styles/lists.css";
import "./styles/dialog.css";
import "./styles/evidence.css";
import "./styles/trace.css";
import "./styles/charts.css";
import "./styles/files.css";
import "./styles/activity.css";

restoreTheme();
const content = readContent(document);
const page = content.run.revision ? <LivePage first={content} /> : <ContentPage content={content} />;
render(page, document.body.appendChild(document.createElement("div")));
document.getElementById("plain")?.remove();
