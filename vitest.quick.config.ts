// `npm run test:quick`: as many tests as fit into a minute on two cores. None needs Wine, X, Redis or a browser.

import fs from "node:fs";
import fastGlob from "fast-glob";
import { defineConfig } from "vitest/config";
import whole from "./vitest.config.js";

/** Folders whose tests run mostly in process. A new file in one of them is included by itself. */
const QUICK_FOLDERS = ["data", "editor", "files", "interpreter"];

/** The files in those folders that take more than about four seconds of processor time. */
const SLOW_FILES = [
  "data/dates",
  "data/files-and-programs",
  "data/generated-tables",
  "data/ini-dialects",
  "data/json-commands",
  "data/other-texts",
  "data/slips/slips",
  "data/table-cases",
  "data/xpath",
  "data/yaml",
  "data/zip",
  "editor/dap",
  "editor/lsp",
  "editor/neovim",
  "files/metadata",
  "files/replace-engine",
  "files/replace-lines",
  "interpreter/file-commands",
  "interpreter/long-text",
  "interpreter/near-misses",
  "interpreter/properties",
  "interpreter/warnings-page",
];

/** In the other folders most tests start `mrl` many times. These do not. */
const OTHER_QUICK_FILES = [
  "desktop/seeing",
  "desktop/syntax",
  "layers",
  "library",
  "replace/mistaken-calls",
  "replace/prefilter",
  "replace/select-files",
  "reports/causes",
  "reports/junit-budget",
  "reports/line-diff",
  "scaling/bundle",
  "scheduler/dispatcher",
  "store/sqlite-package",
];

/** Matches the source of a test file that needs Wine, X, Redis or a browser. */
const NEEDS_HEAVY_TOOL = /support\/(browser|queue|systems)|"(Xvfb|wine|redis-server)"/;

const pathOf = (name: string): string => `test/${name}.test.ts`;

const files = fastGlob.sync(
  [...QUICK_FOLDERS.map((folder) => `${folder}/**/*`), ...OTHER_QUICK_FILES].map(pathOf),
  {
    ignore: SLOW_FILES.map(pathOf),
  },
);

export default defineConfig({
  test: {
    ...whole.test,
    include: files.filter((file) => !NEEDS_HEAVY_TOOL.test(fs.readFileSync(file, "utf8"))),
    // The files share their imports. Loading the source anew for each would take longer than the tests do.
    isolate: false,
  },
});
