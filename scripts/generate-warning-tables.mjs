// Rewrites the tables of docs/warnings.md from the declarations in src/interpreter/warnings/.

import fs from "node:fs";
import { buildSync } from "esbuild";

const PAGE = "docs/warnings.md";

const { outputFiles } = buildSync({
  entryPoints: ["src/interpreter/warnings/reference.ts"],
  bundle: true,
  format: "esm",
  write: false,
});
const { withWarningTables } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
fs.writeFileSync(PAGE, withWarningTables(fs.readFileSync(PAGE, "utf8")));
